using HilBench.Bench.Plans;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>One check, judged.</summary>
internal sealed record Trial(string Which, UnitVerdict Unit, IReadOnlyList<CheckItem> Items, IReadOnlyList<Cause> Causes)
{
    public string FirstCause => Causes.Count > 0 ? Causes[0].Name : "none";

    /// <summary>Today's open-circuit volts a cell, less the baseline's.</summary>
    public double CellRiseV { get; init; }

    public override string ToString() =>
        $"{Which}: {Unit.Verdict.Word()}, {FirstCause}. {Unit.Stop}"
        + string.Join("; ", Items.Where(item => item.Status > Status.Pass && Unit.Stop is null)
            .Select(item => $"{item.Evidence} {item.Status.Word()} {item.Note}"));
}

/// <summary>
/// Seeded checks with the shipped plans. Every run, a baseline's too, has noise of its own and a battery drawn evenly from
/// 3.55 to 4.2 V a cell. The checks take turns with the baselines.
/// </summary>
/// <param name="baselines">How many calibrations to make.</param>
/// <param name="scattered">Each baseline is of another unit, of 5 to 20 inches. Otherwise all are of the shipped virtual rig's.</param>
internal sealed class CheckTrials(int baselines, bool scattered = false)
{
    private const int FirstBaselineSeed = 1_000_000;

    private readonly Lazy<CalibrationRecord>[] records = [.. Enumerable.Range(0, baselines).Select(index => new Lazy<CalibrationRecord>(() =>
        Measure(Unit(index, scattered), FirstBaselineSeed + index, "calibrate", []).Fit.Record))];

    public Trial Run(int seed, params string[] faults)
    {
        int index = seed % records.Length;
        UnitTruth unit = Unit(index, scattered);
        (FitResult fit, RunSummary summary) = Measure(unit, seed, CheckSettings.ShippedPlan, faults);
        (UnitVerdict verdict, IReadOnlyList<CheckItem> items, IReadOnlyList<Cause> causes) =
            new UnitJudge(fit, summary, records[index].Value, CheckSettings.Default.Limits, unit?.HoverSpeedRadPerS).Judge();
        double rise = CellV(seed) - CellV(FirstBaselineSeed + index);
        return new Trial($"seed {seed}, {rise:+0.00;-0.00} V a cell", verdict, items, causes) { CellRiseV = rise };
    }

    public Trial[] RunMany(int firstSeed, int count, params string[] faults) =>
        [.. Enumerable.Range(firstSeed, count).AsParallel().AsOrdered().Select(seed => Run(seed, faults))];

    // Multiples of the golden ratio fill the range evenly, however few are taken.
    private static double CellV(int seed) => double.Lerp(3.55, 4.2, seed * 0.6180339887498949 % 1);

    private static UnitTruth Unit(int index, bool scattered) => scattered ? UnitTruth.ForPropeller(0.0254 * (5 + (index * 7 % 16)), index) : null;

    private static (FitResult Fit, RunSummary Summary) Measure(UnitTruth unit, int seed, string plan, string[] faults)
    {
        UnitTruth Charged(UnitTruth truth) => truth with { BatteryV = Math.Round(truth.BatteryV / 3.95) * CellV(seed) };
        using VirtualBench bench = unit is null
            ? new VirtualBench(VirtualBench.Rig(), new VirtualOptions { Seed = seed, Faults = [.. faults.Select(Fault.Parse)], Unit = Charged })
            : VirtualBench.For(faults.Select(Fault.Parse)
                .Aggregate(Charged(unit), (truth, fault) => Defects.ByName[fault.Name].Apply(truth, fault.Value)), seed);
        (RunSummary summary, RunLog log) = bench.Run(PlanFile.Shipped(plan));
        var options = new FitOptions { UnitName = "unit", EquilibriumSpeedRadPerS = bench.World.Units[0].Truth.HoverSpeedRadPerS };
        return (Calibrator.Fit(log.Recordings(), options), summary);
    }
}
