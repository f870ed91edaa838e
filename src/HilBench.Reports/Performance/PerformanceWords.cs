using System.Globalization;
using HilBench.Identification;
using static HilBench.Identification.ThrustUnit;

namespace HilBench.Reports;

/// <summary>The performance table in rows and words, for the page and the terminal alike.</summary>
internal static class PerformanceWords
{
    public const string Absent = "–";

    /// <summary>Null where no thrust was measured.</summary>
    public static string? Headline(CalibrationRecord record, ThrustUnit unit)
    {
        if (record.Lifting() is not [.., { ThrustN: { } topN } top])
        {
            return null;
        }

        string throttle = top.Throttle is { } share ? $" at {100 * share:F0} % throttle" : "";
        string power = top is { PowerW: { } watts, ThrustPerWatt: not null } ? $", for {Plain(watts)} W ({PerWatt(topN, watts)})" : "";
        string half = PowerCurve.Of(record, point => point.PowerW) is { } curve && curve.Covers(topN / 2) && curve.At(topN / 2).Value is var halfW
            ? $" Half of that takes {Plain(halfW)} W ({PerWatt(topN / 2, halfW)})."
            : "";
        return $"The highest steady thrust is {unit.Text(topN)}{throttle}{power}.{half}";
    }

    public static string PerWatt(double newtons, double watts) => $"{Plain(Grams.PerNewton * newtons / watts)} g/W";

    public static IEnumerable<string> Description(CalibrationRecord record) => record.Description.Fields.Select(each => $"{each.Label}: {each.Text}");

    /// <summary>From the least throttle to the most, without the columns that nothing measured.</summary>
    /// <param name="record">With or without steady points.</param>
    /// <param name="unit">Of thrust.</param>
    /// <param name="most">A longer table gives an even sample of its rows.</param>
    public static (string[] Header, string[][] Rows) Table(CalibrationRecord record, ThrustUnit unit, int most)
    {
        IReadOnlyList<PerformancePoint> all = record.SteadyPoints ?? [];
        bool hasThrottle = all.All(point => point.Throttle is not null);
        double Effort(PerformancePoint point) => (hasThrottle ? point.Throttle : point.SpeedRadS ?? point.ThrustN) ?? 0;
        PerformancePoint[] points = [.. SteadyTable.Kept([.. all.Select(Effort)], most).Select(i => all[i]).OrderBy(Effort)];
        PerformanceColumn[] columns = [.. PerformanceColumn.All(unit).Where(column => points.Any(point => column.Value(point) is not null))];
        string[][] cells = [.. columns.Select(column => Cells(column, points))];
        string[] Row(PerformancePoint point, int row) =>
            [.. cells.Select((column, i) => i == 0 && point.OffCurve ? $"{column[row]} *" : column[row])];
        return ([.. columns.Select(column => column.Header)], [.. points.Select(Row)]);
    }

    public static string Legend(CalibrationRecord record, int rowsShown)
    {
        IReadOnlyList<PerformancePoint> points = record.SteadyPoints ?? [];
        string?[] sentences =
        [
            points.Any(point => point.Spread is not null)
                ? "Each row is the mean of one steady stretch, ± the standard deviation of its readings."
                : "Each row is one row of the file, so it has no spread.",
            points.Any(point => point.Efficiency is not null) ? "Efficiency is shaft power over supply power: that of the ESC and motor." : null,
            points.Any(point => point.OffCurve) ? $"* {StoredPoints.OffCurveRemark}" : null,
            record.Thinning(),
            rowsShown < points.Count ? $"Only {rowsShown} of {points.Count} rows are shown; `hilbench export --to table` writes them all." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string[] Cells(PerformanceColumn column, PerformancePoint[] points)
    {
        // One more decimal where the usual spread would otherwise be rounded away.
        int decimals = Decimals(Math.Abs(Sample.Median(points.Select(column.Value).OfType<double>())), column.Digits);
        double usualSpread = Sample.Median(points.Select(column.Spread).OfType<double>());
        decimals += usualSpread > 0 && Decimals(usualSpread, digits: 1) > decimals ? 1 : 0;
        string Number(double value) => (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);

        // A throttle that was simply held has no spread to show.
        bool hasSpread = points.Any(point => Math.Round(column.Spread(point) ?? 0, decimals) > 0);
        return
        [
            .. points.Select(point => column.Value(point) is not { } value ? Absent
                : hasSpread && column.Spread(point) is { } spread ? $"{Number(value)} ±{Number(spread)}"
                : Number(value)),
        ];
    }
}
