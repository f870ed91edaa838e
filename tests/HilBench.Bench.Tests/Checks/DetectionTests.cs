using HilBench.Verdicts.Checks;

namespace HilBench.Bench.Tests.Checks;

/// <summary>Small batches of the campaigns check-healthy and check-faults.</summary>
internal sealed class DetectionTests
{
    private static readonly CheckTrials Trials = new(baselines: 3);

    [Test]
    public void A_sound_unit_passes_whatever_its_battery_and_its_baselines()
    {
        Trial[] trials = Trials.RunMany(1, 12);

        Assert.That(trials.Where(trial => trial.Unit.Verdict != Verdict.Pass), Is.Empty);
        Assert.That(trials.Min(trial => trial.CellRiseV), Is.LessThan(-0.3));
        Assert.That(trials.Max(trial => trial.CellRiseV), Is.GreaterThan(0.3));
    }

    [TestCase("chipped-propeller=0.05")]
    [TestCase("chipped-propeller=0.3")]
    [TestCase("worn-bearing=0.1")]
    [TestCase("worn-bearing=1")]
    [TestCase("slow-servo=0.2")]
    [TestCase("reversed-rotor")]
    [TestCase("wrong-propeller")]
    [TestCase("servo-backlash")]
    [TestCase("weak-battery")]
    [TestCase("drifted-cell")]
    public void A_defect_is_not_cleared_to_fly_and_is_named_alone(string fault)
    {
        foreach (Trial trial in Trials.RunMany(100, 2, fault))
        {
            // A weak battery that is also nearly empty sags below the rig's limit.
            Assert.That(
                trial.Unit.Verdict, fault == "weak-battery" ? Is.AnyOf(Verdict.Fail, Verdict.Aborted) : Is.EqualTo(Verdict.Fail), $"{trial}");
            Assert.That(trial.Causes.Select(cause => cause.Name), Is.EqualTo(new[] { fault.Split('=')[0] }), $"{trial}");
        }
    }

    [Test]
    public void Two_defects_are_both_named_even_where_their_effects_on_power_cancel() => Assert.That(
        Trials.Run(7, "chipped-propeller=0.15", "worn-bearing=0.08").Causes.Select(cause => cause.Name),
        Is.EqualTo(new[] { "chipped-propeller", "worn-bearing" }));

    [Test]
    public void A_noisy_link_fails()
    {
        Trial trial = Trials.Run(8, "noisy-link");

        Assert.That((trial.Unit.Verdict, trial.FirstCause), Is.EqualTo((Verdict.Fail, "poor-link")), $"{trial}");
    }

    [Test]
    public void A_run_that_trips_is_aborted_and_passes_nothing()
    {
        Trial trial = Trials.Run(9, "jammed-rotor=25");

        Assert.That(trial.Unit.Verdict, Is.EqualTo(Verdict.Aborted));
        Assert.That(trial.Items.Select(item => item.Status), Is.All.EqualTo(Status.Inconclusive));
    }
}
