using HilBench.Bench.Plans;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Plans;

/// <summary>Holds, ramps, replays and repeats on hobby parts, judged by the virtual rig's true state.</summary>
public sealed class DrivingTests
{
    [TestCase("speed = '3000 rpm'", 3000, 1)]
    [TestCase("speed = '8000 rpm'", 8000, 1)]
    [TestCase("thrust = '300 gf'", 2.942, 2)]
    [TestCase("thrust = '14 N'", 14, 2)]
    public void A_speed_or_a_thrust_is_held_with_no_calibration(string setpoint, double truth, double percent)
    {
        using var rig = VirtualBench.Open("virtual-hobby");
        VirtualMotor motor = rig.World.Units[0].Motor;
        var held = new List<double>();
        rig.Bench.Ticked = _ => held.AddRange(rig.Bench.Phase != Phase.Hold ? [] : [truth > 100 ? Rpm.From(motor.SpeedRadPerS) : motor.ThrustN]);

        RunSummary summary = rig.Run(Parse($"{{ type = 'hold', {setpoint}, duration = '20 s' }}")).Summary;

        Assert.That(summary.Stopped, Is.False);
        Assert.That(held.Count * 0.005, Is.EqualTo(20).Within(0.02));
        Assert.That(held, Is.All.EqualTo(truth).Within(percent).Percent);
    }

    [Test]
    public void A_speed_that_the_unit_cannot_reach_is_said_to_be_out_of_reach()
    {
        using var rig = VirtualBench.Open("virtual-hobby");

        RunSummary summary = rig.Run(Parse("{ type = 'hold', speed = '9300 rpm', duration = '2 s' }")).Summary;

        Assert.That(summary.Warnings, Has.One.StartsWith("9300 rpm was out of the throttle's reach"));
    }

    [Test]
    public void An_endurance_run_ends_on_its_voltage_and_counts_its_charge_and_energy()
    {
        using var rig = VirtualBench.Open("virtual-hobby");
        VirtualMotor motor = rig.World.Units[0].Motor;
        (double mah, double wh, double lastV) = (0, 0, 0);
        rig.World.Add(new EachStep(_ =>
        {
            (mah, wh) = (mah + (motor.SupplyCurrentA / 3600), wh + (motor.SupplyCurrentA * motor.SupplyV / 3.6e6));
            lastV = rig.Bench.Phase == Phase.Hold ? motor.SupplyV : lastV;
        }));

        RunSummary summary = rig.Run(Parse("{ type = 'hold', speed = '7000 rpm', duration = '1 h', until_voltage = '23.7 V' }")).Summary;

        Assert.That((summary.Stopped, lastV), Is.EqualTo((false, 23.7)).Within(0.05));
        Assert.That(summary.Notes, Has.One.Contains("the voltage fell to 23.7 V, which ended step 1"));
        Assert.That(new[] { summary.Consumption[0].ChargeMah, summary.Consumption[0].EnergyWh }, Is.EqualTo(new[] { mah, wh }).Within(2).Percent);
    }

    [Test]
    public void A_repeat_runs_its_steps_again_until_its_charge_is_drawn_and_the_plan_goes_on([Values] bool hasEnd)
    {
        using var rig = VirtualBench.Open("virtual-hobby");
        string end = hasEnd ? "until_charge = '6 mAh'," : "";

        (RunSummary summary, RunLog log) = rig.Run(Parse($$"""
            { type = 'repeat', times = 5, {{end}} steps = [
                { type = 'hold', throttle = '40 %', duration = '1 s' }, { type = 'ramp', from = '40 %', to = '80 %', duration = '2 s' }] },
            { type = 'tare', duration = '1 s' }
            """));

        Assert.That(summary.Stopped, Is.False);
        Assert.That(log.Phases().Count(span => span.Phase == Phase.Ramp), hasEnd ? Is.InRange(2, 3) : Is.EqualTo(5));
        Assert.That(log.Phases().Count(span => span.Phase == Phase.Tare), Is.EqualTo(1));
        Assert.That(summary.Consumption[0].ChargeMah, hasEnd ? Is.InRange(6, 7.5) : Is.GreaterThan(12));
    }

    [Test]
    public void A_ramp_moves_the_throttle_in_a_straight_line()
    {
        using var rig = VirtualBench.Open("virtual-hobby");

        Recording unit = rig.Run(Parse("{ type = 'ramp', from = '30 %', to = '90 %', duration = '6 s' }")).Log.Recordings()[0];

        double start = unit.Phases.Single(span => span.Phase == Phase.Ramp).StartS;
        Assert.That(new[] { unit[Signal.Throttle].At(start + 1), unit[Signal.Throttle].At(start + 5) }, Is.EqualTo(new[] { 0.4, 0.8 }).Within(0.002));
    }

    [Test]
    public void A_replay_follows_its_trace_and_is_held_back_only_where_it_would_trip([Values] bool hasJump)
    {
        using var folder = new ScratchFolder();
        using var rig = VirtualBench.Open("virtual-hobby");
        static double Wave(double time) => 0.55 + (0.1 * Math.Sin(3 * time));
        IEnumerable<string> rows = Enumerable.Range(0, 301).Select(row => row / 50.0)
            .Select(time => FormattableString.Invariant($"{100 + time},{100 * (hasJump && time > 5 ? 1 : Wave(time))}"));
        File.WriteAllLines(folder.File("trace.csv"), rows.Prepend("Time (s),Throttle (%)"));
        File.WriteAllText(folder.File("plan.toml"), "steps = [{ type = 'replay', file = 'trace.csv', start = '1 s' }]");

        (RunSummary summary, RunLog log) = rig.Run(PlanFile.Load(folder.File("plan.toml")));

        Recording unit = log.Recordings()[0];
        PhaseSpan span = unit.Phases.Single(each => each.Phase == Phase.Replay);
        Assert.That((summary.Stopped, span.EndS - span.StartS), Is.EqualTo((false, 5.0)).Within(0.03));
        Assert.That(unit[Signal.Throttle].At(span.StartS + 2.5), Is.EqualTo(Wave(3.5)).Within(0.005));
        Assert.That(summary.Warnings.Any(warning => warning.Contains("behind its trace", StringComparison.Ordinal)), Is.EqualTo(hasJump));
    }

    [TestCase("{ type = 'hold', duration = '1 s' }", "exactly one")]
    [TestCase("{ type = 'hold', duration = '1 s', speed = '100 rpm', throttle = '5 %' }", "exactly one")]
    [TestCase("{ type = 'hold', duration = '1 s', speed = '9700 rpm' }", "too near max_speed")]
    [TestCase("{ type = 'hold', duration = '1 s', thrust = '5 N' }", "nothing measures the thrust")]
    [TestCase("{ type = 'hold', duration = '1 s', throttle = '5 %', until_voltage = '18 V' }", "would trip first")]
    [TestCase("{ type = 'replay', file = 'trace.csv' }", "only a plan that is itself a file")]
    [TestCase("{ type = 'repeat', times = 2 }", "no steps of its own")]
    [TestCase("{ type = 'repeat', times = 99999, steps = [{ type = 'repeat', times = 99999, steps = [{ type = 'tare', duration = '1 s' }] }] }",
        "more than 100000 holds")]
    public void A_step_that_cannot_be_run_is_refused_before_arming(string step, string words) =>
        Assert.That(
            () => Parse(step).Require(VirtualBench.Rig("virtual-telemetry"), 0),
            Throws.TypeOf<InputException>().With.Message.StartsWith("plan.toml:1").And.Message.Contains(words));

    private static Plan Parse(string steps) => PlanFile.Parse($"steps = [{steps}]", "plan.toml");
}
