using HilBench.Allocation;

namespace HilBench.Flight.Tests;

internal sealed class SimulatedFlightTests
{
    private static readonly Airframe Quiet = Flights.Hexa with { GyroNoiseRadPerS = 0 };

    [Test]
    public void A_hover_takes_the_speed_and_power_of_the_closed_form()
    {
        double speed = Math.Sqrt(4.83 * 9.81 / 6 / 2.14e-5), watts = 3.5e-7 * Math.Pow(speed, 3) / 0.8;
        FlightMetrics metrics = Flights.Fly("bda", "hover", Quiet);

        Assert.That(metrics.Completed && metrics.FlownS == 10);
        Assert.That(metrics.Peak.PositionM, Is.LessThan(1e-6));
        Assert.That(metrics.MeanPowerW, Is.EqualTo(6 * watts).Within(1e-3));
        Assert.That(metrics.SpeedMargin, Is.EqualTo(1 - (speed * 30 / Math.PI / 8800)).Within(1e-6));
        Assert.That(metrics.CurrentMargin, Is.EqualTo(1 - (watts / 23 / 17)).Within(1e-6));
    }

    [Test]
    public void A_plant_with_less_thrust_than_believed_sags_until_the_position_gain_makes_it_up()
    {
        FlightSetup setup = Flights.Setup("bda", "hover", Quiet) with
        {
            PlantUnits = [.. Enumerable.Repeat(UnitModel.Reference with { ThrustCoefficient = 0.9 * 2.14e-5 }, 6)],
        };

        Assert.That(new SimulatedFlight(setup).StepTo(10).Body.PositionM.Z, Is.EqualTo(-9.81 * ((1 / 0.9) - 1) / 6).Within(1e-4));
    }

    [Test]
    public void A_free_body_falls_and_keeps_its_angular_momentum()
    {
        var body = new BodyState(default, default, Rotation.Identity, new Vec3(3, 1, 2));
        Vec3 Momentum() => body.Attitude.Apply(Quiet.InertiaKgM2.Times(body.AngularVelocityRadPerS));
        Vec3 before = Momentum();
        for (int tick = 0; tick < 400; tick++)
        {
            body = RigidBody.Advance(Quiet, body, default, 0.005);
        }

        Assert.That(body.PositionM.Z, Is.EqualTo(-0.5 * 9.81 * 4).Within(1e-9));
        Assert.That((Momentum() - before).Length, Is.LessThan(1e-4));
    }

    [Test]
    public void An_arm_answers_a_step_after_its_dead_time_with_its_lag_and_within_its_power()
    {
        PlantArm After(int ticks, double speedCommand)
        {
            PlantArm arm = Flights.LoneArm(Quiet.Arms[0], 0, 600, 0.001);
            Enumerable.Range(0, ticks).ToList().ForEach(_ => arm.Follow(0.5, speedCommand));
            return arm;
        }

        Assert.That((After(10, 610).Tilt, After(10, 610).Speed), Is.EqualTo((0.0, 600.0)));
        Assert.That(After(110, 610).Tilt, Is.EqualTo(0.5 * (1 - Math.Exp(-0.6))).Within(1e-9));
        Assert.That(After(110, 610).Speed, Is.EqualTo(610 - (10 * Math.Exp(-2.5))).Within(1e-9));
        Assert.That(After(110, 900).PowerW, Is.EqualTo(23 * 17).Within(1));
    }

    [Test]
    public void An_external_arm_that_behaves_like_the_model_flies_like_it([Values(200, 1000)] double rate)
    {
        FlightSetup setup = Flights.Setup("bda", "figure8", Flights.Hexa with { LoopRateHz = rate });
        var flight = new SimulatedFlight(setup with { ExternalArms = [2] });
        PlantArm rig = Flights.LoneArm(setup.Airframe.Arms[2], flight.Arm(2).TiltRad, flight.Arm(2).SpeedRadPerS, 1 / rate);
        flight.StepTo(100, () =>
        {
            rig.Follow(flight.Arm(2).TiltCommandRad, flight.Arm(2).SpeedCommandRadPerS);
            flight.Measure(2, rig.Tilt, rig.Speed);
        });

        Assert.That(flight.Status, Is.EqualTo(FlightStatus.Completed));
        Assert.That(
            flight.Metrics().Rms.AngularVelocityRadPerS,
            Is.EqualTo(SimulatedFlight.Fly(setup).Rms.AngularVelocityRadPerS).Within(10).Percent);
        Assert.That(flight.Metrics().MeanPowerW, Is.EqualTo(SimulatedFlight.Fly(setup).MeanPowerW).Within(0.1).Percent);
    }

    [Test]
    public void The_readings_of_external_arms_move_the_airframe()
    {
        var flight = new SimulatedFlight(Flights.Setup("bda", "hover") with { ExternalArms = [0, 1, 2, 3, 4, 5] });
        Enumerable.Range(0, 6).ToList().ForEach(arm => flight.Measure(arm, 0, 0));
        FlightMetrics metrics = flight.StepTo(10).Metrics();

        Assert.That(metrics.Status, Is.EqualTo(FlightStatus.PositionDiverged));
        Assert.That(metrics.FlownS, Is.EqualTo(Math.Sqrt(2 / 9.81)).Within(0.005));
        Assert.That(metrics.Divergence, Does.Contain("position error passed 1 m"));
    }

    [Test]
    public void A_reading_that_is_not_a_number_ends_the_flight()
    {
        var flight = new SimulatedFlight(Flights.Setup("pda", "hover") with { ExternalArms = [0] }).StepTo(1);
        flight.Measure(0, double.NaN, 600);
        flight.Step();

        Assert.That((flight.Status, flight.TimeS, flight.HasDiverged), Is.EqualTo((FlightStatus.NumbersDiverged, 1.0, true)));
    }

    [Test]
    public void A_tick_allocates_no_memory([Values("ga", "da", "pda", "bda")] string method, [Values("figure8", "screw")] string trajectory)
    {
        long Run()
        {
            var flight = new SimulatedFlight(Flights.Setup(method, trajectory));
            long before = GC.GetAllocatedBytesForCurrentThread();
            flight.StepTo(13);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run();
        Assert.That(Run(), Is.Zero);
    }

    [Test]
    public void Bda_flies_on_after_a_fault([Values(ArmFaults.RotorLost, ArmFaults.ServoStuck)] ArmFaults fault, [Values(0, 1)] int arm)
    {
        SimulatedFlight flight = new SimulatedFlight(Flights.Setup("bda", "figure8")).StepTo(4);
        flight.Break(arm, fault);

        Assert.That(flight.StepTo(100).Status, Is.EqualTo(FlightStatus.Completed));
        Assert.That(flight.Errors.PositionM, Is.LessThan(0.01));
    }

    [Test]
    public void Bda_keeps_to_the_travel_that_cables_allow([Values(0.5, 1.75, 3.3)] double travel)
    {
        Airframe cabled = Flights.Hexa.WithUnits(unit => unit with { MinTiltRad = -travel, MaxTiltRad = travel });
        var flight = new SimulatedFlight(Flights.Setup("bda", travel < 1 ? "pitch:2" : "cartwheel", cabled));
        double widest = 0;
        flight.StepTo(100, () => widest = Math.Max(widest, Enumerable.Range(0, 6).Max(arm => Math.Abs(flight.Arm(arm).TiltCommandRad))));

        Assert.That(flight.Status, Is.EqualTo(FlightStatus.Completed));
        Assert.That(widest, Is.InRange(0.45 * travel, travel));
    }

    [Test]
    public void Any_number_of_arms_flies_the_figure_8([Values(3, 4, 12)] int count, [Values("ga", "pda", "bda")] string method)
    {
        double share = count / 6.0;
        var airframe = new Airframe("ring", share * 4.83, share * Flights.Hexa.InertiaKgM2, Arm.Ring(count, 0.35, UnitModel.Reference));

        Assert.That(Flights.Fly(method, "figure8", airframe).Peak.PositionM, Is.LessThan(0.25));
    }

    [Test]
    public void The_LQR_of_a_triple_integrator_with_only_an_error_cost_has_Butterworth_poles() =>
        Assert.That((JerkController.Gains(new LqrWeights(1e6, 0, 0)) - new Vec3(1000, 200, 20)).Length, Is.LessThan(1e-9));
}
