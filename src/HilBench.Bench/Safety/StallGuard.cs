using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>
/// Trips when a driven rotor does not start, or loses most of its speed: a jam, or an ESC out of sync. It needs no calibration.
/// A rotor seen to hold or gain speed ω at throttle u can hold at least ω·u′/u at a lower throttle u′.
/// </summary>
internal sealed class StallGuard(BenchArm arm) : IGuard
{
    private const double DeadBand = 0.06;
    private const double StartThrottle = 0.14;
    private const double ShareLeftInStall = 0.5;
    private const long StartMicros = 1_000_000;
    private const long CollapseMicros = 30_000;

    // Longer than any ESC's delay, so that a block's speed answers a throttle within this range.
    private readonly RecentRange recentThrottle = new(3);
    private (double Speed, double Throttle) seen;
    private double lowestThrottleSince;
    private double holds;
    private double speedAtBlockStart;
    private long? stillSince;
    private long? collapsedSince;

    public Trip? Check(long nowMicros, bool started)
    {
        double throttle = arm.Command.Throttle, speed = Math.Abs(arm.Speed.Value);
        lowestThrottleSince = Math.Min(lowestThrottleSince, throttle);
        if (recentThrottle.Add(nowMicros, throttle))
        {
            if (speed >= speedAtBlockStart && !arm.IsAtRest)
            {
                (seen, lowestThrottleSince) = ((speed, recentThrottle.High), recentThrottle.Low);
            }

            speedAtBlockStart = speed;
        }

        // A collapse is judged by the throttle before it: an allocator answers a fallen speed by lowering the throttle.
        if (collapsedSince is null)
        {
            holds = lowestThrottleSince > DeadBand ? seen.Speed * (lowestThrottleSince - DeadBand) / (seen.Throttle - DeadBand) : 0;
        }

        collapsedSince = speed < ShareLeftInStall * holds ? collapsedSince ?? nowMicros : null;
        stillSince = throttle >= StartThrottle && arm.IsAtRest ? stillSince ?? nowMicros : null;
        if (nowMicros - collapsedSince >= CollapseMicros)
        {
            return new Trip(TripCause.Stall,
                $"{arm.Spec.Name}: the rotor lost its speed under throttle. Look for a jam, or set min_rise_time if the ESC lost sync.");
        }

        return nowMicros - stillSince >= StartMicros
            ? new Trip(TripCause.Stall, $"{arm.Spec.Name}: the rotor is not seen to turn under throttle. "
                + "Check for a jam, the ESC's power, the speed sensor and startup_time.")
            : null;
    }
}
