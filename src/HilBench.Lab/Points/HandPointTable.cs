using System.Globalization;
using HilBench.Files;
using HilBench.Logs.Export;
using HilBench.Reports.Pages;

namespace HilBench.Lab.Points;

/// <summary>Points that were taken by hand, in the units that people use: as CSV, and in a report.</summary>
internal static class HandPointTable
{
    // Under this heading, fit and compare-units keep the units of one file apart.
    private const string UnitColumn = "Motor name";

    private static readonly ChannelDisplay Grams = new("g", 0, Readout.GramsPerNewton);

    /// <summary>The means come first, and then their spreads. A cell is empty where nothing was measured.</summary>
    public static string ToCsv(IReadOnlyList<HandPoint> points, bool isVirtual)
    {
        static string Number(double? value) => value?.ToString("G6", CultureInfo.InvariantCulture) ?? "";
        Readout[] columns = Columns(points);
        string[] IfVirtual(string cell) => isVirtual ? [cell] : [];
        string[] header =
        [
            UnitColumn, "Throttle (%)", .. columns.Select(column => $"{column.Title} ({column.Display.Unit})"),
            .. columns.Select(column => $"{column.Title} std dev ({column.Display.Unit})"), "Note", .. IfVirtual(RunLogCsv.VirtualColumn),
        ];
        IEnumerable<string[]> rows = points.Select(string[] (point) =>
        [
            UserText.CsvCell(point.Unit), Number(100 * point.Throttle),
            .. columns.Select(column => Number(Shown(point, column)?.Mean)), .. columns.Select(column => Number(Shown(point, column)?.Spread)),
            UserText.CsvCell(point.Note), .. IfVirtual("1"),
        ]);
        return string.Concat(rows.Prepend(header).Select(cells => $"{string.Join(',', cells)}\n"));
    }

    public static void AddTo(ReportPage page, IReadOnlyList<HandPoint> points)
    {
        if (points.Count == 0)
        {
            return;
        }

        static string Cell(MeanAndSpread? shown, int decimals) => shown is null
            ? ""
            : $"{shown.Mean.ToString($"F{decimals}", provider: null)}\u00A0±{shown.Spread.ToString($"F{decimals}", provider: null)}";
        Readout[] columns = Columns(points);
        page.Find($"{points.Count} steady {(points.Count == 1 ? "point was" : "points were")} taken.");
        page.Heading("Steady points");
        foreach (IGrouping<string, HandPoint> unit in points.GroupBy(point => point.Unit))
        {
            string[] IfNoted(string cell) => unit.Any(point => point.Note.Length > 0) ? [cell] : [];
            page.Paragraph($"Of {unit.Key}. Each is the mean of {HandPoint.WindowS} s, ± the standard deviation of one sample.");
            page.Table(
                ["Throttle (%)", .. IfNoted("Note"), .. columns.Select(column => $"{column.Title} ({column.Display.Unit})")],
                unit.Select(string[] (point) =>
                [
                    $"{100 * point.Throttle:0.#}", .. IfNoted(point.Note),
                    .. columns.Select(column => Cell(Shown(point, column), column.DecimalsOfMean)),
                ]));
        }
    }

    // Thrust stands twice, as some read newtons and others grams.
    private static Readout[] Columns(IReadOnlyList<HandPoint> points) =>
    [
        .. Readout.All.Where(readout => points.Any(point => point.Readings.ContainsKey(readout.Key)))
            .SelectMany(readout => readout.Row?.Channel == Channel.Thrust ? new[] { readout, readout with { Display = Grams } } : [readout]),
    ];

    private static MeanAndSpread? Shown(HandPoint point, Readout column) => point.Readings.GetValueOrDefault(column.Key) is { } si
        ? new MeanAndSpread((si.Mean * column.Display.Scale) + column.Display.Offset, si.Spread * column.Display.Scale)
        : null;
}
