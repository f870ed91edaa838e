using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab.Checks;
using HilBench.Reports;

namespace HilBench.Lab;

/// <summary>Stores a comparison of units: in a run's folder, or as one page.</summary>
internal static class CompareUnitsJob
{
    public const string Name = "compare-units";

    /// <param name="comparison">What is stored.</param>
    /// <param name="view">How it is shown.</param>
    /// <param name="workspace">Takes a new folder, unless the user chose a place.</param>
    /// <param name="chosen">A folder, or a file whose name ends in .html.</param>
    /// <param name="inputs">The files that the units were read from.</param>
    /// <returns>The report's path.</returns>
    /// <exception cref="InputException">Writing there would displace an input, or replace a file of another kind.</exception>
    public static string Save(UnitComparison comparison, PerformanceView view, Workspace workspace, string? chosen, IReadOnlyList<string> inputs)
    {
        if (chosen?.EndsWith(".html", StringComparison.OrdinalIgnoreCase) == true)
        {
            OutputKind.UnitComparison.RequireWritable(chosen, inputs);
            RankingReport.Of(comparison, view).Save(chosen);
            return chosen;
        }

        RunFolder folder = new Destination(workspace, chosen, inputs).Begin(Name);
        OutputFile.WriteText(folder.Comparison, RankingJson.Of(comparison, view).ToJsonString(RecordJson.Options) + "\n");
        RankingReport.Of(comparison, view).Save(folder.Report);
        return folder.Report;
    }
}
