using System.Globalization;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Reports;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab;

/// <param name="Summary">How the run ended.</param>
/// <param name="Log">Its log.</param>
/// <param name="Fit">Null where the run stopped before anything was recorded.</param>
/// <param name="Folder">Where it lies.</param>
internal sealed record CalibrateResult(RunSummary Summary, RunLog Log, FitResult? Fit, RunFolder Folder);

/// <summary>Takes each unit through a plan, fits its log, and writes the record and the report.</summary>
internal static class CalibrateJob
{
    public const string Name = "calibrate";

    /// <param name="session">With a job confirmed.</param>
    /// <param name="arms">In the order of their turns.</param>
    /// <param name="plan">What each is taken through.</param>
    /// <param name="folder">Holds no run yet.</param>
    /// <param name="subfolders">Each unit gets one of its name. By default, where there are several.</param>
    /// <param name="view">How the reports show the unit's performance.</param>
    /// <returns>One for each unit whose turn came.</returns>
    public static List<CalibrateResult> Run(
        RigSession session, IReadOnlyList<int> arms, Plan plan, RunFolder folder, bool? subfolders = null, PerformanceView? view = null) =>
        session.EachUnit(arms, arm =>
        {
            string unit = session.Rig.Arms[arm].Name;
            RunFolder own = subfolders ?? arms.Count > 1 ? folder.BeginUnit(unit) : folder;
            CalibrateResult result = Measure(session, $"Calibrating {unit}", arm, plan, own, Header(Name, session.Rig, arm, plan));
            RunPages.SaveAfter(result.Summary, () =>
            {
                result.Fit?.Record.Save(own.Calibration);
                RunPages.Of([(result.Log, result.Fit)], view).Save(own.Report);
            });
            return result;
        });

    /// <summary>Runs a plan into the folder's log, and fits it. It writes nothing else.</summary>
    public static CalibrateResult Measure(
        RigSession session, string label, int arm, Plan plan, RunFolder folder, IReadOnlyDictionary<string, string> header,
        StepShaping? shaping = null)
    {
        (RunSummary summary, RunLog log) = session.Run(label, new PlanRun(plan, session.Bench, arm, shaping), folder, folder.Log, header);
        return new CalibrateResult(summary, log, Fit(log), folder);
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
