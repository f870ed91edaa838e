using HilBench.Bench.Sensing;
using HilBench.Bench.Surges;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Identification;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Takes an arm through one segment after another: it moves the throttle, and tells when each is over.</summary>
internal sealed class SegmentRun(BenchArm arm, StepShaper shaper, PlanLevels levels, SetpointLoop loop, PlanEvents events)
{
    // After it is found to have settled, a hold goes on for this long, and for as long as its load cells take to follow.
    private const long SteadyMicros = 250_000;
    private const int CellSettlingSamples = 4;

    // Readings that stay the same because none has come for this long do not show a settled rotor.
    private const long HeldUpMicros = 150_000;

    // A closed loop's hold is timed from when it reaches its setpoint, or from this long after it began.
    private const long LongestApproachMicros = 30_000_000;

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
    private double durationS;
    private long begunAt;
    private long? timedFrom;
    private long? arrivedAt;
    private bool hasMissed;

    /// <summary>How the log marks this tick. A closed loop is spinning up until it arrives.</summary>
    public Phase Phase => segment.Setpoint is not null && timedFrom is null ? Phase.SpinUp : segment.Phase;

    public void Begin(long nowMicros, Segment next)
    {
        (segment, fromThrottle, toThrottle) = (next, arm.Command.Throttle, levels.EndOf(next));
        (begunAt, timedFrom, arrivedAt, hasMissed) = (nowMicros, null, null, false);
        durationS = next.RatePerS > 0 ? Math.Abs(toThrottle - fromThrottle) / next.RatePerS : next.DurationS;
        tiltStepRad = Math.Abs(next.TiltRad - arm.Command.TiltRad);
        settling.Restart();
        loop.Restart();
        shaper.Begin(next.Move, toThrottle);
    }

    /// <summary>How long it has waited for the rotor to stop.</summary>
    public double WaitedS(long nowMicros) => segment.WaitsForRest && timedFrom is null ? Micros.ToSeconds(nowMicros - begunAt) : 0;

    public double ElapsedS(long nowMicros) => Math.Min(Micros.ToSeconds(nowMicros - (timedFrom ?? nowMicros)), durationS);

    public ArmCommand Step(long nowMicros)
    {
        timedFrom ??= IsWaiting(nowMicros) ? null : nowMicros;
        arrivedAt ??= arm.Command.Throttle == toThrottle ? nowMicros : null;
        if (nowMicros - arm.Speed.HeardAt > HeldUpMicros)
        {
            settling.Interrupt();
        }
        else if (arrivedAt is not null)
        {
            WatchSettling(nowMicros);
        }

        double timeS = ElapsedS(nowMicros);
        double throttle = segment switch
        {
            { Setpoint: { } setpoint } => Hold(setpoint, timeS),
            { Trace: { } trace } => Replay(trace, timeS),
            { IsRamp: true } when timeS < durationS => shaper.Toward(double.Lerp(fromThrottle, toThrottle, timeS / durationS)),
            _ => shaper.Toward(toThrottle),
        };
        return new ArmCommand(throttle, segment.TiltAt(timeS));
    }

    public bool IsOver(long nowMicros)
    {
        bool hasHadItsTime = nowMicros - timedFrom >= Micros.FromSeconds(durationS);
        bool hasRampedThere = !segment.IsRamp || arrivedAt is not null;
        bool waitsToSettle = segment.MaxHoldS > durationS;
        return hasHadItsTime && hasRampedThere && (!waitsToSettle || IsSteady(nowMicros) || IsAtBound(nowMicros));
    }

    public void End(long nowMicros)
    {
        bool hasSettled = settling.SettledAt is not null;
        bool wasCutShort = !hasSettled && segment.MaxHoldS > durationS && IsAtBound(nowMicros);
        events.UnsettledHolds += wasCutShort && segment.Phase != Phase.Probe ? 1 : 0;
        shaper.End(hasSettled && segment is { MaxHoldS: > 0, Phase: not Phase.ServoSteps });
    }

    private bool IsWaiting(long nowMicros)
    {
        bool isCoasting = segment.WaitsForRest && !arm.Rest.HasCoastedOut;
        bool isApproaching = segment.Setpoint is not null && !loop.HasArrived && !loop.IsOutOfReach && nowMicros - begunAt < LongestApproachMicros;
        return isCoasting || isApproaching;
    }

    private double Hold(Setpoint setpoint, double timeS)
    {
        if (loop.IsOutOfReach && !hasMissed)
        {
            hasMissed = true;
            events.Missed(segment.Label, timeS, setpoint);
        }

        return loop.Step(setpoint, levels.Idle);
    }

    private double Replay(Series trace, double timeS)
    {
        double wanted = levels.Running(Sample.Interpolate(trace.TimeS, trace.Values, timeS));
        double allowed = shaper.Follow(wanted);
        events.ReplayHeldBack = Math.Max(events.ReplayHeldBack, Math.Abs(allowed - wanted));
        return allowed;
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
