using HilBench.Allocation;
using HilBench.Autopilots.Flights;
using HilBench.Autopilots.Mavlink;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Flights;

namespace HilBench.Autopilots.Tests;

internal sealed class FlightTests
{
    private static string[] Names => ["ardupilot", "px4"];

    [Test]
    public void An_unattended_flight_takes_off_steps_and_lands_and_a_chipped_propeller_shows_in_its_motors_output()
    {
        using var rig = VirtualBench.Open("virtual", seed: 1, "chipped-propeller=0.15");
        using var pilot = new QuadPilot();
        long ticks = 0, first = 0, last = 0;
        rig.Bench.Ticked = _ =>
        {
            first = ++ticks == 4000 ? GC.GetAllocatedBytesForCurrentThread() : first;
            last = ticks == 9000 ? GC.GetAllocatedBytesForCurrentThread() : last;
        };

        AutopilotOutcome outcome = FlyUnattended(pilot, rig);

        Assert.That(outcome.Verdict, Is.EqualTo(FlightVerdict.Completed), outcome.Headline);
        Assert.That(pilot.Commands.Distinct(), Is.EqualTo(new[] { MavCommand.SetMode, MavCommand.Arm, MavCommand.TakeOff, MavCommand.Land }));
        Assert.That(outcome.Figures.HoverPeakM, Is.InRange(0.001, 0.2));
        Assert.That(outcome.Figures.Steps.Select(step => (step.Axis, step.FinalError < 0.3)), Is.EqualTo(new[] { ("x", true), ("y", true), ("z", true), ("yaw", true) }));

        // To give 85 % of the thrust again, a rotor must turn 8 % faster. Its opposite carries the same load.
        Assert.That(outcome.Figures.Motors[0].MeanSpeedRadS / outcome.Figures.Motors[1].MeanSpeedRadS, Is.EqualTo(1.085).Within(0.04));
        Assert.That(outcome.Figures.Motors.MaxBy(motor => motor.MeanThrottle).Arm, Is.Zero);
        Assert.That(outcome.Warnings, Has.Some.Contains("of its calibrated thrust"));
        Assert.That(last, Is.Positive);
        Assert.That(last - first, Is.Zero, "A tick allocates nothing.");
    }

    [Test]
    public void A_vehicle_whose_clock_is_not_the_simulators_is_sent_no_order()
    {
        using var pilot = new QuadPilot(clockOffsetS: 300);

        AutopilotOutcome outcome = FlyUnattended(pilot);

        Assert.That(outcome.Headline, Does.Contain("is not the simulated one"));
        Assert.That(pilot.Commands, Is.Empty);
    }

    [Test]
    public void An_autopilot_that_will_not_arm_is_quoted()
    {
        using var pilot = new QuadPilot(refusal: "PreArm: Check frame class and type");

        AutopilotOutcome outcome = FlyUnattended(pilot);

        Assert.That(outcome.Verdict, Is.EqualTo(FlightVerdict.Diverged));
        Assert.That(outcome.Headline, Does.Contain("did not arm").And.Contain("\"PreArm: Check frame class and type\""));
    }

    [Test]
    public void The_same_answers_give_the_same_flight_and_another_seed_another([ValueSource(nameof(Names))] string name)
    {
        var autopilot = Autopilot.Parse(name, "");
        double[] Fly(int seed)
        {
            AutopilotSetup setup = AutopilotTrial.Setup(autopilot);
            double[] Decide(PeerView view) => AutopilotTrial.GroundRun(0.7)(view)?.Select(throttle => throttle + view.Gyro.X / 4).ToArray();
            RunLog log = AutopilotTrial.Fly(
                setup with { Flight = setup.Flight with { Seed = seed } }, address => new AutopilotPeer(autopilot, address, Decide)).Log;
            return log.Table(AutopilotLog.Output).Column("speed_rad_s");
        }

        double[] first = Fly(1);

        Assert.That(first.Max(), Is.GreaterThan(100));
        Assert.That(Fly(1), Is.EqualTo(first).And.Not.EqualTo(Fly(2)));
    }

    [Test]
    public void The_physics_runs_at_the_autopilots_rate_and_a_packet_waits_one_tick_at_most([Values(150, 1200)] int rateHz)
    {
        using var rig = VirtualBench.Open();

        AutopilotFacts facts = AutopilotTrial.Fly(
            AutopilotTrial.Setup(Autopilot.ArduPilot),
            address => new AutopilotPeer(Autopilot.ArduPilot, address, AutopilotTrial.GroundRun(0.7), rateHz: rateHz),
            rig).Outcome.Facts;

        Assert.That(facts.Answers.Steps, Is.EqualTo(rateHz / 2).Within(1));
        Assert.That(facts.BenchDelay.CommandMaxS, Is.InRange(0.003, 0.005));
    }

    [Test]
    public void A_modelled_rotor_answers_a_throttle_step_as_the_rigs_own_does()
    {
        using var rig = VirtualBench.Open();
        double[] Decide(PeerView view) => view.TimeS < 0.1 || view.TimeS > 2.5 ? null : [.. Enumerable.Repeat(view.TimeS is > 1.3 and < 1.9 ? 0.4 : 0.3, 4)];
        AutopilotSetup setup = AutopilotTrial.Setup(Autopilot.ArduPilot);
        setup = setup with { Flight = setup.Flight with { Airframe = setup.Flight.Airframe with { Conditions = new() } } };

        LogTable[] arms = AutopilotFigures.OutputsOf(AutopilotTrial.Fly(setup, address => new AutopilotPeer(Autopilot.ArduPilot, address, Decide), rig).Log);

        double[] measured = arms[0].Column("speed_rad_s")[200..], modelled = arms[1].Column("speed_rad_s")[200..];
        Assert.That(modelled, Is.EqualTo(measured).Within(0.25 * (measured.Max() - measured.Min())));
    }

    [Test]
    public void A_tricopters_fourth_output_tilts_the_rigs_servo([ValueSource(nameof(Names))] string name)
    {
        var autopilot = Autopilot.Parse(name, "");
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("airframe_arm = 0", "airframe_arm = 2")), new Lab.VirtualOptions());

        // Halfway from the centre to the end: 1750 µs, or 0.5.
        double[] Decide(PeerView view) => view.TimeS is < 0.1 or > 0.8 ? null : [0.2, 0.2, 0.2, autopilot == Autopilot.Px4 ? 0.5 : 0.75];
        RunLog log = AutopilotTrial.Fly(AutopilotTrial.Setup(autopilot, "tricopter"), address => new AutopilotPeer(autopilot, address, Decide), rig).Log;

        Assert.That(log.Table(Topics.Command).Column(Topics.Command.Fields[1]).Max(), Is.EqualTo(Math.PI / 12).Within(1e-6));
        Assert.That(AutopilotFigures.OutputsOf(log).Select(arm => arm.Column("tilt_rad")[^1]), Is.EqualTo(new[] { 0, 0, Math.PI / 12 }).Within(0.03));
    }

    [Test]
    public void A_failures_time_counts_from_the_arming()
    {
        AutopilotSetup setup = AutopilotTrial.Setup(Autopilot.ArduPilot);
        Flight.Failure[] failures = [new(1, ArmFaults.RotorLost, 0.6), new(2, ArmFaults.RotorLost, 0.4)];

        AutopilotFacts facts = AutopilotTrial.Fly(
            setup with { Flight = setup.Flight with { Failures = failures } },
            address => new AutopilotPeer(Autopilot.ArduPilot, address, AutopilotTrial.GroundRun(0.7))).Outcome.Facts;

        Assert.That(facts.Failures, Is.EqualTo(new[] { "arm 2 lost its rotor at 0.40 s" }));
        Assert.That(facts.Warnings, Has.One.StartsWith("Arm 1 was never broken"));
    }

    [Test]
    public void A_rigs_lost_rotor_is_run_down_and_its_jammed_servo_held_whatever_the_autopilot_asks()
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("airframe_arm = 0", "airframe_arm = 2")), new Lab.VirtualOptions());
        AutopilotSetup setup = AutopilotTrial.Setup(Autopilot.ArduPilot, "tricopter");
        Flight.Failure[] failures = [new(2, ArmFaults.RotorLost, 0.5), new(2, ArmFaults.ServoStuck, 0.5)];
        double[] Decide(PeerView view) => view.TimeS is < 0.1 or > 3 ? null : view.TimeS < 0.7 ? [0.2, 0.2, 0.3, 0.75] : [0.2, 0.2, 1, 1];

        (AutopilotOutcome outcome, RunLog log) = AutopilotTrial.Fly(
            setup with { Flight = setup.Flight with { Failures = failures } }, address => new AutopilotPeer(Autopilot.ArduPilot, address, Decide), rig);

        double[] throttles = log.Table(Topics.Command).Column("throttle");
        Assert.That((outcome.Stop, throttles.Max()), Is.EqualTo(((Verdicts.Runs.Trip)null, 0.3)).Within(1e-6));
        Assert.That(throttles.Count(throttle => throttle > 0) / 200.0, Is.EqualTo(0.5 + 2).Within(0.05));
        Assert.That(log.Table(Topics.Command).Column(Topics.Command.Fields[1]).Max(), Is.EqualTo(Math.PI / 12).Within(1e-6));
    }

    [TestCase("ardupilot", "ArduPilot cannot describe")]
    [TestCase("px4", "all 6 are left out")]
    public void A_flight_warns_of_what_its_autopilot_cannot_describe(string name, string warning) => Assert.That(
        ThrottledAirframe.From(AutopilotTrial.Setup(Autopilot.Parse(name, ""), "ordinary-hexa"), []).Warnings, Has.One.Contains(warning));

    [Test]
    public void The_modelled_rotors_are_put_in_todays_air()
    {
        var record = new CalibrationRecord
        {
            UnitName = "at sea level",
            Figures = AutopilotTrial.Record.Figures,
            ThrottleMap = AutopilotTrial.Record.ThrottleMap,
            SpeedRange = AutopilotTrial.Record.SpeedRange,
            Conditions = new(AirDensityKgM3: 1.2) { AirDensityIsOwn = true },
        };
        UnitModel Unit(double? airKgM3) => ThrottledAirframe.From(AutopilotTrial.Setup(Autopilot.Px4), [record], airKgM3).Airframe.Arms[1].Unit;

        Assert.That(Unit(0.9).ThrustCoefficient / Unit(null).ThrustCoefficient, Is.EqualTo(0.75).Within(1e-9));
        Assert.That(Unit(0.9).DragCoefficient / Unit(null).DragCoefficient, Is.EqualTo(0.75).Within(1e-9));
    }

    [Test]
    public void An_oscillation_is_found_under_a_drift_and_a_manoeuvre()
    {
        double[] rate = [.. Enumerable.Range(0, 2000).Select(i => i / 200.0).Select(t => (0.4 * Math.Sin(Math.Tau * 3.5 * t)) + (0.1 * t) + (t is > 2.5 and < 3 ? 5 : 0))];

        Oscillation found = Oscillation.Of("roll", rate, periodS: 0.005);

        Assert.That((found.RmsRadS, found.FrequencyHz), Is.EqualTo((0.4 / Math.Sqrt(2), 3.5)).Within(0.005));
    }

    [TestCase(0, 0.0, FlightVerdict.Completed)]
    [TestCase(20, 0.004, FlightVerdict.Inconclusive)]
    [TestCase(8, 0.032, FlightVerdict.Inconclusive)]
    public void Many_late_answers_or_one_long_hold_make_a_flight_inconclusive(int late, double holdS, FlightVerdict verdict)
    {
        var facts = new AutopilotFacts("PX4", "quad", false, 0, 1) { Completed = true, Answers = new AnswerTiming(250, 1000, late, holdS) };

        Assert.That(new AutopilotOutcome(facts, new AutopilotFigures(), null, null).Verdict, Is.EqualTo(verdict));
    }

    private static AutopilotOutcome FlyUnattended(QuadPilot pilot, VirtualBench rig = null) => AutopilotTrial.Fly(
        AutopilotTrial.Setup(Autopilot.ArduPilot) with { Unattended = true, Mavlink = pilot.Address },
        address => new AutopilotPeer(Autopilot.ArduPilot, address, pilot.Decide, rateHz: QuadPilot.RateHz),
        rig).Outcome;
}
