using CsCheck;
using HilBench.Bench.Plans;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Verdicts.Checks;

namespace HilBench.Bench.Tests.Checks;

internal sealed class JudgementTests
{
    private const string Steps = "[[steps]]\ntype = \"tare\"\nduration = \"1 s\"\n";
    private static readonly Limit Band = new(0.02, 0.04);

    [TestCase(0.01, 0.001, "pass")]
    [TestCase(-0.03, 0.001, "marginal")]
    [TestCase(0.039, 0.005, "marginal")]
    [TestCase(-0.05, 0.001, "fail")]
    [TestCase(0.2, 0.1, "fail")]
    [TestCase(0, 0.05, "inconclusive")]
    [TestCase(0.05, 0.04, "inconclusive")]
    [TestCase(double.NaN, 0.001, "inconclusive")]
    public void A_change_is_judged_with_its_noise(double change, double noise, string expected) =>
        Assert.That(Judge(Gauge.Thrust, change, noise).Status.Word(), Is.EqualTo(expected));

    [Test]
    public void A_faster_servo_is_no_fault() => Assert.That(Judge(Gauge.ServoRate, 0.5, 0.01).Status, Is.EqualTo(Status.Pass));

    [Test]
    public void Nothing_passes_cleanly_whose_interval_reaches_the_fail_limit_and_nothing_beyond_that_limit_passes() =>
        Gen.Select(Gen.Double[-0.1, 0.1], Gen.Double[0, 0.1]).Check(drawn =>
        {
            (double change, double noise) = drawn;
            Status status = Judge(Gauge.Thrust, change, noise).Status;
            Assert.That(status == Status.Pass && Math.Abs(change) + noise > 0.0401, Is.False);
            Assert.That(status.ToVerdict() == Verdict.Pass && Math.Abs(change) > 0.0401, Is.False);
        });

    [Test]
    public void A_noisy_baseline_is_blamed_for_the_doubt() => Assert.That(
        CheckItem.Judge("unit", Gauge.Thrust, Band, Estimate.Around(1, 0.001), Estimate.Around(1, 0.1)).Note, Does.Contain("baseline"));

    [Test]
    public void The_shipped_plan_takes_under_a_minute_with_a_real_ESCs_start_and_checks_everything()
    {
        Assert.That(PlanFile.Shipped("check").DurationS + 3, Is.LessThan(55));
        Assert.That(CheckSettings.Default.Limits.Keys, Is.EquivalentTo(Gauge.All.Select(gauge => gauge.Key)));
    }

    [Test]
    public void A_plan_changes_the_limits_that_it_names_and_keeps_the_others()
    {
        IReadOnlyDictionary<string, Limit> limits =
            Read("[check.limits]\ndrag = \"off\"\ndead_time = { marginal = \"1 ms\", fail = \"0.5 s\" }").Limits;

        Assert.That(limits["dead_time"], Is.EqualTo(new Limit(0.001, 0.5)));
        Assert.That(limits.ContainsKey("drag"), Is.False);
        Assert.That(limits["thrust"].Fail, Is.EqualTo(0.035).Within(1e-12));
    }

    [TestCase("[check.limits]\nthurst = \"off\"", "plan.toml:5: unknown key \"thurst\"")]
    [TestCase("[check.limits]\nthrust = \"3 %\"", "plan.toml:5: thrust must be \"off\" or two limits")]
    [TestCase("[check.limits]\nthrust = { marginal = \"5 %\", fail = \"3 %\" }", "not below its fail limit")]
    [TestCase("[check.limits]\nthrust = { fail = \"3 %\" }", "missing key \"marginal\"")]
    [TestCase("[check.limits]\ndead_time = { marginal = \"1 %\", fail = \"3 %\" }", "not a unit of time")]
    [TestCase("[check.mission]\nsamples = 1000000", "from 1 to 1000")]
    [TestCase("[check.mission]\ntrajectories = []", "must name from 1")]
    [TestCase("[check]\nlimit = 1", "Did you mean \"limits\"")]
    public void A_mistake_in_the_limits_is_named(string text, string message) =>
        Assert.That(() => Read(text), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void A_check_of_nothing_is_refused() => Assert.That(
        () => CheckSettings.Of(PlanFile.Shipped("check").Check, [.. Gauge.All.Select(gauge => gauge.Key)]),
        Throws.TypeOf<InputException>().With.Message.Contains("could never fail"));

    // The changes of thrust, drag, inertia and power. NaN is not measured.
    [TestCase(-0.06, 0.03, 0, 0.03, "chipped-propeller")]
    [TestCase(-0.06, double.NaN, -0.02, -0.02, "chipped-propeller")]
    [TestCase(0.2, 0.3, 0.3, 0.27, "wrong-propeller")]
    [TestCase(0, 0, 0.2, 0, "wrong-propeller")]
    [TestCase(-0.06, -0.06, 0, -0.055, "wrong-propeller")]
    [TestCase(0.06, 0, 0, 0, "drifted-cell")]
    [TestCase(0, 0.12, 0.12, 0, "drifted-cell")]
    [TestCase(0, double.NaN, 0, 0.1, "worn-bearing")]
    [TestCase(double.NaN, double.NaN, 0.01, 0.1, "worn-bearing")]
    [TestCase(double.NaN, double.NaN, -0.08, -0.08, "chipped-propeller")]
    [TestCase(0, 0, 0, -0.1, "current-sensor")]
    public void Patterns_that_the_virtual_rig_never_makes_are_read_by_their_physics(
        double thrust, double drag, double inertia, double power, string cause)
    {
        var changes = new Dictionary<Gauge, double>
        {
            [Gauge.Thrust] = thrust,
            [Gauge.Drag] = drag,
            [Gauge.Inertia] = inertia,
            [Gauge.HoverPower] = power,
        };

        Assert.That(Causes(changes).FirstOrDefault(), Is.EqualTo(cause));
    }

    [Test]
    public void Thrust_that_turns_round_alone_is_a_propeller_of_the_other_hand() =>
        Assert.That(Causes(new() { [Gauge.ThrustDirection] = -2 }), Is.EqualTo(new[] { "wrong-propeller" }));

    [Test]
    public void A_sluggish_motor_with_the_same_propeller_points_at_the_ESC() =>
        Assert.That(Causes(new() { [Gauge.AccelerationDown] = -0.6 }), Is.EqualTo(new[] { "esc-settings" }));

    [Test]
    public void Where_nothing_changed_there_is_no_cause() => Assert.That(Causes([]), Is.Empty);

    private static string[] Causes(Dictionary<Gauge, double> changes)
    {
        CheckItem[] items =
            [.. Gauge.All.Select(gauge => Judge(gauge, changes.GetValueOrDefault(gauge), 0, CheckSettings.Default.Limits[gauge.Key]))];
        return [.. new Diagnosis(items, LoadChanges.Of(items, airAllowedFor: true), null).Causes().Select(cause => cause.Name)];
    }

    private static CheckItem Judge(Gauge gauge, double change, double noise, Limit limit = null) =>
        CheckItem.Judge("unit", gauge, limit ?? Band, Estimate.Around(1 + change, noise), Estimate.Around(1, 0));

    private static CheckSettings Read(string text) => CheckSettings.Of(PlanFile.Parse(Steps + text, "plan.toml").Check);
}
