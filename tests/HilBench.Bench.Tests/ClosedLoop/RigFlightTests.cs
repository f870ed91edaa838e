using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.ClosedLoop;

public sealed class RigFlightTests
{
    // m·g = 6·kf·ω² on the reference airframe.
    private static readonly double Hover = Math.Sqrt(4.83 * 9.81 / (6 * 2.14e-5));

    [Test]
    public void Every_method_flies_with_an_arm_in_the_loop([Values("ga", "da", "ada", "nda", "nda-no-nullspace", "pda", "bda")] string method)
    {
        using var rig = VirtualBench.Open();

        FlightOutcome outcome = FlightOutcome.Of(Fly(rig, Shipped.Flight("roll:2.5", method)));

        Assert.That(outcome.Verdict, Is.EqualTo(FlightVerdict.Completed), outcome.Headline);
    }

    [Test]
    public void The_airframe_is_released_at_hover_speed_and_the_rotor_is_ramped_down_after()
    {
        using var rig = VirtualBench.Open();

        RunLog log = Fly(rig, Shipped.Flight("hover"));

        Assert.That(
            log.Phases().Select(span => span.Phase), Is.EqualTo(new[] { Phase.Idle, Phase.SpinUp, Phase.Flight, Phase.RampDown, Phase.Stopping }));
        Assert.That(log.Table(FlightLog.Arm).Column("speed_rad_s")[0], Is.EqualTo(Hover).Within(1).Percent);
        Assert.That(log.Phases()[3].EndS - log.Phases()[3].StartS, Is.GreaterThan(1));
    }

    [Test]
    public void The_governor_halves_the_lag_and_holds_the_speed_on_a_battery_it_was_not_calibrated_on([Values(21.5, 25.2)] double volts)
    {
        using var rig = new VirtualBench(VirtualBench.Rig(), new() { Unit = unit => unit with { BatteryV = volts, WindingOhms = 0.16 } });

        RunLog log = Fly(rig, Shipped.Flight("hover"));

        LogTable arm = log.Table(FlightLog.Arm);
        Assert.That(FlightOutcome.Of(log).ArmsInLoop.Single().LagS, Is.InRange(0.02, 0.5 * Shipped.Calibration.TimeConstantUp.Value));
        Assert.That(arm.Column("speed_rad_s").Average(), Is.EqualTo(arm.Column("speed_setpoint_rad_s").Average()).Within(0.1).Percent);
    }

    [Test]
    public void It_is_the_rigs_own_arm_that_moves_the_airframe()
    {
        static double Error(params string[] faults)
        {
            using var rig = VirtualBench.Open(faults: faults);
            return FlightOutcome.Of(Fly(rig, Shipped.Flight("roll:1.6"))).Number("linear_velocity_rms_m_s");
        }

        Assert.That(Error("slow-servo=0.7"), Is.GreaterThan(2 * Error()));
    }

    [Test]
    public void A_diverging_flight_ends_in_a_confirmed_stop()
    {
        using var rig = VirtualBench.Open();

        FlightOutcome outcome = FlightOutcome.Of(Fly(rig, Shipped.Flight("roll:0.5", "pda")));

        Assert.That((outcome.Verdict, outcome.Run.Trip, outcome.Run.StopConfirmed), Is.EqualTo((FlightVerdict.Diverged, (Trip)null, true)));
        Assert.That(rig.World.Units[0].Motor.IsDriven, Is.False);
    }

    [Test]
    public void A_unit_that_cannot_reach_hover_never_flies()
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("# max_throttle = \"80 %\"", "max_throttle = \"50 %\"")), new());

        FlightOutcome outcome = FlightOutcome.Of(Fly(rig, Shipped.Flight("hover")));

        Assert.That(
            (outcome.Verdict, outcome.Run.Trip?.Cause, outcome.Number("flown_s")), Is.EqualTo((FlightVerdict.Aborted, TripCause.HoverNotReached, 0)));
    }

    [Test]
    public void An_airframe_too_heavy_for_the_unit_is_refused_before_arming()
    {
        using var rig = VirtualBench.Open();
        FlightSetup heavy = Shipped.Flight("hover") with { Airframe = Shipped.Airframe with { MassKg = 12 } };

        Assert.That(() => Fly(rig, heavy), Throws.TypeOf<InputException>().With.Message.Contains("to hover"));
    }

    [Test]
    public void A_flight_whose_loop_was_held_up_is_inconclusive()
    {
        using var rig = VirtualBench.Open();
        rig.Bench.Ticked = now => rig.Bench.Hardware.Clock.SleepUntil(now + (now / 5000 % 50 == 0 ? 16_000 : 0));

        FlightOutcome outcome = FlightOutcome.Of(Fly(rig, Shipped.Flight("hover")));

        Assert.That((outcome.Verdict, (bool)outcome.Figures["completed"]), Is.EqualTo((FlightVerdict.Inconclusive, true)));
    }

    [Test]
    public void A_tick_allocates_no_memory([Values("virtual", "virtual-vesc-dynamixel", "virtual-raspberry-pi", "virtual-hexa")] string name)
    {
        using var rig = VirtualBench.Open(name);
        var flight = new RigFlight(rig.Bench, Shipped.Flight("roll:2"), [.. rig.Bench.Arms.Select(_ => Shipped.Calibration)]);
        long first = 0, last = 0;
        rig.Bench.Ticked = _ =>
        {
            first = flight.Flight.TimeS <= 1 ? GC.GetAllocatedBytesForCurrentThread() : first;
            last = flight.Flight.TimeS <= 12 ? GC.GetAllocatedBytesForCurrentThread() : last;
        };

        RunSummary summary = rig.Bench.Run(new RunRequest(flight, Stream.Null));

        Assert.That((summary.Trip, flight.Flight.Status), Is.EqualTo(((Trip)null, FlightStatus.Completed)));
        Assert.That(last - first, Is.Zero);
    }

    private static RunLog Fly(VirtualBench rig, FlightSetup setup) =>
        rig.Run(new RigFlight(rig.Bench, setup, [.. rig.Bench.Arms.Select(_ => Shipped.Calibration)])).Log;
}
