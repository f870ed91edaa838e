using HilBench.Bench.Sensing;
using HilBench.Bench.Surges;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Takes an arm through one segment after another: it moves the throttle, and tells when each is over.</summary>
internal sealed class SegmentRun(BenchArm arm, StepShaper shaper)
{
    // After it is found to have settled, a hold goes on for this long, and for as long as its load cells take to follow.
    private const long SteadyMicros = 350_000;
    private const int CellSettlingSamples = 4;

    // What a settled rotor or arm may still move by over the blocks that Settling compares.
    private const double SpeedBandShare = 0.005;
    private const double SpeedBandShareOfLimit = 0.002;
    private const double TiltBandShareOfStep = 0.02;
    private const double LeastTiltBandRad = 0.01;

    private readonly Settling settling = new();
    private readonly long cellMicros = CellSettlingSamples * (arm[Channel.Thrust]?.PeriodMicros ?? arm[Channel.Torque]?.PeriodMicros ?? 0);
    private Segment segment = new(Phase.Idle, 0, 0, 0);
    private double fromThrottle;
    private double toThrottle;
    private double tiltStepRad;
    private long begunAt;
    private long? timedFrom;
    private long? arrivedAt;

    /// <summary>How many holds ended at their bound, with the unit still not steady.</summary>
    public int UnsettledHolds { get; private set; }

    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="next">As planned.</param>
    /// <param name="throttle">Its end, as a share of the ESC's whole range.</param>
    public void Begin(long nowMicros, Segment next, double throttle)
    {
        (segment, fromThrottle, toThrottle) = (next, arm.Command.Throttle, throttle);
        (begunAt, timedFrom, arrivedAt) = (nowMicros, null, null);
        tiltStepRad = Math.Abs(next.TiltRad - arm.Command.TiltRad);
        settling.Restart();
        shaper.Begin(next.Move, throttle);
    }

    /// <summary>How long it has waited for the rotor to stop.</summary>
    public double WaitedS(long nowMicros) => timedFrom is null ? Micros.ToSeconds(nowMicros - begunAt) : 0;

    public double ElapsedS(long nowMicros) => Math.Min(Micros.ToSeconds(nowMicros - (timedFrom ?? nowMicros)), segment.DurationS);

    public ArmCommand Step(long nowMicros)
    {
        timedFrom ??= segment.WaitsForRest && !arm.Rest.HasCoastedOut ? null : nowMicros;
        arrivedAt ??= arm.Command.Throttle == toThrottle ? nowMicros : null;
        if (arrivedAt is not null)
        {
            WatchSettling(nowMicros);
        }

        double timeS = ElapsedS(nowMicros);
        bool isMidRamp = segment.IsRamp && timeS < segment.DurationS;
        double wanted = isMidRamp ? double.Lerp(fromThrottle, toThrottle, timeS / segment.DurationS) : toThrottle;
        return new ArmCommand(shaper.Toward(wanted), segment.TiltAt(timeS));
    }

    public bool IsOver(long nowMicros)
    {
        bool hasHadItsTime = nowMicros - timedFrom >= Micros.FromSeconds(segment.DurationS);
        bool hasRampedThere = !segment.IsRamp || arrivedAt is not null;
        return hasHadItsTime && hasRampedThere && (segment.MaxHoldS <= segment.DurationS || IsSteady(nowMicros) || IsAtBound(nowMicros));
    }

    public void End(long nowMicros)
    {
        bool hasSettled = settling.SettledAt is not null;
        UnsettledHolds += !hasSettled && segment.Phase != Phase.Probe && segment.MaxHoldS > segment.DurationS && IsAtBound(nowMicros) ? 1 : 0;
        shaper.End(hasSettled && segment is { MaxHoldS: > 0, Phase: not Phase.ServoSteps });
    }

    private void WatchSettling(long nowMicros)
    {
        if (segment.Phase == Phase.ServoSteps)
        {
            settling.Watch(nowMicros, arm.TiltRad, Math.Max(TiltBandShareOfStep * tiltStepRad, LeastTiltBandRad));
            return;
        }

        double speed = Math.Abs(arm.Speed.Median);
        settling.Watch(nowMicros, speed, Math.Max(SpeedBandShare * speed, SpeedBandShareOfLimit * arm.Speed.Limits.High));
    }

    // Steady points come from the throttle's holds. The others end as soon as the unit has settled.
    private bool IsSteady(long nowMicros) =>
        nowMicros - settling.SettledAt >= (segment.Phase is Phase.Staircase or Phase.Steps or Phase.Acceleration ? SteadyMicros + cellMicros : 0);

    private bool IsAtBound(long nowMicros) => nowMicros - arrivedAt >= Micros.FromSeconds(segment.MaxHoldS);
}
