using HilBench.Files;

namespace HilBench.Lab.Checks;

/// <summary>Where runs are kept: a folder for each calibration, and one for each unit with its checks and its baseline.</summary>
internal sealed class Workspace(string path)
{
    public const string BaselineName = "baseline.json";

    /// <summary>How deep runs are looked for: workspace/unit/run for checks, and workspace/run/unit for a calibration of several units.</summary>
    public const int Depth = 2;

    public string Path => path;

    public string HistoryPage => System.IO.Path.Combine(path, "history.html");

    public RunFolder OfUnit(string unit) => new(System.IO.Path.Combine(path, UserText.FileName(unit)));

    public string BaselineOf(string unit) => OfUnit(unit).File(BaselineName);

    public RunFolder NewCheck(string unit) => RunFolder.ClaimIn(OfUnit(unit).Path, CheckJob.Name);

    /// <summary>Copies the record and the report of a calibration that was written elsewhere, for the history and the page to find.</summary>
    /// <returns>A warning if that failed. The run itself is whole, so it is no error.</returns>
    public string? Enlist(RunFolder run, string job)
    {
        try
        {
            if (File.Exists(run.Calibration) && FilePath.DepthIn(path, run.Path) is not (> 0 and <= Depth))
            {
                run.CopyTo(RunFolder.NewIn(path, job), run.Calibration, run.Report);
            }

            return null;
        }
        catch (InputException error)
        {
            return $"hilbench history will not list this run. {error.Message}";
        }
    }
}
