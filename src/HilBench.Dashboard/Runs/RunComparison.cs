using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Reports;
using HilBench.Reports.Pages;

namespace HilBench.Dashboard.Runs;

/// <summary>The report of <c>compare-units</c>, for runs of the workspace. It reads their records and points, and never a whole log.</summary>
internal static class RunComparison
{
    /// <param name="runs">The workspace.</param>
    /// <param name="folders">As <see cref="PastRun.Folder"/> gives them.</param>
    /// <param name="inNewtons">Otherwise thrust is in grams.</param>
    /// <exception cref="InputException">There are too few or too many, or one has no steady points.</exception>
    public static ReportPage Of(PastRuns runs, IReadOnlyList<string> folders, bool inNewtons)
    {
        if (folders.Count is < 2 or > UnitComparison.MaxUnits)
        {
            throw new InputException("run", $"is given {folders.Count} time(s). Choose from 2 to {UnitComparison.MaxUnits} runs.");
        }

        var sources = new UnitSources();
        IEnumerable<ComparedRecord> Read(string folder) => runs.SteadyPointsOf(folder) is { } file
            ? sources.Read(file).Select(unit => unit with { Place = folder })
            : throw new InputException(folder, "is no run of the workspace with steady points. Choose a calibration, or a drive with points.");
        var view = new PerformanceView(inNewtons ? ThrustUnit.Newtons : ThrustUnit.Grams);
        return RankingReport.Of(new UnitComparison([.. folders.SelectMany(Read)]), view);
    }

    /// <summary>A person opens it in a tab of its own, so a refusal is a page too.</summary>
    public static ReportPage Refused(InputException error)
    {
        var page = new ReportPage(RankingReport.Title, "These runs could not be compared.");
        page.Find(error.Message, Tone.Bad);
        return page;
    }
}
