using HilBench.Logs.RunLogs;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Runs;

namespace HilBench.Reports.Runs;

/// <summary>What every run on a rig adds to its report: how it ended, its course, its timing and its links.</summary>
internal static class RunReport
{
    /// <summary>A page whose first findings are its runs' safety stops, if they had any.</summary>
    public static ReportPage Begin(string title, params IReadOnlyList<RunLog> logs)
    {
        bool?[] virtuals = [.. logs.Select(log => log.IsVirtual)];
        var page = new ReportPage(title, virtuals.All(flag => flag is null) ? Provenance.Simulation : Provenance.OfRig(virtuals.Contains(true)));
        foreach (RunSummary summary in logs.Select(RunSummary.Of).OfType<RunSummary>())
        {
            if (summary.Trip is { } trip)
            {
                page.Find($"Safety stop at {trip.TimeS:F2} s: {trip.Message}", Tone.Bad);
            }

            if (!summary.StopConfirmed)
            {
                page.Find($"Danger, {RunSummary.StopUnconfirmed}", Tone.Bad);
            }
        }

        return page;
    }

    public static void AddTo(ReportPage page, RunLog log)
    {
        if (log.Table(Topics.Speed) is null)
        {
            return;
        }

        page.Heading($"The run: {log.Info(InfoKeys.Job)} on {log.Info(InfoKeys.RigName)}");
        new CoursePlots(log).AddTo(page);
        page.List(log.Events.Select(logged => $"{logged.TimeS:F2} s: {logged.Text}"));
        if (RunSummary.Of(log) is not { } summary)
        {
            return;
        }

        foreach (string warning in summary.Warnings)
        {
            page.Find(warning, Tone.Warning);
        }

        foreach (string note in summary.Notes.Concat(summary.Consumption.Select(drawn => $"In the {log.Info(InfoKeys.Job)} run, {drawn}")))
        {
            page.Find(note);
        }

        LoopTiming timing = summary.Timing;
        page.Paragraph(timing.LatenessMaxS == 0
            ? $"{timing.Ticks} ticks at {timing.RateHz:F0} Hz on the virtual clock, which is never late."
            : $"{timing.Ticks} ticks at {timing.RateHz:F0} Hz, and {timing.Overruns} missed. "
                + $"Ticks began {Ms(timing.LatenessMedianS)} late at the median, "
                + $"{Ms(timing.LatenessP99S)} at the 99th percentile and {Ms(timing.LatenessMaxS)} at worst; "
                    + $"their own work took {Ms(timing.WorkMedianS)} at the median.");
        page.Table(
            ["Device", "Identity", "Good frames", "Damaged", "Lost", "Command to feedback, median", "99th percentile"],
            summary.Links.Concat(summary.Escs).Select(link => new[]
            {
                link.Device, link.Identity, $"{link.GoodFrames}", $"{link.DamagedFrames}", $"{link.LostFrames}", Ms(link.RoundTripMedianS),
                    Ms(link.RoundTripP99S),
            }));
    }

    private static string Ms(double? seconds) => seconds is null ? "not measured" : $"{seconds * 1000:0.0##} ms";
}
