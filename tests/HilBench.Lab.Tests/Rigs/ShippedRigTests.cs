using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Devices;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Lab.Tests.Rigs;

/// <summary>One virtual unit behind different devices.</summary>
public sealed class ShippedRigTests
{
    private static readonly string[] WithCells = ["virtual", "virtual-vesc-dynamixel", "virtual-raspberry-pi"];
    private static readonly string[] Others = ["virtual-vesc-dynamixel", "virtual-raspberry-pi", "virtual-telemetry", "virtual-hexa"];

    // Each rig has a seed of its own, so that they do not agree merely by sharing their noise.
    private static readonly Lazy<CalibrationRecord[]> Records =
        new(() => [.. WithCells.Select((name, index) => Calibrate(name, seed: index + 1))]);

    [TestCase("thrust_coefficient", 2.14e-5)]
    [TestCase("drag_coefficient", 3.5e-7)]
    [TestCase("inertia", 4.5e-4)]
    public void The_three_rigs_agree_within_their_intervals_and_are_near_the_truth(string key, double truth)
    {
        Estimate[] estimates = [.. Records.Value.Select(record => record[Figure.All.Single(figure => figure.Key == key)])];
        TestContext.Out.WriteLine($"{key}: {string.Join<Estimate>("; ", estimates)}");

        Assert.That(
            estimates.Max(each => each.Low),
            Is.LessThanOrEqualTo(estimates.Min(each => each.High)),
            "one value lies in all three intervals");
        Assert.That(estimates.Select(each => each.RelativeHalfWidth), Has.All.LessThan(0.03));
        Assert.That(estimates.Select(each => each.Value), Has.All.EqualTo(truth).Within(1).Percent);
    }

    [TestCase("virtual", 1)]
    [TestCase("virtual-vesc-dynamixel", 1)]
    [TestCase("virtual-raspberry-pi", 1)]
    [TestCase("virtual-hexa", 6)]
    public void A_flight_is_completed_with_the_rigs_arms_turning_at_hover_speed(string name, int arms)
    {
        using var rig = VirtualBench.Open(name);
        CalibrationRecord record = Records.Value[Array.IndexOf(WithCells, arms == 1 ? name : "virtual-vesc-dynamixel")];
        var setup = new FlightSetup(
            Airframe.Load(Checkout.File("benches/airframes/reference-hexa.toml")), MethodNames.Parse("pda"), Trajectory.Parse("roll:3"));
        int mostTurning = 0;
        rig.Bench.Ticked = _ =>
            mostTurning = Math.Max(mostTurning, rig.World.Units.Count(unit => unit.Motor.SpeedRadPerS > 0.9 * unit.Truth.HoverSpeedRadPerS));

        (RunSummary summary, RunLog log) = rig.Run(new RigFlight(rig.Bench, setup, [.. Enumerable.Repeat(record, arms)]));

        Assert.That((summary.Trip, summary.StopConfirmed, summary.TimingProblem), Is.EqualTo(((Trip)null, true, (string)null)));
        Assert.That((bool)FlightOutcome.Of(log).ToJson()["completed"], Is.True);
        Assert.That(mostTurning, Is.EqualTo(arms));
    }

    [Test]
    public void Each_rigs_virtual_unit_is_that_of_the_bench_boards([ValueSource(nameof(Others))] string name)
    {
        using VirtualBench reference = VirtualBench.Open(), rig = VirtualBench.Open(name);

        Assert.That(rig.World.Units.Select(unit => unit.Truth), Has.All.EqualTo(reference.World.Units[0].Truth));
    }

    [Test]
    public void Once_the_host_is_dead_no_motor_is_driven_for_long([ValueSource(nameof(Others))] string name)
    {
        using VirtualBench rig = Spinning(name);
        Assert.That(rig.World.Units.Select(IsDriven), Has.All.True);

        ((VirtualRig.VirtualHardware)rig.Bench.Hardware).KillWorkers();
        rig.Bench.Hardware.Clock.SleepUntil(rig.World.NowMicros + 210_000);

        Assert.That(rig.World.Units.Select(IsDriven), Has.All.False);
    }

    [Test]
    public void No_driver_and_no_worker_allocates_in_a_tick([ValueSource(nameof(Others)), Values("virtual-sensors")] string name)
    {
        using VirtualBench rig = Spinning(name);
        ArmCommand[] asked = [.. rig.Bench.Arms.Select(_ => new ArmCommand(0.6, 0.5))];

        long before = GC.GetAllocatedBytesForCurrentThread();
        Tick(rig.Bench, asked, 200);

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
    }

    [Test]
    public void A_fault_is_named_and_leaves_the_motor_undriven(
        [ValueSource(nameof(Others))] string name, [Values("emergency-stop", "link-loss", "frozen-telemetry", "over-voltage")] string fault)
    {
        using var rig = VirtualBench.Open(name, 1, $"{fault}=0.3");
        Plan plan = PlanFile.Parse("steps = [{ type = 'steps', low = '40 %', high = '60 %', hold = '0.8 s' }]", "plan.toml");

        RunSummary summary = rig.Run(plan).Summary;
        rig.Bench.Idle(0.21);

        Assert.That(summary.Trip?.Cause, Is.EqualTo(fault switch
        {
            "emergency-stop" => TripCause.EmergencyStop,
            "link-loss" => TripCause.LinkLost,
            "frozen-telemetry" => TripCause.FrozenData,
            _ => TripCause.OverVoltage,
        }));
        Assert.That(IsDriven(rig.World.Units[0]), Is.False);
    }

    private static bool IsDriven(VirtualUnit unit) => unit.Motor.Powered && unit.Motor.Throttle > 0.01;

    private static CalibrationRecord Calibrate(string name, int seed)
    {
        using var rig = VirtualBench.Open(name, seed);
        (RunSummary summary, RunLog log) = rig.Run();
        Assert.That((summary.Trip, summary.StopConfirmed), Is.EqualTo(((Trip)null, true)), name);
        return Calibrator.Fit([log.Recordings()[0]], new FitOptions()).Record;
    }

    private static VirtualBench Spinning(string name)
    {
        var rig = VirtualBench.Open(name);
        rig.Bench.Idle(0.2);
        rig.Bench.Supervisor.Arm(rig.World.NowMicros);
        Tick(rig.Bench, [.. rig.Bench.Arms.Select(_ => new ArmCommand(0.5, 0))], 400);
        return rig;
    }

    private static void Tick(TestBench bench, ArmCommand[] asked, int ticks)
    {
        for (int tick = 0; tick < ticks; tick++)
        {
            bench.Supervisor.Send(bench.BeginTick(), asked);
        }
    }
}
