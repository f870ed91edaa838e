namespace HilBench.Flight.Tests;

internal sealed class GroundTests
{
    private static readonly Airframe Quad = Flights.Ideal("quad");
    private static readonly Trajectory Free = Trajectory.Free("own");

    [Test]
    public void A_body_rests_on_the_ground_with_idling_rotors_in_a_wind([Values(50, 200, 2000)] double rate)
    {
        Airframe windy = Flights.Shipped("quad") with { LoopRateHz = rate };
        SimulatedFlight flight = Thrusts(_ => [0.1, 0.1, 0, 0.05]).Fly(windy, Free).StepTo(5);

        Assert.That((flight.Status, flight.IsOnGround), Is.EqualTo((FlightStatus.Flying, true)));
        Assert.That(flight.Body.PositionM.Length, Is.LessThan(0.002));
        Assert.That(flight.Body.Attitude.AngleRad, Is.LessThan(1e-6));
        Assert.That((flight.SpecificForceMPerS2 - new Vec3(0, 0, 9.81)).Length, Is.LessThan(0.01));
    }

    [Test]
    public void It_leaves_the_ground_only_with_more_thrust_than_weight([Values(0.97, 1.03)] double share) =>
        Assert.That(Thrusts(_ => [share, share, share, share]).Fly(Quad, Free).StepTo(3).IsOnGround, Is.EqualTo(share < 1));

    [Test]
    public void A_fall_from_a_height_is_a_crash()
    {
        FlightMetrics metrics = Thrusts(time => time < 2 ? [1.2, 1.2, 1.2, 1.2] : [0, 0, 0, 0]).Fly(Quad, Free).StepTo(20).Metrics();

        Assert.That(metrics.Status, Is.EqualTo(FlightStatus.HitGround));
        Assert.That(metrics.Divergence, Does.Match(@"^it hit the ground at \d+\.\d m/s at"));
    }

    [Test]
    public void Thrust_on_one_side_tips_it_over() =>
        Assert.That(Thrusts(_ => [1.6, 0, 0, 1.6]).Fly(Quad, Free).StepTo(5).Status, Is.EqualTo(FlightStatus.TippedOver));

    [Test]
    public void Every_shipped_airframe_takes_off_and_lands([Values("ordinary-hexa", "quad", "tricopter", "coaxial-hexa")] string name)
    {
        var flight = new SimulatedFlight(Flights.Setup("bda", "takeoff", Flights.Shipped(name)));
        Assert.That(flight.Arm(0).SpeedRadPerS, Is.Zero);
        Assert.That(flight.StepTo(7).Body.PositionM.Z, Is.EqualTo(1).Within(0.1));

        flight.StepTo(100);

        Assert.That((flight.Status, flight.IsOnGround), Is.EqualTo((FlightStatus.Completed, true)));
        Assert.That(flight.Body.VelocityMPerS.Length, Is.LessThan(0.01));
        Assert.That(flight.Metrics().Peak.PositionM, Is.LessThan(0.15));
    }

    /// <summary>Each rotor's thrust, as a share of its thrust in a hover.</summary>
    private static ScriptedMethod Thrusts(Func<double, double[]> at) =>
        new((in input, output) => at(input.TimeS).Select(share => Math.Sqrt(share) * Quad.HoverSpeedRadPerS).ToList().CopyTo(output.SpeedRadPerS));
}
