using HilBench.Bench.Plans;
using HilBench.Files;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Plans;

/// <summary>A plan fits itself to the unit. Each test judges that by the virtual rig's true state, which the plan cannot see.</summary>
public sealed class LearningTests
{
    private const string LargeSteps = "steps = [{ type = 'acceleration', low = '25 %', high = '100 %', hold = '1 s', repeats = 2 }]";

    [Test]
    public void A_level_under_idle_is_raised_to_where_the_tachometer_hears()
    {
        using var rig = VirtualBench.WithHabits("esc_deadband = '12 %'\ntachometer_deaf_below = '1000 rpm'");
        double slowest = double.PositiveInfinity;
        rig.Bench.Ticked = _ => slowest = rig.Bench.Phase == Phase.Staircase ? Math.Min(slowest, rig.World.Units[0].Motor.SpeedRadPerS) : slowest;

        (RunSummary summary, RunLog log) = rig.Run(Parse("steps = [{ type = 'staircase', from = '5 %', to = '50 %', levels = 4, hold = '1 s' }]"));

        Assert.That(Rpm.From(slowest), Is.InRange(1150, 2000));
        Assert.That(log.Number(InfoKeys.IdleThrottle), Is.InRange(0.22, 0.32));
        Assert.That(summary.Notes, Has.One.Contains("Lower levels were raised"));
    }

    [Test]
    public void A_hold_lasts_until_the_rotor_has_settled_unless_max_hold_ends_it([Values] bool isBounded)
    {
        using var rig = VirtualBench.WithHabits("esc_brakes = false");
        double lastSpeed = 0;
        rig.Bench.Ticked = _ => lastSpeed = rig.Bench.Phase == Phase.Staircase ? rig.World.Units[0].Motor.SpeedRadPerS : lastSpeed;
        string bound = isBounded ? ", max_hold = '1.5 s'" : "";

        RunSummary summary = rig.Run(Parse($"steps = [{{ type = 'staircase', from = '80 %', to = '30 %', levels = 2, hold = '1 s'{bound} }}]")).Summary;

        // At 30 % of 24.2 V, a 410 Kv motor turns a little under 312 rad/s.
        Assert.That(lastSpeed, isBounded ? Is.GreaterThan(340) : Is.InRange(290, 312));
        Assert.That(summary.Warnings.Any(warning => warning.Contains("max_hold", StringComparison.Ordinal)), Is.EqualTo(isBounded));
    }

    [Test]
    public void Large_steps_use_most_of_the_current_limit_and_never_pass_it_even_with_no_staircase_before_them()
    {
        using var rig = VirtualBench.WithHabits("esc_limits_current = false");
        (double lowestA, double highestA) = (0, 0);
        rig.World.Add(new EachStep(_ => (lowestA, highestA) =
            (Math.Min(lowestA, rig.World.Units[0].Motor.SupplyCurrentA), Math.Max(highestA, rig.World.Units[0].Motor.SupplyCurrentA))));

        RunSummary summary = rig.Run(Parse(LargeSteps)).Summary;

        Assert.That(summary.Stopped, Is.False);
        Assert.That(highestA, Is.InRange(17, 25));
        Assert.That(lowestA, Is.InRange(-25, -12));
        Assert.That(summary.Notes, Has.One.Contains("slowed"));
    }

    [Test]
    public void Large_steps_stay_within_the_voltage_limits_of_a_soft_supply()
    {
        using var rig = VirtualBench.WithHabits(
            "esc_limits_current = false", ("\"60 mohm\"", "\"300 mohm\""), ("\"25 A\"", "\"35 A\""), ("\"27 V\"", "\"26 V\""));

        Assert.That(rig.Run(Parse(LargeSteps)).Summary.Trip, Is.Null);
    }

    [Test]
    public void An_esc_that_limits_its_own_current_gets_true_steps()
    {
        using var rig = VirtualBench.Open();

        (RunSummary summary, RunLog log) = rig.Run();

        Recording unit = log.Recordings()[0];
        PhaseSpan steps = unit.Phases.Single(span => span.Phase == Phase.Acceleration);
        IEnumerable<double> throttles = unit[Signal.Throttle].Values
            .Where((_, i) => unit[Signal.Throttle].TimeS[i] > steps.StartS && unit[Signal.Throttle].TimeS[i] < steps.EndS);
        Assert.That(throttles.Distinct(), Is.EquivalentTo(new[] { 0.3, 1 }).Using<double, double>((a, b) => Math.Abs(a - b) < 1e-6));
        Assert.That(summary.Warnings.Concat(summary.Notes), Is.Empty);
    }

    [Test]
    public void A_baselines_shaping_saves_the_trials_unless_the_limit_was_lowered([Values(25, 30)] double baselineLimitA)
    {
        using var rig = VirtualBench.Open();

        RunLog log = rig.Run(new PlanRun(PlanFile.Shipped("check"), rig.Bench, 0, new StepShaping(0, 0, baselineLimitA))).Log;

        // The first probe is the search for idle.
        Assert.That(log.Phases().Count(span => span.Phase == Phase.Probe), Is.EqualTo(baselineLimitA == 25 ? 1 : 2));
    }

    [Test]
    public void Trials_on_an_esc_that_has_derated_do_not_let_it_surge_when_it_is_cool()
    {
        using var hot = VirtualBench.WithHabits("esc_limits_current = false\nesc_saturation = '87 %'\nesc_derates_after = '20 s'");
        using var cool = VirtualBench.WithHabits("esc_limits_current = false\nesc_saturation = '87 %'");
        StepShaping shaping = hot.Run().Log.Recordings()[0].StepShaping;

        Assert.That(cool.Run(new PlanRun(PlanFile.Shipped("check"), cool.Bench, 0, shaping)).Summary.Trip, Is.Null);
    }

    private static Plan Parse(string text) => PlanFile.Parse(text, "plan.toml");
}
