using System.Text.Json.Nodes;
using HilBench.Bench.Plans;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;

namespace HilBench.Testing;

/// <summary>One run of a shipped plan, with its air given.</summary>
internal sealed record HobbyRun(FitResult Fit, RunSummary Summary, double RigTimeS)
{
    public static HobbyRun Of(HobbyRig rig, int noise, string plan, StepShaping shaping, params string[] faults)
    {
        using var bench = new VirtualBench(
            rig.Spec() with { TodaysAirKgM3 = rig.Truth.Rotor.AirDensityKgM3 }, rig.Options(noise, [.. faults.Select(Fault.Parse)]));
        (RunSummary summary, RunLog log) = bench.Run(new PlanRun(PlanFile.Shipped(plan), bench.Bench, 0, shaping));
        double[] times = log.Table(Topics.Command).TimesS();
        var options = new FitOptions { EquilibriumSpeedRadPerS = rig.Truth.HoverSpeedRadPerS };
        return new HobbyRun(Calibrator.Fit(log.Recordings(), options), summary, times[^1] - times[0]);
    }
}

/// <summary>A unit with hobby habits, calibrated once and then checked on other days. The baseline goes through its stored form.</summary>
internal sealed class HobbyChecks(HobbyRig rig)
{
    /// <summary>5 % less thrust, 10 % more power and a servo 25 % slower.</summary>
    public static IReadOnlyList<string> Defects { get; } = ["chipped-propeller=0.05", "worn-bearing=0.1", "slow-servo=0.25"];

    public HobbyRig Rig => rig;

    public HobbyRun Calibration { get; } = HobbyRun.Of(rig, rig.Seed, "calibrate", shaping: null);

    /// <summary>Seeds take turns with the device sets.</summary>
    public static HobbyChecks Of(int seed) => new(HobbyRig.Draw(seed, (DeviceSet)(seed % Enum.GetValues<DeviceSet>().Length)));

    /// <summary>A rig with no cell and no angle sensor can see only the power.</summary>
    public bool HasSensorFor(string defect) => rig.Set != DeviceSet.Telemetry || defect.StartsWith("worn-bearing", StringComparison.Ordinal);

    public HobbyRun Check(int day, params string[] faults) =>
        HobbyRun.Of(rig.OnAnotherDay(day), (1000 * rig.Seed) + day, "check", Calibration.Fit.Record.StepShaping, faults);

    /// <param name="check">From <see cref="Check"/>.</param>
    /// <param name="airGiven">Otherwise the baseline does not know its air, and so neither does the check.</param>
    public Trial Judge(HobbyRun check, bool airGiven)
    {
        JsonObject stored = Calibration.Fit.Record.ToJson();
        stored["conditions"]["air_density_is_own"] = airGiven;
        CalibrationRecord baseline = RecordReader.Parse(stored.ToJsonString(), "baseline.json");
        (UnitVerdict unit, IReadOnlyList<CheckItem> items, IReadOnlyList<Cause> causes) =
            new UnitJudge(check.Fit, check.Summary, baseline, CheckSettings.Default.Limits, rig.Truth.HoverSpeedRadPerS).Judge();
        return new Trial($"{rig}", unit, items, causes);
    }
}
