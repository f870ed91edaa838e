using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab.Points;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Reports;
using HilBench.Reports.Autopilots;
using HilBench.Reports.Checks;
using HilBench.Reports.Flights;
using HilBench.Reports.Pages;
using HilBench.Reports.Runs;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab;

/// <summary>Puts a report together from run logs alone, so that any run's report can be made again.</summary>
internal static class RunPages
{
    public static ReportPage Of(IEnumerable<RunLog> logs, PerformanceView? view = null) =>
        Of([.. logs.Select(log => (log, CalibrateJob.Fit(log)))], view);

    /// <param name="runs">Each log with its fit, where it has one.</param>
    /// <param name="view">The unit of thrust, and any vehicle to estimate hover for.</param>
    public static ReportPage Of(IReadOnlyList<(RunLog Log, FitResult? Fit)> runs, PerformanceView? view = null)
    {
        if (runs.Select(run => CheckLog.Read(run.Log, run.Fit)).FirstOrDefault() is { } check)
        {
            return OfCheck(check.WithRestOfRig(), [check], runs.Select(run => run.Log).FirstOrDefault(IsFlight));
        }

        IEnumerable<string> parts = runs.Select(run =>
            run.Fit is { } fit ? $"calibration of {fit.Record.UnitName}"
            : IsFlight(run.Log) || AutopilotLog.IsIn(run.Log) ? "flight"
            : $"{run.Log.Info(InfoKeys.Job)} run");
        ReportPage page = RunReport.Begin($"HilBench: {string.Join(", and ", parts)}", [.. runs.Select(run => run.Log)]);
        foreach ((RunLog log, FitResult? fit) in runs)
        {
            if (IsAboutItsCourse(log))
            {
                RunReport.AddTo(page, log);
            }

            if (fit is not null)
            {
                CalibrationReport.AddTo(page, fit, view);
            }

            HandPointTable.AddTo(page, HandPoint.In(log));
            if (IsFlight(log))
            {
                FlightReport.AddTo(page, log);
            }

            if (AutopilotLog.IsIn(log))
            {
                AutopilotReport.AddTo(page, log);
            }
        }

        foreach ((RunLog log, _) in runs.Where(run => !IsAboutItsCourse(run.Log)))
        {
            RunReport.AddTo(page, log);
        }

        return page;
    }

    /// <param name="outcome">Of the whole rig.</param>
    /// <param name="units">Those whose curves and runs are shown. None where the rig could not be reached.</param>
    /// <param name="flight">The log of the closing flight in the loop, if there was one.</param>
    public static ReportPage OfCheck(CheckOutcome outcome, IReadOnlyList<CheckLog> units, RunLog? flight)
    {
        var page = new ReportPage(
            $"HilBench: check of {string.Join(", ", outcome.Units.Select(unit => unit.Name))}", Provenance.OfRig(outcome.Virtual));
        CheckReport.AddTo(page, outcome, [.. units.Select(unit => unit.Pair)], flightFollows: flight is not null);
        if (flight is not null)
        {
            FlightReport.AddTo(page, flight);
        }

        foreach (RunLog log in units.Select(unit => unit.Log).Append(flight).OfType<RunLog>())
        {
            RunReport.AddTo(page, log);
        }

        return page;
    }

    /// <summary>Writes a run's files. If a full disk stopped the run, failing to write them too must not hide that stop.</summary>
    public static void SaveAfter(RunSummary? summary, Action save)
    {
        try
        {
            save();
        }
        catch (InputException) when (summary?.Trip?.Cause == TripCause.LogFailure)
        {
        }
    }

    // Whoever ran an endurance test or a replay opens the report for the plots against time.
    private static bool IsAboutItsCourse(RunLog log)
    {
        Phase[] phases = [.. log.Phases().Select(span => span.Phase)];
        return phases.Any(phase => phase is Phase.Hold or Phase.Replay) && !phases.Contains(Phase.Staircase);
    }

    private static bool IsFlight(RunLog log) => log.Tables.Any(table => table.Topic.Name == FlightLog.Tracking.Name);
}
