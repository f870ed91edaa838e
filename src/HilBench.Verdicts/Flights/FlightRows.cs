using System.Text.Json.Nodes;
using HilBench.Flight.Programs;

namespace HilBench.Verdicts.Flights;

/// <summary>A flight's figures as people read them. A figure that its log lacks, as the first release's do, has no row.</summary>
internal static class FlightRows
{
    /// <summary>The keys of <c>time_at_limit_s</c>, with their names.</summary>
    public static IReadOnlyList<(string Key, string Name)> Limits { get; } =
        [("thrust", "top speed"), ("current", "current"), ("braking", "braking"), ("servo_rate", "servo rate"), ("servo_travel", "servo travel")];

    /// <summary>Of the whole airframe.</summary>
    public static IEnumerable<string[]> Of(FlightOutcome flight)
    {
        string[]? Row(string name, string key, Func<double, string> text) => flight.Number(key) is var value && double.IsFinite(value) ? [name, text(value)] : null;
        bool isPartlyMeasured = flight.ArmsInLoop.Any(arm => arm.Cost is not null);
        string[]?[] rows =
        [
            Row("Position error, RMS", "position_rms_m", metres => $"{metres * 1000:F1} mm"),
            Row("Attitude error, RMS", "attitude_rms_rad", radians => $"{double.RadiansToDegrees(radians):F2} deg"),
            Row("Linear velocity error, RMS", "linear_velocity_rms_m_s", speed => $"{speed:F4} m/s"),
            Row("Angular velocity error, RMS", "angular_velocity_rms_rad_s", rate => $"{rate:F4} rad/s"),
            Row("Peak rotor speed", "peak_speed_rpm", rpm => $"{rpm:F0} rpm"),
            Row(isPartlyMeasured ? "Mean power, measured or modelled" : "Mean power, by the power equation", "mean_power_w", watts => $"{watts:F0} W"),
            Row("Energy", "energy_wh", wattHours => $"{wattHours:F2} Wh"),
            Battery(flight.Figures["battery"]),
            Row("Travel of a tilt setpoint", "servo_travel_rad_s", rate => $"{rate:F2} rad/s"),
            Row("Travel of a speed setpoint", "rotor_travel_rad_s2", rate => $"{rate:F0} rad/s²"),
            flight.Figures["time_at_limit_s"] is JsonObject times ? ["Time with an arm at a limit", AtLimits(times)] : null,
            flight.Failures.Any() ? ["Simulated failures", string.Join("; ", flight.Failures)] : null,
        ];
        return rows.OfType<string[]>().Concat(ProgramRows.Of(flight.Figures["program"]));
    }

    /// <summary>Of one arm of the rig.</summary>
    public static IEnumerable<string[]> Of(ArmInLoop arm)
    {
        yield return [$"Governed lag of {arm.Unit}", $"{arm.LagS * 1000:F0} ms{(arm.TiltEstimated ? " (its tilt is estimated, not measured)" : "")}"];
        yield return ["  its thrust, from", arm.ThrustText];
        yield return ["  its torque, from", arm.TorqueText];
        if (arm.Cost is { } cost)
        {
            yield return ["  its measured current", $"{cost.MeanCurrentA:F1} A mean, {cost.PeakCurrentA:F1} A peak, {cost.EnergyWh:F2} Wh"];
            yield return ["  its throttle", $"{cost.FullThrottleS:F2} s at full, {cost.HeldBackS:F2} s held back"];
        }
    }

    private static string[]? Battery(JsonNode? battery) => battery is null
        ? null
        : ["Simulated battery", $"{(double?)battery["lowest_voltage_v"]:F1} V at its lowest, {100 * (double?)battery["charge_left"]:F0} % left"];

    private static string AtLimits(JsonObject times) => string.Join(", ", Limits
        .Where(limit => (double?)times[limit.Key] > 0)
        .Select(limit => $"{limit.Name} {(double?)times[limit.Key]:0.00#} s")
        .DefaultIfEmpty("none"));
}
