using System.Net;
using HilBench.Autopilots;
using HilBench.Autopilots.Flights;
using HilBench.Bench;
using HilBench.Bench.Loop;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Identification.Exports;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Autopilots;

namespace HilBench.Testing;

/// <summary>A flight of a shipped airframe under an <see cref="AutopilotPeer"/>, on a free loopback port, with its log in memory.</summary>
internal static class AutopilotTrial
{
    // Room for a whole unattended flight, as a stream that grew would count as a tick's allocation.
    private const int LogBytes = 8 << 20;

    /// <summary>Of the shipped rig <c>virtual</c>.</summary>
    public static CalibrationRecord Record => Shipped.Calibration;

    public static AutopilotSetup Setup(Autopilot autopilot, string airframe = "quad") => new(
        autopilot,
        new FlightSetup(
            Airframe.Parse(ShippedFiles.Text($"airframes/{airframe}.toml"), $"{airframe}.toml"), MethodNames.Parse("bda"), Trajectory.Parse("hover")),
        new IPEndPoint(IPAddress.Loopback, 0))
    {
        Range = new ThrottleRange(0, 1),
        AnswerTimeoutS = 60,
    };

    /// <summary>Arms after 0.2 s, raises all four throttles to 30 %, which does not lift the quad, and disarms.</summary>
    public static Func<PeerView, double[]?> GroundRun(double untilS) =>
        view => view.TimeS < 0.2 || view.TimeS >= untilS ? null : [.. Enumerable.Repeat(Math.Min(0.3, view.TimeS / 2), 4)];

    public static (AutopilotOutcome Outcome, RunLog Log) Fly(
        AutopilotSetup setup, Func<IPEndPoint, IDisposable> startPeer, VirtualBench? rig = null, bool inRealTime = false)
    {
        int[] bound = [.. rig?.Bench.Rig.Arms.Select(arm => arm.AirframeArm) ?? []];
        using var flight = new AutopilotFlight(setup, ThrottledAirframe.From(setup, [Record]), bound);
        using IDisposable peer = startPeer(flight.Address);
        flight.WarmUp(() => { }, CancellationToken.None);
        using var bytes = new MemoryStream(LogBytes);
        if (rig is null || flight.IsOver)
        {
            using var writer = new RunLogWriter(bytes, AutopilotLog.Topics, []);
            flight.FlyAlone(writer, [], _ => { });
        }
        else
        {
            rig.Bench.Run(new RunRequest(new AutopilotOnRig(rig.Bench, flight, [.. bound.Select(_ => Record)], inRealTime, []), bytes));
        }

        RunLog log = RunLog.Parse(bytes.ToArray(), "run.ulg");
        return (AutopilotOutcome.Of(log), log);
    }
}
