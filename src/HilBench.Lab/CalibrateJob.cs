using System.Globalization;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab;

/// <param name="Summary">How the run ended.</param>
/// <param name="Log">Its log.</param>
/// <param name="Fit">Null where the run stopped before anything was recorded.</param>
internal sealed record CalibrateResult(RunSummary Summary, RunLog Log, FitResult? Fit);

/// <summary>Takes one unit through a plan, fits its log, and writes the record and the report.</summary>
internal static class CalibrateJob
{
    public const string Name = "calibrate";

    public static CalibrateResult Run(TestBench bench, int arm, Plan plan, Job job)
    {
        RunFolder folder = job.Folder;
        folder.SetAside(folder.Log, folder.Calibration, folder.Report);
        CalibrateResult result = Measure(bench, arm, plan, job);
        RunPages.SaveAfter(result.Summary, () =>
        {
            result.Fit?.Record.Save(folder.Calibration);
            RunPages.Of([(result.Log, result.Fit)]).Save(folder.Report);
        });
        return result;
    }

    /// <summary>Runs the plan into the folder's log, and fits it. It writes nothing else.</summary>
    public static CalibrateResult Measure(TestBench bench, int arm, Plan plan, Job job)
    {
        (RunSummary summary, RunLog log) = job.Run(bench, new PlanRun(plan, bench, arm), job.Folder.Log, Header(Name, bench.Rig, arm, plan));
        return new CalibrateResult(summary, log, Fit(log));
    }

    /// <summary>What the log of any job that runs a plan must hold for <see cref="Fit"/>.</summary>
    public static Dictionary<string, string> Header(string job, RigSpec rig, int arm, Plan plan)
    {
        var info = new Dictionary<string, string> { [InfoKeys.Job] = job, [InfoKeys.PlanFile] = plan.Text, [InfoKeys.DrivenArm] = $"{arm}" };
        if (rig.Arms[arm].HoverSpeedRadPerS is { } hover)
        {
            info[InfoKeys.EquilibriumSpeed] = hover.ToString("R", CultureInfo.InvariantCulture);
        }

        return info;
    }

    /// <summary>The fit of the unit that a plan's log drove. Null for a log with no plan, or with no readings.</summary>
    public static FitResult? Fit(RunLog log) =>
        log.Number(InfoKeys.DrivenArm) is null || log.Table(Topics.Command) is null ? null : Calibrator.Fit(log.Recordings(), new FitOptions());
}
