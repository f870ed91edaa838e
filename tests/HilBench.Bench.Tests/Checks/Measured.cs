using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Checks;

/// <summary>A virtual unit after the shipped check's plan.</summary>
internal sealed record Measured(FitResult Fit, RunSummary Summary)
{
    public static Measured Sound { get; } = Of(1);

    public CalibrationRecord Record => Fit.Record;

    public static Measured Of(
        int seed, Func<UnitTruth, UnitTruth> change = null, RigSpec rig = null, string name = "unit", string plan = "check", params string[] faults)
    {
        var options = new VirtualOptions { Seed = seed, Unit = change, Faults = [.. faults.Select(Fault.Parse)] };
        using var bench = new VirtualBench(rig ?? VirtualBench.Rig(), options);
        (RunSummary summary, RunLog log) = bench.Run(PlanFile.Shipped(plan));
        return new Measured(Calibrator.Fit(log.Recordings(), new FitOptions { UnitName = name, EquilibriumSpeedRadPerS = 607.4 }), summary);
    }

    public Trial Trial(Measured baseline) => Trial(baseline.Record);

    public Trial Trial(CalibrationRecord baseline)
    {
        (UnitVerdict unit, IReadOnlyList<CheckItem> items, IReadOnlyList<Cause> causes) =
            new UnitJudge(Fit, Summary, baseline, CheckSettings.Default.Limits, null).Judge();
        return new Trial(unit.Name, unit, items, causes);
    }

    public (UnitVerdict Unit, IReadOnlyList<CheckItem> Items, IReadOnlyList<Cause> Causes) Against(Measured baseline, params string[] skipped) =>
        new UnitJudge(Fit, Summary, baseline.Record, CheckSettings.Of(PlanFile.Shipped("check").Check, skipped).Limits, null).Judge();
}
