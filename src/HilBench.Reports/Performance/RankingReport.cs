using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>The report of a comparison of units: the verdict, their curves overlaid, and what the verdict cannot see.</summary>
internal static class RankingReport
{
    public const string Title = "HilBench: comparison of units";

    private const int CurveSteps = 60, LongestLegend = 32;

    public static ReportPage Of(UnitComparison comparison, PerformanceView view)
    {
        ThrustUnit thrust = view.Thrust;
        bool isMixed = comparison.Units.Select(unit => unit.Record.IsVirtual).Distinct().Count() > 1;
        var page = new ReportPage(Title, !isMixed ? Provenance.OfRig(comparison.IsVirtual)
            : string.Join(' ', comparison.Units.GroupBy(unit => unit.Record.IsVirtual)
                .Select(kind => $"{string.Join(", ", kind.Select(unit => unit.Label))}: {Provenance.OfRig(kind.Key)}")));
        foreach (Finding finding in RankingWords.Findings(comparison, thrust))
        {
            page.Find(finding.Text, finding.Tone);
        }

        page.Heading("Curves");
        AddPower(page, comparison, thrust);
        AddDifference(page, comparison, thrust);
        (string?, CalibrationRecord)[] units = [.. comparison.Units.Select(unit => ((string?)Legend(unit, comparison), unit.Record))];
        PerformanceColumn force = PerformanceColumn.Thrust(thrust);
        PerformancePlots.Add(page, units, force, PerformanceColumn.GramsPerWatt, "As measured. The higher curve flies longer at that thrust.");
        PerformancePlots.Add(page, units, PerformanceColumn.Throttle, force, "Each at its own test's voltage, so this says nothing of efficiency.");
        PerformancePlots.Add(page, units, PerformanceColumn.Speed, force, "This depends on the propeller and the air alone.");

        if (comparison.Standings.Count > 0)
        {
            page.Heading("At equal thrust");
            page.Table(RankingWords.Header, RankingWords.Rows(comparison, thrust).Select(Unbroken),
                cell => RankingWords.ToneOf(cell.Replace('\u00A0', ' ')));
        }

        page.List(RankingWords.Limits(comparison));
        if (view.Vehicle is { } vehicle)
        {
            page.Heading($"Hover of {vehicle.MassKg:0.###} kg on {vehicle.Rotors} of each");
            page.Table(RankingWords.HoverHeader, RankingWords.HoverRows(comparison, vehicle));
            page.List(RankingWords.HoverNotes(comparison, vehicle, thrust));
        }

        page.Heading("The units");
        foreach (Contender unit in comparison.Units)
        {
            page.Paragraph(unit.Label);
            page.List(Facts(unit.Record, thrust));
        }

        return page;
    }

    // A label may be long, and is the one cell that may wrap.
    private static IEnumerable<string> Unbroken(string[] row) =>
        row.Select((cell, column) => column == 1 && cell.Length > LongestLegend ? cell : PerformanceReport.Unbroken(cell));

    /// <summary>A long label is cut, and numbered so that it stays its own. A legend clips its last letter unless a space follows.</summary>
    private static string Legend(Contender unit, UnitComparison comparison) => unit.Label.Length <= LongestLegend
        ? $"{unit.Label} "
        : $"{unit.Label[..LongestLegend]}… ({comparison.Units.TakeWhile(other => other != unit).Count() + 1}) ";

    private static IEnumerable<string> Facts(CalibrationRecord record, ThrustUnit thrust)
    {
        string?[] facts =
        [
            PerformanceWords.Headline(record, thrust),
            record.Conditions.OwnAirKgM3 is { } air ? $"Air: {air:F3} kg/m³" : "Air: not given",
            record.Thinning(),
        ];
        return
        [
            .. PerformanceWords.Description(record),
            .. facts.OfType<string>(),
            .. record.Sources.Select(log => $"Log: {log.Name}, {log.Format}"),
            .. record.Warnings.Select(warning => $"Warning: {warning}"),
        ];
    }

    private static double[] Thrusts(double low, double high) =>
        [.. Enumerable.Range(0, CurveSteps + 1).Select(i => double.Lerp(low, high, (double)i / CurveSteps))];

    private static void AddPower(ReportPage page, UnitComparison comparison, ThrustUnit thrust)
    {
        var plot = new Plot($"{(comparison.AtShaft ? "Shaft power" : "Power")} against thrust", PerformanceColumn.Thrust(thrust).Header, "Power (W)");
        foreach ((int colour, Contender unit) in comparison.Units.Index().Where(each => each.Item.Curve is not null))
        {
            double[] thrusts = Thrusts(unit.Curve!.MinThrustN, unit.Curve.MaxThrustN);
            PerformancePoint[] points = unit.Record.Lifting();
            plot.Line(null, thrusts.Select(each => each * thrust.PerNewton), thrusts.Select(each => unit.PowerAt(each)?.Value ?? double.NaN), colour)
                .Points(Legend(unit, comparison), points.Select(point => point.ThrustN!.Value * thrust.PerNewton),
                    points.Select(point => unit.AirFactor * unit.Measured(point) ?? double.NaN), colour);
        }

        if (plot.Model.Series.Count > 0)
        {
            page.Figure(plot, "The lower curve is better. Runs that know their air are carried to the same air.");
        }
    }

    private static void AddDifference(ReportPage page, UnitComparison comparison, ThrustUnit thrust)
    {
        if (comparison.Headline is not { Least.Unit: { Curve: { } range } least } headline || !headline.Others.Any())
        {
            return;
        }

        var plot = new Plot("More power for the same thrust", PerformanceColumn.Thrust(thrust).Header, "More power (%)");
        foreach ((int colour, Contender unit) in comparison.Units.Index().Where(each => each.Item.Curve is not null))
        {
            (double low, double high) = (Math.Max(range.MinThrustN, unit.Curve!.MinThrustN), Math.Min(range.MaxThrustN, unit.Curve.MaxThrustN));
            double[] thrusts = [.. Thrusts(low, high).Where(each => unit.PowerAt(each) is not null && least.PowerAt(each) is not null)];
            double[] x = [.. thrusts.Select(each => each * thrust.PerNewton)];
            double[] more = [.. thrusts.Select(each => 100 * ((unit.PowerAt(each)!.Value / least.PowerAt(each)!.Value) - 1))];
            if (unit != least)
            {
                double[] noise = [.. thrusts.Select(each => 100 * Standing.At(each, comparison.Units).NoiseBetween(unit, least))];
                plot.Band(null, x, more.Zip(noise, (a, b) => a - b), more.Zip(noise, (a, b) => a + b), colour);
            }

            plot.Line(Legend(unit, comparison), x, more, colour, dashed: unit == least);
        }

        page.Figure(plot, $"Over {least.Label}. The difference is beyond the noise where a band is clear of the dashed line.");
    }
}
