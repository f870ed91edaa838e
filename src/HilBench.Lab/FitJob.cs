using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab.Checks;
using HilBench.Logs.Import.Px4;
using HilBench.Logs.Import.Tables;
using HilBench.Logs.RunLogs;
using HilBench.Reports;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab;

/// <summary>Stores a fit of logs that were recorded earlier.</summary>
internal static class FitJob
{
    public const string Name = "fit";

    /// <summary>Where a fit is to go. It may join its own log in a folder that has no record yet, as that displaces nothing.</summary>
    /// <returns>What makes the folder, once the fit has succeeded.</returns>
    /// <exception cref="InputException">The chosen folder holds a run that is among the logs.</exception>
    public static Func<RunFolder> Folder(Workspace workspace, string? chosen, IReadOnlyList<string> logs)
    {
        if (chosen is not null && new RunFolder(chosen) is var folder && logs.Any(log => FilePath.AreSame(log, folder.Log))
            && !new[] { folder.Calibration, folder.Check, folder.Report }.Any(Path.Exists))
        {
            return () => folder;
        }

        var destination = new Destination(workspace, chosen, logs);
        return () => destination.Begin(Name);
    }

    public static void Save(FitResult fit, IEnumerable<string> logs, RunFolder folder, PerformanceView view)
    {
        // Fitting the log of a failed check again must not make a clean record of it.
        fit.Record.CheckVerdict = logs.Where(IsRunLog).Max(VerdictOf)?.Word();
        fit.Record.Save(folder.Calibration);
        var page = new ReportPage($"Calibration of {fit.Record.UnitName}", Provenance.OfRig(fit.Record.IsVirtual));
        CalibrationReport.AddTo(page, fit, view);
        page.Save(folder.Report);
    }

    private static bool IsRunLog(string path)
    {
        using FileStream file = InputFile.Open(path, long.MaxValue);
        byte[] start = TextEncodings.StartOf(file);
        return start.AsSpan().StartsWith(ULog.Magic) && !ULogFile.IsForeign(start);
    }

    private static Verdict? VerdictOf(string path)
    {
        RunLog log = RunLog.Read(path);
        try
        {
            return log.Info(InfoKeys.Job) == CheckJob.Name ? CheckLog.Read(log, CalibrateJob.Fit(log))?.Unit.Verdict : null;
        }
        catch (InputException)
        {
            // Its header is damaged, so how the check went cannot be told.
            return Verdict.Inconclusive;
        }
    }
}
