using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>What opens a calibration's report: the performance table, its plots, and the hover estimate if one was asked for.</summary>
internal static class PerformanceReport
{
    private const int MostRows = 40;

    public static void AddTo(ReportPage page, CalibrationRecord record, PerformanceView view)
    {
        bool hasPoints = record.SteadyPoints is [_, ..];
        if (PerformanceWords.Headline(record, view.Thrust) is { } headline)
        {
            page.Find(headline);
        }

        if (hasPoints || record.Description.Fields.Any())
        {
            page.Heading($"Performance of {record.UnitName}");
        }

        if (record.Description.Fields.Any())
        {
            page.List(PerformanceWords.Description(record));
        }

        if (hasPoints)
        {
            (string[] header, string[][] rows) = PerformanceWords.Table(record, view.Thrust, MostRows);
            page.Table(header, rows.Select(row => row.Select(Unbroken)));
            page.Paragraph(PerformanceWords.Legend(record, rows.Length));
            PerformancePlots.AddTo(page, [(null, record)], view.Thrust);
        }

        if (view.Hover(record) is { } hover)
        {
            AddHover(page, hover, view.Thrust);
        }
    }

    /// <summary>A figure that a narrow page must not wrap.</summary>
    public static string Unbroken(string text) => text.Replace(' ', '\u00A0');

    private static void AddHover(ReportPage page, HoverEstimate hover, ThrustUnit unit)
    {
        Finding[] findings = [.. HoverWords.Findings(hover, unit)];
        Array.ForEach(findings, finding => page.Find(finding.Text, finding.Tone));
        if (hover.Cases.Count > 0)
        {
            page.Heading("Hover");
            page.Paragraph(findings[0].Text);
            page.Table(HoverWords.Header, HoverWords.Rows(hover, unit));
            page.Paragraph("This assumes:");
            page.List(hover.Assumptions());
        }
    }
}
