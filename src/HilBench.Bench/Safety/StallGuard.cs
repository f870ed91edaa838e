using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>
/// Trips when a driven rotor loses most of its speed: a jam, or an ESC out of sync. It needs no calibration. A rotor that was seen
/// to hold or gain speed ω at throttle u holds at least ω·(u′ − d)/(u − d) at a lower throttle u′, where d is the ESC's deadband.
/// </summary>
internal sealed class StallGuard(BenchArm arm) : IGuard
{
    // A throttle that rose by less than this has not been raised.
    private const double ThrottleTolerance = 0.02;

    // Longer than any ESC's delay, so that a block's speed answers a throttle within this range.
    private readonly RecentRange recentThrottle = new(blocks: 3);
    private readonly GuardSettings guards = arm.Guards;
    private readonly Persistence collapse = new(arm.Guards.StallMicros);
    private double seenRadPerS;
    private double seenThrottle;
    private double lowestThrottleSince;
    private double expectedRadPerS;

    public Trip? Check(long nowMicros, bool started)
    {
        recentThrottle.Add(nowMicros, arm.Command.Throttle);
        Learn();

        // A collapse is judged by the throttle before it: an allocator answers a fallen speed by lowering the throttle.
        // So it is timed from the first low sample, which the allocator sees too, and not from the median.
        if (!collapse.IsPending)
        {
            expectedRadPerS = LeastSpeedAt(lowestThrottleSince);
        }

        bool hasCollapsed = Math.Abs(arm.Speed.Value) < guards.StallShare * expectedRadPerS;
        return collapse.Confirms(nowMicros, hasCollapsed && (IsAboveSpeedFloor() || IsLocked()))
            ? new Trip(TripCause.Stall, $"{arm.Spec.Name}: the rotor lost its speed under throttle. Look for a jam or a loose speed sensor.")
            : null;
    }

    private void Learn()
    {
        lowestThrottleSince = Math.Min(lowestThrottleSince, arm.Command.Throttle);

        // An equal speed proves nothing: while the link is held up, the last reading of a coasting rotor stays.
        BlockMedian speed = arm.SpeedBlocks;
        if (speed.IsNew && speed.Value > speed.Previous && !arm.IsAtRest && !arm.Guesses.IsGuessing)
        {
            (seenRadPerS, seenThrottle) = (speed.Value, recentThrottle.High);
            lowestThrottleSince = Math.Min(recentThrottle.Low, arm.Command.Throttle);
        }
    }

    private double LeastSpeedAt(double throttle)
    {
        if (throttle > 0 && throttle >= seenThrottle)
        {
            return seenRadPerS;
        }

        return throttle > guards.EscDeadband ? seenRadPerS * (throttle - guards.EscDeadband) / (seenThrottle - guards.EscDeadband) : 0;
    }

    // Under the floor, a reading that vanishes may only be a deaf tachometer.
    private bool IsAboveSpeedFloor() => expectedRadPerS > guards.SpeedFloorRadPerS;

    // There the current decides: a slow rotor draws next to none, unless it is locked or is speeding up.
    private bool IsLocked()
    {
        bool isSpeedingUp = Math.Max(recentThrottle.High, arm.Command.Throttle) > seenThrottle + ThrottleTolerance;
        return !isSpeedingUp && arm.Current.Median - arm.CurrentWatch.ZeroA > arm.CurrentWatch.DriveCurrentA;
    }
}
