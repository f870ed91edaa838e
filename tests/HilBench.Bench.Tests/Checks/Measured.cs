using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Checks;

/// <summary>A virtual unit after the shipped check's plan.</summary>
internal sealed record Measured(FitResult Fit, RunSummary Summary)
{
    public static Measured Sound { get; } = Of(1);

    public CalibrationRecord Record => Fit.Record;

    public static Measured Of(int seed, Func<UnitTruth, UnitTruth> change = null, RigSpec rig = null, string name = "unit")
    {
        using var bench = new VirtualBench(rig ?? VirtualBench.Rig(), new VirtualOptions { Seed = seed, Unit = change });
        (RunSummary summary, RunLog log) = bench.Run(PlanFile.Shipped("check"));
        return new Measured(Calibrator.Fit(log.Recordings(), new FitOptions { UnitName = name, EquilibriumSpeedRadPerS = 607.4 }), summary);
    }

    public (UnitVerdict Unit, IReadOnlyList<CheckItem> Items, IReadOnlyList<Cause> Causes) Against(Measured baseline, params string[] skipped) =>
        new UnitJudge(Fit, Summary, baseline.Record, CheckSettings.Of(PlanFile.Shipped("check").Check, skipped).Limits, null).Judge();
}
