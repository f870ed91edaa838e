using HilBench.Identification;
using HilBench.Reports.Pages;
using static HilBench.Identification.ThrustUnit;

namespace HilBench.Reports;

/// <summary>A comparison of units in words and rows, for the report, the terminal and the live page alike.</summary>
internal static class RankingWords
{
    public const string Better = "beyond the noise";

    public static IReadOnlyList<string> Header { get; } = ["Thrust", "Unit", "Power", "g/W", "More power", "Noise", "Verdict"];

    public static IReadOnlyList<string> HoverHeader { get; } = ["Unit", "Hover throttle", "Hover power", "Thrust to weight", "Flight time"];

    public static IEnumerable<string[]> Rows(UnitComparison comparison, ThrustUnit unit) =>
        from standing in comparison.Standings
        from entry in standing.Entries
        select new[]
        {
            unit.Text(standing.ThrustN),
            entry.Unit.Label,
            entry.PowerW is { } power ? $"{Plain(power.Value, 4)} W" : PerformanceWords.Absent,
            entry.PowerW is { } watts ? Plain(Grams.PerNewton * standing.ThrustN / watts.Value) : PerformanceWords.Absent,
            entry.MorePower is { } more ? $"+{Percent(more)}" : "",
            entry.Noise is { } noise ? $"±{Percent(noise)}" : "",
            Word(entry.Placing),
        };

    public static IEnumerable<string[]> HoverRows(UnitComparison comparison, Vehicle vehicle) =>
        from unit in comparison.Units
        let hover = new HoverEstimate(unit.Record, vehicle)
        let mark = HoverWords.Mark(hover.IsHoverExtrapolated)
        select new[]
        {
            unit.Label,
            hover.Nominal?.HoverThrottle is { } throttle ? $"{100 * throttle:F0} %{mark}" : hover.CanHover ? PerformanceWords.Absent : "cannot hover",
            hover.HoverPowerW is { } watts ? $"{Plain(watts)} W{mark}" : PerformanceWords.Absent,
            hover.Nominal is { } at ? $"{at.ThrustToWeight:F2}{HoverWords.Mark(at.Extrapolated)}" : PerformanceWords.Absent,
            hover.FlightTimeS is { } seconds ? HoverWords.Minutes(seconds) + mark : PerformanceWords.Absent,
        };

    /// <summary>Each unit's warnings, and then what all of the estimates assume.</summary>
    public static IEnumerable<string> HoverNotes(UnitComparison comparison, Vehicle vehicle, ThrustUnit thrust)
    {
        (string Label, HoverEstimate Hover)[] all = [.. comparison.Units.Select(unit => (unit.Label, new HoverEstimate(unit.Record, vehicle)))];
        return all.SelectMany(each => each.Hover.Warnings(thrust).Select(text => $"{each.Label}: {text}"))
            .Concat(all.SelectMany(each => each.Hover.Assumptions()).Distinct());
    }

    public static Tone ToneOf(string cell) => cell == Word(Placing.BeyondNoise) ? Tone.Warning : Tone.Plain;

    /// <summary>The verdict comes first.</summary>
    public static IEnumerable<Finding> Findings(UnitComparison comparison, ThrustUnit unit) =>
        Verdicts(comparison, unit).Concat(Doubts(comparison).Select(text => new Finding(text, Tone.Warning)));

    /// <summary>What the noise holds, and what no comparison can see.</summary>
    public static IEnumerable<string> Limits(UnitComparison comparison)
    {
        yield return "The noise is a 95 % limit. It holds each run's scatter, the doubt of its zeros, and "
            + $"{Percent(Contender.Repeatability)} a run for the motor's warmth and the battery's charge.";
        if (comparison.Units.Count(unit => unit.KnowsAir) > 1)
        {
            yield return $"Runs that know their air were carried to {comparison.AirKgM3:F3} kg/m³.";
        }

        if (comparison.Units.Where(unit => !unit.KnowsAir).Select(unit => unit.Label).ToArray() is [_, ..] unknown)
        {
            yield return $"The air is not known for {string.Join(", ", unknown)}. So the noise also holds "
                + $"{Percent(Contender.SupplyAirExponent * Standing.UnknownAirShare)} for a change of {100 * Standing.UnknownAirShare:F0} % in "
                + "density, as between two days. It does not hold a change of height: 1000 m costs about 5 % in power. "
                + "Give --temperature and --pressure to calibrate or fit.";
        }

        yield return "No sensor's scale is in the noise. It cancels on one stand. Between two stands, 2 % in the thrust's scale looks like 3 % in "
            + "power, and an error in the current's scale, or in another tool's zero, counts in full. Run one unit on both to find out.";
    }

    private static string Percent(double share) => $"{100 * share:F1} %";

    private static string Word(Placing placing) => placing switch
    {
        Placing.Least => "least power",
        Placing.WithinNoise => "within the noise",
        Placing.AirCouldExplain => "the air could explain it",
        Placing.BeyondNoise => $"worse, {Better}",
        _ => "not measured here",
    };

    private static IEnumerable<Finding> Verdicts(UnitComparison comparison, ThrustUnit unit)
    {
        if (comparison.Headline is not { Least: { PowerW: { } power } least } headline || !headline.Others.Any())
        {
            string where = comparison.Headline is { } asked ? $"at {unit.Text(asked.ThrustN)}" : "at the same thrust";
            IEnumerable<string> ranges = comparison.Units.Where(each => each.Curve is not null)
                .Select(each => $" {each.Label} covers {unit.Text(each.Curve!.MinThrustN)} to {unit.Text(each.Curve.MaxThrustN)}.");
            yield return new Finding($"No verdict: no two units have a measured power {where}.{string.Concat(ranges)}", Tone.Bad);
            yield break;
        }

        string at = $"At {unit.Text(headline.ThrustN)}", watts = $"{Plain(power.Value)} W{(comparison.AtShaft ? " at the shaft" : "")}";
        string needs = $"{watts} ({PerformanceWords.PerWatt(headline.ThrustN, power.Value)})";
        string others = string.Concat(headline.Others.Select(entry => $" {entry.Unit.Label} needs {Percent(entry.MorePower!.Value)} more, "
            + (entry.Placing == Placing.AirCouldExplain
                ? "which a change of air could explain."
                : $"{(entry.Placing == Placing.BeyondNoise ? "beyond" : "within")} the noise of {Percent(entry.Noise!.Value)}.")));
        yield return headline.Winner is null
            ? new Finding($"{at}, no unit is clearly the best. {least.Unit.Label} needs {needs}.{others}")
            : new Finding($"{at}, {least.Unit.Label} is better: it needs {needs}.{others}", Tone.Good);

        foreach (StandingEntry entry in headline.Entries.Where(entry => entry is { Placing: Placing.NotMeasured, Unit.Curve: not null }))
        {
            yield return new Finding($"{entry.Unit.Label} is not ranked: it was not measured at {unit.Text(headline.ThrustN)}.", Tone.Warning);
        }

        foreach (IGrouping<Contender?, Standing> wins in comparison.Standings.GroupBy(standing => standing.Winner)
            .Where(wins => wins.Key is not null && wins.Key != headline.Winner))
        {
            yield return new Finding($"At {string.Join(", ", wins.Select(each => unit.Text(each.ThrustN)))}, {wins.Key!.Label} is better, {Better}.");
        }

        if (comparison.Units.Where(each => each.Record.Lifting().Length > 0).ToArray() is [_, _, ..] lifting)
        {
            IEnumerable<string> tops = lifting.Select(each => each.Record.Lifting()[^1] is var top
                ? $"{each.Label} {unit.Text(top.ThrustN!.Value)}{(top.VoltageV is { } volts ? $" on {volts:F1} V" : "")}"
                : "");
            yield return new Finding($"The highest thrusts measured: {string.Join("; ", tops)}.");
        }
    }

    private static IEnumerable<string> Doubts(UnitComparison comparison)
    {
        if (comparison.AtShaft)
        {
            yield return "Some units have no supply power, so shaft power is compared. It judges the propellers, and not the motors or ESCs.";
        }

        if (comparison.Units.Select(unit => unit.Record.IsVirtual == true).Distinct().Count() > 1)
        {
            yield return "A virtual unit is compared with one that is not. Its figures describe no real motor.";
        }
        else if (comparison.Units.Any(unit => unit.Record.IsVirtual is null))
        {
            yield return "If these come from different stands, their sensors' scales can make or hide a difference of 5 % or more.";
        }

        foreach (Contender unit in comparison.Units)
        {
            if (unit.Curve is null)
            {
                yield return $"{unit.Label} is not ranked: no point of it has both thrust and {(comparison.AtShaft ? "shaft" : "supply")} power.";
            }
            else if (!unit.Curve.ShowsScatter)
            {
                yield return $"{unit.Label} has too few points to show its scatter, so {Percent(PowerCurve.AssumedScatter)} is assumed.";
            }
        }

        if (comparison.Units.Where(unit => unit.Record.Warnings.Count > 0).Select(unit => unit.Label).ToArray() is [_, ..] warned)
        {
            yield return $"The fit has warnings for {string.Join(", ", warned)}. Read them before you rely on this.";
        }
    }
}
