using HilBench.Bench.Loop;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs;
using HilBench.Verdicts.Runs;

namespace HilBench.Dashboard.Control;

/// <summary>Throttle and tilt from a person's sliders. It drives only while that person's page keeps saying so.</summary>
/// <param name="bench">The connected rig.</param>
/// <param name="arms">Those that follow the sliders. The others stay at rest.</param>
/// <param name="page">The only page that is listened to.</param>
/// <param name="time">The wall clock, which is the page's clock also on a virtual rig.</param>
internal sealed class ManualDrive(TestBench bench, int[] arms, Page page, TimeProvider time) : IActivity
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

    private readonly IdleTimer silence = new(time);
    private readonly double periodS = Micros.ToSeconds(bench.Rig.LoopPeriodMicros);
    private volatile Setpoint setpoint = new(0, 0);
    private volatile bool released;
    private long? startedAt;

    public Phase Phase => Phase.Manual;

    public double Progress => 0;

    public Trip? Abort => page.IsClosed ? Closed : silence.Elapsed >= Timeout ? Silent : null;

    /// <summary>From any thread: where a page's sliders stand now.</summary>
    public void Hear(Page from, double throttle, double tiltRad)
    {
        if (from == page)
        {
            setpoint = new Setpoint(throttle, tiltRad);
            silence.Restart();
        }
    }

    /// <summary>From any thread: ramp down and disarm.</summary>
    public void Release() => released = true;

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        Setpoint wanted = setpoint;
        foreach (int index in arms)
        {
            ArmCommand last = bench.Arms[index].Command;
            double turn = Math.Clamp(wanted.TiltRad - last.TiltRad, -TiltRadPerS * periodS, TiltRadPerS * periodS);
            asked[index] = new ArmCommand(
                Math.Min(wanted.Throttle, last.Throttle + (RisePerS * periodS)), bench.Arms[index].HasServo ? last.TiltRad + turn : 0);
        }

        return !released && nowMicros - (startedAt ??= nowMicros) < LongestMicros;
    }

    private sealed record Setpoint(double Throttle, double TiltRad);
}
