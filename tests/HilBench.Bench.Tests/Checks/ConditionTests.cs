using HilBench.Bench.Rigs;
using HilBench.Identification;
using HilBench.Verdicts.Checks;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Checks;

internal sealed class ConditionTests
{
    [Test]
    public void Thin_air_passes_where_both_densities_are_given_and_is_suspected_where_they_are_not()
    {
        static UnitTruth OnAMountain(UnitTruth unit) =>
            unit with { ThrustCoefficient = unit.ThrustCoefficient * 0.85, DragCoefficient = unit.DragCoefficient * 0.85 };
        Measured atSea = Measured.Of(2, rig: VirtualBench.Rig() with { TodaysAirKgM3 = 1.2 });
        Measured high = Measured.Of(3, OnAMountain, VirtualBench.Rig() with { TodaysAirKgM3 = 1.02 });

        Assert.That(high.Against(atSea).Items.Where(item => item.Status != Status.Pass), Is.Empty);
        Assert.That(high.Against(Measured.Sound).Unit.Verdict, Is.EqualTo(Verdict.Inconclusive));
        Assert.That(high.Against(Measured.Sound).Causes[0].Name, Is.EqualTo("air-density"));
    }

    [Test]
    public void The_rig_files_density_gives_CT_and_never_counts_as_the_runs_own()
    {
        RigSpec rig = VirtualBench.Rig() with { AirDensityKgM3 = 1.2 };
        CalibrationRecord constant = Measured.Of(2, rig: rig).Record;
        CalibrationRecord given = RecordReader.Parse(Measured.Of(2, rig: rig with { TodaysAirKgM3 = 1.1 }).Record.ToJson().ToJsonString(), "stored");

        Assert.That((constant.Conditions.OwnAirKgM3, given.Conditions.OwnAirKgM3), Is.EqualTo(((double?)null, 1.1)));
        Assert.That(given[Figure.Ct].Value / constant[Figure.Ct].Value, Is.EqualTo(1.2 / 1.1).Within(1e-6));
        Assert.That(new RecordPair(given, constant).DensityRatio, Is.Null);
    }

    [Test]
    public void A_cell_that_one_run_lacks_is_inconclusive_and_one_that_the_rig_never_had_is_unchecked()
    {
        RigSpec rig = VirtualBench.Rig("virtual", ("torque_scale = \"4.6e-7 N m\"", ""));
        Measured without = Measured.Of(4, rig: rig);

        Assert.That(without.Against(Measured.Sound).Unit.Verdict, Is.EqualTo(Verdict.Inconclusive));
        Assert.That(Measured.Sound.Against(without).Unit.Verdict, Is.EqualTo(Verdict.Inconclusive));
        Assert.That(without.Against(without).Items.Where(item => item.Status != Status.Pass).Select(item => (item.Name, item.Status)),
            Is.EqualTo(new[] { ("drag", Status.Skipped) }));
        Assert.That(Measured.Of(5, rig: rig).Against(without, "drag").Unit.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(
            Measured.Of(5, unit => unit with { Reversed = true }, rig).Against(without, "drag").Causes[0].Name, Is.EqualTo("reversed-rotor"));
    }

    [Test]
    public void A_sound_unit_on_a_shaking_bench_is_inconclusive()
    {
        (UnitVerdict unit, IReadOnlyList<CheckItem> items, _) = Measured.Of(6, unit => unit with { Noise = 25 }, Roomy()).Against(Measured.Sound);

        Assert.That(unit.Verdict, Is.EqualTo(Verdict.Inconclusive),
            unit.Stop + string.Join("; ", items.Select(item => $"{item.Evidence} {item.Status}")));
    }

    [Test]
    public void An_ESC_that_gives_less_current_falls_short_of_its_baseline()
    {
        (_, IReadOnlyList<CheckItem> items, IReadOnlyList<Cause> causes) = Measured.Of(7, unit => unit with { EscCurrentLimitA = 13.5 })
            .Against(Measured.Sound);

        Assert.That(items.Single(item => item.Name == "acceleration_up").Status, Is.EqualTo(Status.Fail));
        Assert.That(causes[0].Name, Is.EqualTo("esc-settings"));
    }

    [Test]
    public void Of_three_arms_only_the_one_that_differs_is_flagged()
    {
        CalibrationRecord other = Measured.Of(8, name: "other").Record;
        CalibrationRecord odd = Measured.Of(9, unit => unit with { ThrustCoefficient = 0.94 * unit.ThrustCoefficient }, name: "odd").Record;

        OddUnit flagged = Siblings.Compare([Measured.Sound.Record, odd, other], CheckSettings.Default.Limits).Single();

        Assert.That(flagged.UnitName, Is.EqualTo("odd"));
        Assert.That(flagged.Evidence.Single(), Does.Match(@"^Thrust coefficient -(5\.9|6\.[01]) %"));
        Assert.That(Siblings.Compare([Measured.Sound.Record, other], CheckSettings.Default.Limits), Is.Empty);
        Assert.That(Siblings.Compare([odd], CheckSettings.Default.Limits), Is.Empty);
    }

    private static RigSpec Roomy() => VirtualBench.Rig(
        "virtual", ("\"25 N\"", "\"60 N\""), ("\"25 A\"", "\"30 A\""), ("\"27 V\"", "\"30 V\""), ("\"9800 rpm\"", "\"12000 rpm\""));
}
