using HilBench.Bench;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Testing;

/// <summary>Four hobby units on one Pico board and one battery. They are calibrated in turn, and fly the shipped quadrotor on another day.</summary>
internal static class PicoQuads
{
    public static Airframe Airframe { get; } = Airframe.Parse(ShippedFiles.Text("airframes/quad.toml"), "quad.toml");

    public static HobbyFlight Fly(int seed, string trajectory)
    {
        HobbyRig quad = HobbyPico.DrawQuad(seed);
        List<CalibrationRecord> records = [];
        using VirtualBench first = HobbyPico.OpenQuad(quad, seed);
        for (int arm = 0; arm < HobbyPico.QuadArms; arm++)
        {
            (RunSummary run, RunLog log) = first.Run(arm: arm);
            if (run.Stopped)
            {
                return new HobbyFlight(quad, 0, null, $"{quad}, calibrating arm {arm}: {run.Trip?.Message ?? "stop unconfirmed"}");
            }

            records.Add(Calibrator.Fit([log.Recordings()[arm]], new FitOptions { EquilibriumSpeedRadPerS = quad.Truth.HoverSpeedRadPerS }).Record);
        }

        using VirtualBench second = HobbyPico.OpenQuad(quad.OnAnotherDay(2), seed + 1);
        return HobbyFlights.Fly(quad, second, HobbyFlights.Setup(quad, trajectory, Airframe), records, first.World.NowMicros / 1e6);
    }
}
