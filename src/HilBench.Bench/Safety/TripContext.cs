using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Adds to a trip's message what the bench was doing, and the setting that most likely prevents it.</summary>
internal static class TripContext
{
    // A throttle that moved this much within the last half second was stepped.
    private const double Step = 0.08;

    /// <param name="trip">As its guard or device gave it.</param>
    /// <param name="arms">Still with their last commands.</param>
    /// <param name="planStep">Such as <c>step 3 of the plan (steps)</c>. Null outside a plan.</param>
    public static Trip AddTo(Trip trip, BenchArm[] arms, string? planStep)
    {
        if (!IsOfTheUnit(trip.Cause))
        {
            return trip;
        }

        BenchArm arm = arms.MaxBy(each => each.RecentThrottle.High) ?? arms[0];
        double now = arm.Command.Throttle, lowest = arm.RecentThrottle.Low, highest = arm.RecentThrottle.High;
        string place = planStep is null ? "" : $" in {planStep},";
        string context = trip.Cause switch
        {
            TripCause.OverCurrent or TripCause.UnderVoltage or TripCause.Stall when now - lowest >= Step && lowest > 0 =>
                $"It came{place} as the throttle rose from {Percent(lowest)} to {Percent(now)}. If that step caused it, set or raise min_rise_time.",
            TripCause.OverCurrent or TripCause.OverVoltage when highest - now >= Step =>
                $"It came{place} as the throttle fell from {Percent(highest)} to {Percent(now)}. If braking caused it, set or raise min_fall_time.",
            TripCause.Stall when highest - now >= Step =>
                $"It came{place} as the throttle fell from {Percent(highest)} to {Percent(now)}. "
                + "If the rotor only went under what the ESC drives or the sensor hears, raise esc_deadband or speed_floor in [guards].",
            TripCause.OverSpeed when highest == 0 =>
                $"It came{place} at zero throttle. If the speed sensor only heard the ESC's tune, raise startup_time, or flash a bench board anew.",
            _ => $"It came{place} at {Percent(now)} throttle.",
        };
        return trip with { Message = $"{trip.Message} {context}" };
    }

    private static bool IsOfTheUnit(TripCause cause) =>
        cause is TripCause.OverCurrent or TripCause.OverSpeed or TripCause.OverVoltage or TripCause.UnderVoltage or TripCause.OverThrust
            or TripCause.TiltTravel or TripCause.Stall or TripCause.ThrustLost or TripCause.Uncommanded or TripCause.ServoStuck
            or TripCause.FrozenData or TripCause.ImpossibleData;

    private static string Percent(double throttle) => FormattableString.Invariant($"{100 * throttle:F0} %");
}
