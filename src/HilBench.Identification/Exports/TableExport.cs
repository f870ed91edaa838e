using System.Globalization;
using HilBench.Files;

namespace HilBench.Identification.Exports;

/// <summary>The performance table as CSV: one header and a row for each steady point. Every column is always there, empty if not measured.</summary>
internal static class TableExport
{
    /// <exception cref="InputException">The record has no steady points.</exception>
    public static string Write(Export export, string path, ThrustUnit unit)
    {
        CalibrationRecord record = export.Record;
        IReadOnlyList<PerformancePoint> points = record.RequirePoints(path);
        if (record.Thinning() is { } thinning)
        {
            export.Warnings.Add(thinning);
        }

        PerformanceColumn[] figures = PerformanceColumn.All(unit);
        (string Header, string? Text)[] words =
        [
            ("Unit name", record.UnitName),
            ("Motor name", record.Description.Motor),
            ("Propeller name", record.Description.Propeller),
            ("ESC name", record.Description.Esc),
            ("Notes", record.Description.Notes),
        ];
        IEnumerable<string> header =
        [
            .. figures.Select(column => column.Header),
            .. figures.Select(column => $"{column.Name} spread ({column.Unit})"),
            .. words.Select(column => column.Header),
            "Remarks",
        ];
        IEnumerable<string> Row(PerformancePoint point) =>
        [
            .. figures.Select(column => Number(column.Value(point))),
            .. figures.Select(column => Number(column.Spread(point))),
            .. words.Select(column => UserText.CsvCell(column.Text ?? "")),
            UserText.CsvCell(string.Join(' ', point.OffCurve ? export.Warnings.Prepend(StoredPoints.OffCurveRemark) : export.Warnings)),
        ];
        return string.Concat(points.Select(Row).Prepend(header).Select(cells => $"{string.Join(',', cells)}\n"));
    }

    private static string Number(double? value) => value is { } known
        ? Math.Round(known, ThrustUnit.Decimals(known, 6)).ToString("0.#######", CultureInfo.InvariantCulture)
        : "";
}
