using HilBench.Identification;
using HilBench.Reports.Pages;
using static HilBench.Identification.ThrustUnit;

namespace HilBench.Reports;

/// <summary>A hover estimate in words and rows, for the page and the terminal alike.</summary>
internal static class HoverWords
{
    public static IReadOnlyList<string> Header { get; } = ["Supply", "Voltage", "Hover throttle", "Top thrust a rotor", "Thrust to weight"];

    public static IEnumerable<string[]> Rows(HoverEstimate hover, ThrustUnit unit) => hover.Cases.Select(each => new[]
    {
        each.Supply == HoverCase.Bench ? "The bench's" : $"Battery, {each.Supply}",
        each.VoltageV is { } volts ? $"{volts:F1} V" : PerformanceWords.Absent,
        each.HoverThrottle is { } throttle ? $"{100 * throttle:F0} %" : each.ThrustToWeight < 1 ? "out of reach" : PerformanceWords.Absent,
        unit.Text(each.MaxThrustN) + Mark(each.Extrapolated),
        $"{each.ThrustToWeight:F2}",
    });

    /// <summary>The result, and then each warning.</summary>
    public static IEnumerable<Finding> Findings(HoverEstimate hover, ThrustUnit unit) =>
        hover.Warnings(unit).Select(text => new Finding(text, Tone.Warning)).Prepend(Result(hover, unit));

    public static string Minutes(double seconds) => $"{seconds / 60:F1} min";

    public static string Mark(bool isExtrapolated) => isExtrapolated ? " (extrapolated)" : "";

    private static Finding Result(HoverEstimate hover, ThrustUnit unit)
    {
        Vehicle vehicle = hover.Vehicle;
        string need = $"A {vehicle.MassKg:0.###} kg vehicle with {vehicle.Rotors} rotor{(vehicle.Rotors == 1 ? "" : "s")} needs "
            + $"{unit.Text(vehicle.HoverThrustN)} from each.";
        string margin = hover.Nominal is { } at
            ? $" Full throttle gives {at.ThrustToWeight:F2} times its weight{Mark(at.Extrapolated)}."
            : "";
        if (!hover.CanHover)
        {
            return new Finding($"{need} It cannot hover on this battery.{margin}", Tone.Bad);
        }

        string throttle = hover.Nominal?.HoverThrottle is { } share ? $" at {100 * share:F0} % throttle" : "";
        string power = hover is { HoverPowerW: { } watts, HoverCurrentA: { } amps, FlightTimeS: { } seconds }
            ? $" on {Plain(watts)} W ({Plain(amps)} A) in all, for {Minutes(seconds)}"
            : "";
        return new Finding(throttle + power == ""
            ? need
            : $"{need} On {vehicle.Battery.NominalV:F1} V it hovers{throttle}{power}{Mark(hover.IsHoverExtrapolated)}.{margin}");
    }
}
