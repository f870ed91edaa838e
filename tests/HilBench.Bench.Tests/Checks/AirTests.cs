using HilBench.Bench.Rigs;
using HilBench.Verdicts.Checks;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Checks;

/// <summary>Checks whose air was not given. Each rig file holds a constant air_density, which must not count.</summary>
internal sealed class AirTests
{
    private const string TorqueCell = "torque_scale = \"4.6e-7 N m\"", ThrustCell = "thrust_scale = \"2.3e-5 N\"";

    private static readonly Dictionary<int, RigSpec> Rigs = new()
    {
        [2] = VirtualBench.Rig() with { AirDensityKgM3 = 1.225 },
        [1] = VirtualBench.Rig("virtual", (TorqueCell, "")) with { AirDensityKgM3 = 1.225 },
        [0] = VirtualBench.Rig("virtual", (TorqueCell, ""), (ThrustCell, ""), ("cell_rate = \"80 Hz\"", "")) with { AirDensityKgM3 = 1.225 },
    };

    private static readonly Dictionary<int, Measured> Baselines = Rigs.ToDictionary(rig => rig.Key, rig => Measured.Of(1, rig: rig.Value));

    // Cells on the rig; the air's density over the baseline's; the shares of thrust and of drag that a chip took.
    [TestCase(2, 1.04, 0.055, 0.0275, "fail", "chipped-propeller")]
    [TestCase(2, 1.06, 0.055, 0, "fail", "chipped-propeller")]
    [TestCase(2, 0.95, 0, 0, "pass", "none")]
    [TestCase(2, 1.08, 0, 0, "pass", "air-density")]
    [TestCase(2, 0.85, 0, 0, "inconclusive", "air-density")]
    [TestCase(1, 1.04, 0.055, 0.0275, "inconclusive", "none")]
    [TestCase(1, 1.06, 0.055, 0, "fail", "chipped-propeller")]
    [TestCase(1, 0.93, 0, 0, "pass", "none")]
    [TestCase(0, 0.95, 0, 0, "pass", "air-density")]
    [TestCase(0, 1.09, 0, 0, "inconclusive", "air-density")]
    public void Air_neither_hides_a_chip_nor_fails_a_sound_unit(
        int cells, double air, double thrustLost, double dragLost, string verdict, string cause)
    {
        UnitTruth Today(UnitTruth unit) => InAir(unit, air) with
        {
            ThrustCoefficient = unit.ThrustCoefficient * (1 - thrustLost),
            DragCoefficient = unit.DragCoefficient * (1 - dragLost),
        };

        Trial trial = Measured.Of(2, Today, Rigs[cells]).Trial(Baselines[cells]);

        Assert.That((trial.Unit.Verdict.Word(), trial.FirstCause), Is.EqualTo((verdict, cause)), $"{trial}");
        Assert.That(trial.Unit.Notes, Has.One.StartsWith("The air's density was not given"));
    }

    [Test]
    public void Thin_air_does_not_hide_a_worn_bearing([Values(0, 1, 2)] int cells)
    {
        Trial trial = Measured.Of(3, unit => InAir(unit, 0.93), Rigs[cells], faults: "worn-bearing=0.1").Trial(Baselines[cells]);

        Assert.That((trial.Unit.Verdict, trial.FirstCause), Is.EqualTo((Verdict.Fail, "worn-bearing")), $"{trial}");
    }

    [Test]
    public void A_torque_cell_that_reads_high_is_not_taken_for_dense_air_and_a_chip()
    {
        CheckItem[] plain = [.. Measured.Sound.Against(Measured.Sound).Items.Select(item => item.Name == "thrust"
            ? item with { Change = -0.107, Status = Status.Fail }
            : item)];

        IReadOnlyList<Cause> causes = new Diagnosis(plain, new LoadChanges(0, Math.Log(1.12), Math.Log(1.12), 0, false), null).Causes();

        Assert.That(causes.Select(cause => cause.Name), Is.EqualTo(new[] { "drifted-cell" }));
    }

    private static UnitTruth InAir(UnitTruth unit, double share) => unit with { Rotor = unit.Rotor with { AirDensityKgM3 = 1.225 * share } };
}
