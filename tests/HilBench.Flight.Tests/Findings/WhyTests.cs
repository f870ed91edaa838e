using CsCheck;
using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Flight.Tests;

internal sealed class WhyTests
{
    private static readonly Airframe Quad = Flights.Shipped("quad");

    // From rest, 12 m up in 3 s.
    private static readonly Trajectory Leap = new("leap", 6, time => Turning.Level.At(z: 12 * Signal.Ease(time, 3)));

    [Test]
    public void A_climb_beyond_the_top_speed_ran_out_of_thrust()
    {
        Airframe slow = Flights.Hexa.WithUnits(unit => unit with { MaxSpeedRadPerS = 660 });

        FlightMetrics metrics = SimulatedFlight.Fly(new FlightSetup(slow, AllocationMethod.Bounded, Leap));

        Assert.That(metrics.Divergence, Does.Match(@"position error passed 1 m at .* s; arm \d ran out of thrust first, at 0\.\d\d s$"));
        Assert.That(metrics.ToJson()["ran_out"]["limit"].ToString(), Is.EqualTo("thrust"));
        Assert.That(metrics.AtLimits.ThrustS, Is.EqualTo(metrics.FlownS - metrics.RanOut.TimeS).Within(0.15));
    }

    [Test]
    public void The_same_climb_on_weak_ESCs_ran_out_of_current([Values("ga", "bda")] string method)
    {
        Airframe weak = Flights.Hexa.WithUnits(unit => unit with { MaxCurrentA = 6 });

        Assert.That(SimulatedFlight.Fly(new FlightSetup(weak, MethodNames.Parse(method), Leap)).RanOut.Limit, Is.EqualTo(ArmLimit.Current));
    }

    [Test]
    public void A_roll_on_slow_servos_ran_out_of_their_rate() => Assert.That(
        Flights.Fly("pda", "roll:1.4", Flights.Hexa.WithUnits(unit => unit with { ServoRateLimitRadPerS = 1 })).RanOut.Limit,
        Is.EqualTo(ArmLimit.ServoRate));

    [Test]
    public void A_cartwheel_on_short_cables_ran_out_of_travel() => Assert.That(
        Flights.Fly("bda", "cartwheel", Flights.Hexa.WithUnits(unit => unit with { MinTiltRad = -0.5, MaxTiltRad = 0.5 })).RanOut.Limit,
        Is.EqualTo(ArmLimit.ServoTravel));

    [Test]
    public void An_unstable_position_loop_is_not_blamed_on_the_actuators()
    {
        Airframe undamped = Quad with { Controller = Quad.Controller with { VelocityPerS = 0 } };

        FlightMetrics metrics = SimulatedFlight.Fly(Flights.Setup("bda", "hover", undamped) with { Trajectory = Leap with { At = Still, DurationS = 60 } });

        Assert.That(metrics.Divergence, Does.Contain("nothing ran out").And.Contain("suspect the gains"));
    }

    [Test]
    public void An_unstable_attitude_loop_is_suspected_though_it_meets_limits()
    {
        Airframe undamped = Flights.Hexa with { Controller = new PoseGains(AttitudePerS2: 400, RatePerS: 0) };

        Assert.That(Flights.Fly("pda", "hover", undamped).Divergence, Does.Contain("suspect").And.Contain("the gains"));
    }

    [Test]
    public void A_quad_that_loses_a_rotor_says_so()
    {
        FlightMetrics metrics = SimulatedFlight.Fly(Flights.Setup("bda", "hover", Quad) with { Failures = [new(2, ArmFaults.RotorLost, 3)] });

        Assert.That(metrics.Divergence, Does.Contain("; arm 2 lost its rotor at 3.00 s"));
        Assert.That(metrics.FlownS, Is.InRange(3.1, 4));
    }

    [Test]
    public void The_hexa_survives_a_lost_rotor_under_ordinary_conditions([Values(0, 1)] int arm)
    {
        FlightSetup setup = Flights.Setup("bda", "hover", Flights.Shipped("ordinary-hexa")) with { Failures = [new(arm, ArmFaults.RotorLost, 3)] };

        SimulatedFlight flight = new SimulatedFlight(setup).StepTo(100);

        Assert.That((flight.Status, flight.Metrics().RanOut), Is.EqualTo((FlightStatus.Completed, (RanOut)null)));
        Assert.That(flight.Errors.PositionM, Is.LessThan(0.03));
        Assert.That(flight.Arm(arm).SpeedRadPerS, Is.LessThan(1));
    }

    [Test]
    public void A_battery_that_runs_flat_is_named()
    {
        Airframe tiny = Quad.With(each => each with { Battery = each.Battery with { CapacityC = 60 } });

        Assert.That(Flights.Fly("bda", "hover", tiny).Divergence, Does.Contain("the battery was flat"));
    }

    [Test]
    public void Travel_is_the_mean_absolute_rate_of_the_setpoints()
    {
        // A sine of amplitude a and 1 Hz travels 4a each second.
        FlightMetrics metrics = new ScriptedMethod((in input, output) =>
        {
            Array.Fill(output.TiltRad, 0.1 * Math.Sin(Math.Tau * input.TimeS));
            Array.Fill(output.SpeedRadPerS, Flights.Hexa.HoverSpeedRadPerS + (5 * Math.Sin(Math.Tau * input.TimeS)));
        }).Fly(Flights.Hexa).StepTo(10).Metrics();

        Assert.That((double)metrics.ToJson()["servo_travel_rad_s"], Is.EqualTo(0.4).Within(0.5).Percent);
        Assert.That((double)metrics.ToJson()["rotor_travel_rad_s2"], Is.EqualTo(20).Within(0.5).Percent);
        Assert.That(metrics.EnergyWh, Is.EqualTo(6 * 3.5e-7 * Math.Pow(607.5, 3) / 0.8 * 10 / 3600).Within(0.1).Percent);
        Assert.That(metrics.AtLimits, Is.EqualTo(default(LimitTimes)));
    }

    [Test]
    public void An_airframe_is_too_heavy_exactly_when_its_rotors_cannot_carry_it()
    {
        double mostKg = 6 * 2.14e-5 * Math.Pow(8800 * Math.PI / 30, 2) / 9.81;

        Assert.That(() => (Flights.Hexa with { MassKg = 0.999 * mostKg }).RequireLift(), Throws.Nothing);
        Assert.That(
            () => Flights.Setup("bda", "hover", Flights.Hexa with { MassKg = 12 }).RequireFlyable(),
            Throws.TypeOf<InputException>().With.Message.Contains("too heavy to lift").And.Message.Contains("11.115 kg at their top speed"));
        Assert.That(
            () => Flights.Hexa.WithUnits(unit => unit with { MaxCurrentA = 4 }).RequireLift(),
            Throws.TypeOf<InputException>().With.Message.Contains("highest current"));
        Assert.That(
            () => Flights.Hexa.With(each => each with { Battery = new(3, 1e4, 0.01) }).RequireLift(),
            Throws.TypeOf<InputException>().With.Message.Contains("battery sagged to 12.1 V"));
    }

    [TestCase("pda", "hover", "", "pda needs rotors that can push the body sideways")]
    [TestCase("bda", "roll:2", "", "roll:2 needs rotors that can push the body sideways")]
    [TestCase("bda", "cartwheel", "", "Fly hover, move")]
    [TestCase("bda", "screw", "", "screw needs")]
    [TestCase("bda", "hover", "4@1", "no arm 4")]
    [TestCase("bda", "hover", "3@1", "no servo to jam")]
    public void What_a_quad_cannot_fly_is_refused_with_the_reason(string method, string trajectory, string jam, string message)
    {
        FlightSetup setup = Flights.Setup(method, trajectory, Quad) with { Failures = jam is "" ? [] : [Jam(jam)] };

        Assert.That(setup.RequireFlyable, Throws.TypeOf<InputException>().With.Message.Contains(message));
        Assert.That(() => new SimulatedFlight(setup), Throws.TypeOf<InputException>());
    }

    [Test]
    public void A_failure_after_the_end_is_refused() => Assert.That(
        (Flights.Setup("bda", "hover") with { Failures = [Jam("0@10")] }).RequireFlyable,
        Throws.TypeOf<InputException>().With.Message.Contains("Give an earlier time"));

    [Test]
    public void A_failure_is_an_arm_and_a_time([Values("2@3.5", "2 @ 3.5 s", "2@3500ms")] string text) =>
        Assert.That(Jam(text), Is.EqualTo(new Failure(2, ArmFaults.ServoStuck, 3.5)));

    [Test]
    public void Any_other_text_is_refused_or_is_a_possible_failure() =>
        Gen.OneOf("2", "@", "-", ".", "e999", " ", "s", "NaN", "99999999999", ",").Array[0, 5].Select(string.Concat).Check(text =>
        {
            try
            {
                Assert.That(Jam(text) is { Arm: >= 0, TimeS: >= 0 and < double.PositiveInfinity });
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("--jam-servo: "));
            }
        }, 500);

    private static Failure Jam(string text) => Failure.Parse(text, ArmFaults.ServoStuck, "--jam-servo");

    private static Reference Still(double time) => Turning.Level.At();
}
