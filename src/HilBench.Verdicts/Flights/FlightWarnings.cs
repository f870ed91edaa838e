using HilBench.Flight;

namespace HilBench.Verdicts.Flights;

/// <summary>What a flight's verdict leaves unsaid: a completed flight may have oscillated, and a lost one may be the rig's doing.</summary>
internal static class FlightWarnings
{
    // A throttle that was held back for over this share of a lost flight may have lost it.
    private const double ShareToBlame = 0.1;

    public static IEnumerable<string> Oscillating(FlightMetrics metrics) => metrics.Oscillation is { } oscillation
        ? [$"The flight stayed within its limits, but {oscillation}. Lower the controller's gains, or try another method."]
        : [];

    /// <summary>The flight's own account of what ran out knows the unit's limits, but not the rig's.</summary>
    public static IEnumerable<string> HeldBack(SimulatedFlight flight, IEnumerable<ArmInLoop> inLoop) =>
        from arm in inLoop
        where flight.HasDiverged && arm.Cost?.HeldBackS > ShareToBlame * flight.TimeS
        select $"The throttle of {arm.Unit} was held back for {arm.Cost?.HeldBackS:F1} s of {flight.TimeS:F1} s, so the rig may have lost "
            + "this flight, and not the unit. See max_current, min_voltage, min_rise_time and min_fall_time in the rig file.";
}
