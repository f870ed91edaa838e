using System.Text.Json.Nodes;
using HilBench.Identification;
using HilBench.Reports;
using HilBench.Reports.Pages;

namespace HilBench.Cli;

/// <summary>A unit's performance on the terminal.</summary>
internal static class PerformanceSummary
{
    /// <summary>What the unit is, its top thrust, and the hover estimate if one was asked for.</summary>
    public static void Print(Terminal terminal, CalibrationRecord record, PerformanceView view)
    {
        foreach (string line in PerformanceWords.Description(record).Append(PerformanceWords.Headline(record, view.Thrust)).OfType<string>())
        {
            terminal.Say(line);
        }

        if (view.Hover(record) is not { } hover)
        {
            return;
        }

        terminal.Say();
        foreach (Finding finding in HoverWords.Findings(hover, view.Thrust))
        {
            terminal.Say(finding.Text, finding.Tone);
        }

        if (hover.Cases.Count > 0)
        {
            terminal.Table(HoverWords.Header, HoverWords.Rows(hover, view.Thrust));
            terminal.Say($"This assumes:{string.Concat(hover.Assumptions().Select(text => $"\n  {text}"))}");
        }
    }

    /// <summary>The record, with the hover estimate beside it if one was asked for.</summary>
    public static JsonObject ToJson(CalibrationRecord record, PerformanceView view)
    {
        JsonObject json = record.ToJson();
        if (view.Hover(record) is { } hover)
        {
            json[HoverEstimate.Key] = hover.ToJson();
        }

        return json;
    }
}
