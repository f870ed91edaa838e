using HilBench.Bench.Plans;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Plans;

public sealed class PlanRunTests
{
    [Test]
    public void The_default_plan_goes_through_its_steps_and_ends_at_rest()
    {
        using var rig = VirtualBench.Open();

        (RunSummary summary, RunLog log) = rig.Run();

        Assert.That(summary.Trip, Is.Null);
        Assert.That(summary.StopConfirmed, Is.True);
        Assert.That(
            log.Phases().Select(span => span.Phase).Where(phase => phase is >= Phase.Tare and <= Phase.ServoChirp),
            Is.EqualTo(new[] { Phase.Tare, Phase.Staircase, Phase.Acceleration, Phase.Steps, Phase.ServoSteps, Phase.ServoChirp, Phase.Tare }));
        Assert.That(rig.World.Units[0].Motor.SpeedRadPerS, Is.Zero);
        Assert.That(RunSummary.Of(log).Timing, Is.EqualTo(summary.Timing));
    }

    [Test]
    public void The_default_plan_trips_no_unit_from_3_to_22_inches([Values(3, 5, 8, 12, 17, 22)] int inches)
    {
        using var rig = VirtualBench.For(UnitTruth.ForPropeller(inches * 0.0254, seed: inches), seed: inches);

        RunSummary summary = rig.Run().Summary;

        Assert.That(summary.Trip, Is.Null);
        Assert.That(summary.StopConfirmed, Is.True);
    }

    [Test]
    public void A_plans_full_throttle_is_the_rigs_max_throttle()
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("# max_throttle", "max_throttle")), new());
        Plan plan = PlanFile.Parse("steps = [{ type = 'staircase', from = '50 %', to = '100 %', levels = 2, hold = '0.5 s' }]", "plan.toml");

        Recording unit = rig.Run(plan).Log.Recordings()[0];

        Assert.That(unit[Signal.Throttle].Values.Max(), Is.EqualTo(0.8).Within(1e-6));
        Assert.That(unit[Signal.Throttle].Values.Count(throttle => Math.Abs(throttle - 0.4) < 1e-6), Is.GreaterThan(100));
    }

    [Test]
    public void The_same_seed_gives_the_same_readings_and_another_seed_does_not()
    {
        static double[] Speeds(int seed)
        {
            using var rig = VirtualBench.Open(seed: seed);
            Plan plan = PlanFile.Parse("steps = [{ type = 'steps', low = '30 %', high = '50 %', hold = '0.3 s' }]", "plan.toml");
            return rig.Run(plan).Log.Recordings()[0][Signal.Speed].Values;
        }

        double[] first = Speeds(1);

        Assert.That(Speeds(1), Is.EqualTo(first));
        Assert.That(Speeds(2), Is.Not.EqualTo(first));
    }
}
