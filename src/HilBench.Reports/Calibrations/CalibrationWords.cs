using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>A calibration record in words and rows, for the page and the terminal alike.</summary>
internal static class CalibrationWords
{
    public static IReadOnlyList<string> TableHeader { get; } = ["Figure", "Value", "Unit", "95 % interval"];

    public static IEnumerable<string[]> TableRows(CalibrationRecord record) =>
        from figure in Figure.All.Concat(Figure.Occasional)
        let estimate = record[figure]
        where estimate is not null
        select new[] { figure.Label, figure.Number(estimate.Value), figure.ShownUnit, figure.Interval(estimate) };

    /// <summary>What is missing, gathered by reason.</summary>
    public static IEnumerable<(string Names, string Reason)> Gaps(CalibrationRecord record) => record.NotIdentified
        .OrderBy(gap => Figure.All.TakeWhile(figure => figure.Key != gap.Key).Count())
        .GroupBy(gap => gap.Value, gap => Label(gap.Key))
        .Select(group => (string.Join(", ", group), group.Key));

    public static IEnumerable<Finding> Findings(CalibrationRecord record)
    {
        string?[] results = [Loads(record), Hover(record), Power(record), Inertia(record), Lags(record), Esc(record), Curves(record), Servo(record)];
        IEnumerable<Finding> opening = record.Figures.Count > 0
            ? StandWords.Of(record).Concat(results.OfType<string>()).Select(text => new Finding(text))
            : [new Finding("Nothing could be identified from these logs. The reasons are below.", Tone.Bad)];
        return opening.Concat(record.Warnings.Select(text => new Finding(text, Tone.Warning)));
    }

    public static string Percent(double share) => $"{100 * share:0.0} %";

    public static string? Power(CalibrationRecord record)
    {
        if (record is not { PowerFit: { } fit, SpeedRange.MaxRadS: var top })
        {
            return null;
        }

        string efficiencies = string.Join(", ", fit.EfficiencyBySpeed.Select(band => $"{band.Efficiency:F2}"));
        return $"It draws {fit.LossModel.PowerW(top):G4} W at {Rpm.From(top):F0} RPM. "
            + $"The loss model is within {Percent(fit.RelativeRms)} RMS of the measured power; "
            + $"one constant efficiency leaves {Percent(fit.ConstantEfficiencyRelativeRms)}."
            + (fit.EfficiencyBySpeed.Count > 1 ? $" Efficiency from slow to fast: {efficiencies}." : "");
    }

    public static string? Curves(CalibrationRecord record) => record.LimitCurves is { EquilibriumSpeed: var equilibrium } curves
        ? $"The limit curves allow ±{Rpm.From(curves.Upper(equilibrium)):F0} RPM/s at their equilibrium of {Rpm.From(equilibrium):F0} RPM, "
            + $"and span {Rpm.From(curves.MinSpeed):F0} to {Rpm.From(curves.MaxSpeed):F0} RPM inside the measured envelope."
        : null;

    public static string? Hover(CalibrationRecord record)
    {
        string? Against(Figure atHover, Figure overall, string name) => record[atHover]?.Value / record[overall]?.Value is { } ratio
            ? $"{name} is {Percent(Math.Abs(ratio - 1))} {(ratio < 1 ? "lower" : "higher")}"
            : null;
        return record.HoverSpeedRadPerS is { } hover && Clauses(
            $"At the hover speed of {Rpm.From(hover):F0} RPM, ",
            Against(Figure.HoverThrustCoefficient, Figure.ThrustCoefficient, "kf"),
            Against(Figure.HoverDragCoefficient, Figure.DragCoefficient, "d")) is { } text
            ? $"{text[..^1]} than over the whole range. Flights and exports follow the curves."
            : null;
    }

    /// <summary>What the bench learned of the ESC and the speed sensor.</summary>
    public static string? Esc(CalibrationRecord record)
    {
        string? saturates = record.ThrottleMap?.Saturates == true ? Say(record, Figure.EscSaturationThrottle, "gives no more speed above ") : null;
        string? brakes = record.Braking?.Active switch { true => "brakes the rotor", false => "lets the rotor coast", null => null };
        string?[] sentences =
        [
            Clauses("The ESC ", Say(record, Figure.EscStartThrottle, "starts at ", " throttle"), saturates, brakes),
            record.Braking?.Regenerates == true ? Say(record, Figure.MinCurrent, "Braking feeds the supply: the current falls to ", ".") : null,
            record.Braking is { Regenerates: false, Active: not false } ? "Slowing down returned no current to the supply." : null,
            record[Figure.SpeedFloor]?.Value > 0 ? Say(record, Figure.SpeedFloor, "The speed sensor loses the rotor below about ", ".") : null,
        ];
        return string.Join(" ", sentences.OfType<string>()) is { Length: > 0 } text ? text : null;
    }

    private static string Label(string key) => Figure.All.FirstOrDefault(figure => figure.Key == key)?.Label ?? Sentence(key.Replace('_', ' '));

    private static string Sentence(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>Joins the clauses that there are figures for. Null if there are none.</summary>
    private static string? Clauses(string opening, params string?[] clauses) => clauses.OfType<string>().ToArray() switch
    {
        [] => null,
        [var one] => Sentence($"{opening}{one}."),
        [.. var others, var last] => Sentence($"{opening}{string.Join(", ", others)} and {last}."),
    };

    private static string? Say(CalibrationRecord record, Figure figure, string before, string after = "") =>
        record[figure] is { } estimate ? $"{before}{figure.Text(estimate.Value)}{after}" : null;

    private static string? SayWithin(CalibrationRecord record, Figure figure, string name) =>
        record[figure] is { } estimate ? $"{name} is {figure.Text(estimate.Value)} (± {100 * estimate.RelativeHalfWidth:G2} %)" : null;

    private static string? Loads(CalibrationRecord record) => record.SpeedRange is { } range
        ? Clauses(
            $"From {Rpm.From(range.MinRadS):F0} to {Rpm.From(range.MaxRadS):F0} RPM, ",
            SayWithin(record, Figure.ThrustCoefficient, "the thrust coefficient kf"),
            SayWithin(record, Figure.DragCoefficient, "the drag coefficient d"))
        : null;

    private static string? Inertia(CalibrationRecord record) =>
        Clauses("Over the steps, ", SayWithin(record, Figure.Inertia, "the rotor's inertia J"),
            SayWithin(record, Figure.InertiaOverEfficiency, "J/η")) is { } text
            ? text + (record.DragCoefficient is null ? " Without torque, only J/η and d/η can be known, and not J, d or η alone." : "")
            : null;

    private static string? Lags(CalibrationRecord record) => Clauses(
        "The speed ", Say(record, Figure.TimeConstantUp, "rises with a lag of "), Say(record, Figure.TimeConstantDown, "falls with a lag of "),
        Say(record, Figure.DeadTime, "has a dead time of "));

    private static string? Servo(CalibrationRecord record) => record.ServoFit is { } fit
        ? Clauses(
            "The servo has ", Say(record, Figure.ServoTimeConstant, "a lag of "), Say(record, Figure.ServoDeadTime, "a dead time of "),
            Say(record, Figure.ServoRateLimit, "a rate limit of "), Say(record, Figure.ServoBacklash, "", " of backlash"))
            + $" A lag and a dead time alone leave {fit.LagOnlyRmsRad:G2} rad RMS, and the whole model {fit.RmsRad:G2}."
        : null;
}
