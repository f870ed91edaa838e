using HilBench.Bench.Loop;
using HilBench.Dashboard.Telemetry;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Lab.Points;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Dashboard.Control;

/// <summary>Throttle and tilt from a person's sliders or from a script. It drives only while that page or script keeps saying so.</summary>
/// <param name="bench">The connected rig.</param>
/// <param name="arms">Those that follow the sliders. The others stay at rest.</param>
/// <param name="page">The only page that is listened to.</param>
/// <param name="time">The wall clock, which is the page's clock also on a virtual rig.</param>
/// <param name="samples">The readings, from which steady points are taken.</param>
internal sealed class ManualDrive(TestBench bench, int[] arms, Page page, TimeProvider time, ArmSamples samples) : IActivity
{
    public const string Name = "manual";

    // A click at the far end of a slider must not be a step to full throttle. Lowering the throttle is never slowed here.
    private const double RisePerS = 0.5;
    private const double TiltRadPerS = 2;

    // Keeps the run log, which is read whole for the report, well within its limit.
    private const long LongestMicros = 3600_000_000;

    private static readonly TimeSpan Timeout = TimeSpan.FromMilliseconds(500);
    private static readonly Trip Closed = new(TripCause.OperatorLost, "the page that was driving has closed. Keep it open while you drive.");
    private static readonly Trip Silent = new(
        TripCause.OperatorLost, "the page that was driving did not answer for 500 ms. Keep it in view while you drive.");
    private static readonly Trip ScriptSilent = new(
        TripCause.OperatorLost, "the script that was driving did not poll for 500 ms. Poll more often, and end with \"end\": true.");

    private readonly ArmCommand[] lastCommands = new ArmCommand[bench.Arms.Length];
    private readonly IdleTimer silence = new(time);
    private readonly double periodS = Micros.ToSeconds(bench.Rig.LoopPeriodMicros);
    private volatile Setpoint setpoint = new(0, 0);
    private volatile Setpoint? held;
    private volatile bool released;
    private Setpoint? lastWanted;
    private long stillSince;
    private long? startedAt;

    public Phase Phase => Phase.Manual;

    public double Progress => 0;

    public Trip? Abort => page.IsClosed ? Closed : silence.Elapsed < Timeout ? null : page.IsScript ? ScriptSilent : Silent;

    public PointBook Book { get; } = new(bench, arms, samples);

    public bool IsSteady => IsHeld && Book.ReadingsAreSteady;

    /// <summary>What is wanted now has been commanded, unchanged, for the length of a point.</summary>
    private bool IsHeld => !released && bench.Phase == Phase.Manual && setpoint is { Throttle: > 0 } wanted && wanted == held;

    /// <summary>From any thread: where a page's sliders stand now.</summary>
    public void Hear(Page from, double throttle, double tiltRad)
    {
        if (from == page)
        {
            setpoint = new Setpoint(throttle, tiltRad);
            silence.Restart();
        }
    }

    /// <summary>From any thread: a sign of life that changes nothing.</summary>
    public void HearSilently(Page from) => Hear(from, setpoint.Throttle, setpoint.TiltRad);

    /// <summary>From any thread.</summary>
    /// <returns>False, with nothing taken, unless it is steady.</returns>
    public bool TryTakePoint(string? note) => IsHeld && Book.TryTake(note);

    /// <summary>From any thread: ramp down and disarm.</summary>
    public void Release() => released = true;

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        Setpoint wanted = setpoint;
        bool moved = wanted != lastWanted;
        foreach (int index in arms)
        {
            ArmCommand last = bench.Arms[index].Command;
            moved |= last != lastCommands[index];
            lastCommands[index] = last;
            double turn = Math.Clamp(wanted.TiltRad - last.TiltRad, -TiltRadPerS * periodS, TiltRadPerS * periodS);
            asked[index] = new ArmCommand(
                Math.Min(wanted.Throttle, last.Throttle + (RisePerS * periodS)), bench.Arms[index].HasServo ? last.TiltRad + turn : 0);
        }

        (lastWanted, stillSince) = (wanted, moved ? nowMicros : stillSince);
        held = Micros.ToSeconds(nowMicros - stillSince) >= HandPoint.WindowS ? wanted : null;
        return !released && nowMicros - (startedAt ??= nowMicros) < LongestMicros;
    }

    public IEnumerable<string> Finish(RunLogWriter writer)
    {
        if (Book.Close() is { Count: > 0 } points)
        {
            writer.Info(HandPoint.InfoKey, HandPoint.ToJson(points));
        }

        return [];
    }

    private sealed record Setpoint(double Throttle, double TiltRad);
}
