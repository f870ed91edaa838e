using HilBench.Allocation;

namespace HilBench.Flight.Tests;

internal sealed class PoseControllerTests
{
    private static readonly PoseGains Integrating = new() { PositionIntegralTimeS = 2, AttitudeIntegralTimeS = 1 };

    [Test]
    public void Integral_action_takes_up_a_weak_arm([Values("da", "bda")] string method)
    {
        FlightSetup setup = Flights.Setup(method, "hover", Flights.Hexa with { Controller = Integrating, AccelerometerNoiseMPerS2 = 0 })
            .WithPlantUnit(0, UnitModel.Reference with { ThrustCoefficient = 0.8 * 2.14e-5 });

        TrackingErrors errors = new SimulatedFlight(setup).StepTo(10).Errors;

        Assert.That((errors.PositionM, errors.AttitudeRad), Is.EqualTo((0.0, 0.0)).Within(0.002));
    }

    [TestCase(true, 0)]
    [TestCase(false, 0.3)]
    public void An_integral_stands_still_in_saturation_and_is_bounded_out_of_it(bool isSaturated, double shareOfWeight)
    {
        var controller = new PoseController(Flights.Hexa, Integrating);
        Reference here = Turning.Level.At(), above = Turning.Level.At(z: new Signal(1));
        for (int tick = 0; tick < 2000; tick++)
        {
            controller.Demand(here.State, above);
            controller.Integrate(isSaturated);
        }

        Assert.That(controller.Demand(here.State, here).Fz, Is.EqualTo((1 + shareOfWeight) * 4.83 * 9.81).Within(1e-9));
    }

    [Test]
    public void The_shipped_multirotors_follow_a_move_of_3_m(
        [Values("quad", "tricopter", "coaxial-hexa")] string name, [Values("bda", "ga")] string method)
    {
        var flight = new SimulatedFlight(Flights.Setup(method, "move", Flights.Shipped(name)));

        Assert.That(flight.StepTo(6).Metrics().Rms.PositionM, Is.LessThan(0.1));
        Assert.That(flight.Body.PositionM.X, Is.EqualTo(3).Within(0.1));
        Assert.That(flight.StepTo(100).Status, Is.EqualTo(FlightStatus.Completed));
    }

    [Test]
    public void A_quad_leans_into_its_acceleration_and_is_judged_against_that_attitude()
    {
        // A move of least snap peaks at 7.513 times the distance over the time squared, at 27.6 % of the time.
        SimulatedFlight flight = new SimulatedFlight(Flights.Setup("bda", "move:20", Flights.Ideal("quad"))).StepTo(0.276 * 6);

        Assert.That(flight.Body.Attitude.EulerRad.Y, Is.EqualTo(Math.Atan(7.513 * 20 / 36 / 9.81)).Within(0.03));
        Assert.That(flight.Errors.AttitudeRad, Is.LessThan(0.03));
        Assert.That(flight.StepTo(100).Metrics().Peak.PositionM, Is.LessThan(0.1));
    }

    [Test]
    public void A_quad_leans_no_further_than_its_limit_and_keeps_its_height()
    {
        Airframe quad = Flights.Ideal("quad") with { Controller = PoseGains.ForBanking with { MaxBankRad = 0.2 }, MaxPositionErrorM = 100 };
        var flight = new SimulatedFlight(Flights.Setup("bda", "move:30", quad));
        double steepest = 0;

        flight.StepTo(3, () => steepest = Math.Max(steepest, flight.Body.Attitude.TiltRad));

        // The path needs 0.57 rad. The attitude loop overshoots the limit a little.
        Assert.That(steepest, Is.InRange(0.2, 0.25));
        Assert.That(flight.Body.PositionM.Z, Is.EqualTo(0).Within(0.03));
    }

    [Test]
    public void A_tricopter_hovers_leaning_against_its_tail_with_no_error()
    {
        SimulatedFlight flight = new SimulatedFlight(Flights.Setup("bda", "hover", Flights.Ideal("tricopter"))).StepTo(10);

        // Two of the three drag torques cancel. The tail holds the third with a side force of d ω² / L, against 3 kf ω² of lift.
        Assert.That(flight.Body.Attitude.TiltRad, Is.EqualTo(3.5e-7 / 0.33 / (3 * 2.14e-5)).Within(3).Percent);
        Assert.That(flight.Metrics().Peak.PositionM, Is.LessThan(0.002));
    }

    [Test]
    public void A_gyros_noise_about_yaw_does_not_shake_a_quads_rotors_under_bda()
    {
        double Travel(string method) => Flights.Fly(method, "hover", Flights.Shipped("quad")).RotorTravelRadPerS2;

        Assert.That(Travel("bda"), Is.LessThan(Travel("ga") / 2));
    }

    [Test]
    public void A_quad_flies_the_path_and_the_heading_of_the_figure_8()
    {
        FlightMetrics metrics = Flights.Fly("bda", "figure8", Flights.Ideal("quad"));

        Assert.That((metrics.Peak.PositionM, metrics.Peak.AttitudeRad), Is.EqualTo((0.0, 0.0)).Within(0.02));
    }
}
