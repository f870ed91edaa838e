namespace HilBench.Flight.Tests;

internal sealed class OpenLoopTests
{
    // What each rotor's setpoint adds to the hover speed, in rad/s, for 0.375 s each: climb, roll, pitch, yaw and a mixture.
    private static readonly double[][] Steps =
    [
        [15, 15, 15, 15], [-5, 5, 5, -5], [5, -5, -5, 5], [-6, 6, -6, 6], [6, -6, 6, -6], [-15, -15, 15, 15], [-12, -18, 10, 14], [0, 0, 0, 0],
    ];

    // The position, the velocity, the quaternion's vector and the angular velocity of RotorPy's Multirotor (spencerfolk/rotorpy at
    // 9b760b89, RK45 to 1e-10), given quad.toml's figures, these setpoints 20 ms late, and c_D = ½ ρ A.
    [TestCase(false, 1, new[] { 0, -0.050641, 0.1333, 0, -0.34207, 0.16633, 0.07964, 0, 0, 0.27175, 0, 0 })]
    [TestCase(false, 2,
        new[] { 0.22635, -1.2933, 0.20028, 0.93238, -2.1556, -0.086106, 0.094532, 0.11217, 0.010842, 0.001775, 0.015865, 0.0089248 })]
    [TestCase(false, 3,
        new[] { 2.2477, -4.3029, -0.092984, 3.0639, -3.6775, -0.46467, 0.040292, 0.095594, 0.054245, -0.24624, -0.054801, 0.11313 })]
    [TestCase(true, 1, new[] { 0.17891, -0.2482, 0.12211, 0.34496, -0.71574, 0.14495, 0.07964, 0, 0, 0.27175, 0, 0 })]
    [TestCase(true, 2,
        new[] { 0.88129, -1.9605, 0.18283, 1.5129, -2.6793, -0.063119, 0.094532, 0.11217, 0.010842, 0.001775, 0.015865, 0.0089248 })]
    [TestCase(true, 3,
        new[] { 3.5197, -5.4921, -0.065723, 3.6979, -4.1862, -0.40385, 0.040292, 0.095594, 0.054245, -0.24624, -0.054801, 0.11313 })]
    public void The_quad_answers_its_setpoints_as_RotorPy_does(bool inWind, int time, double[] rotorPy)
    {
        Airframe quad = Flights.Ideal("quad");
        var wind = new Weather { WindMPerS = new Vec3(4, -3, 0), DragAreaM2 = new Vec3(0.1, 0.15, 0.3) };
        var steps = new ScriptedMethod((in input, output) =>
        {
            double[] step = Steps[(int)Math.Round(input.TimeS * 200) / 75];
            for (int arm = 0; arm < step.Length; arm++)
            {
                output.SpeedRadPerS[arm] = Math.Sqrt(3.2 * 9.81 / 4 / 2.14e-5) + step[arm];
            }
        });

        BodyState body = steps.Fly(inWind ? quad.With(each => each with { Air = wind }) : quad).StepTo(time).Body;

        Vec3[] ours = [body.PositionM, body.VelocityMPerS, body.Attitude.V, body.AngularVelocityRadPerS];
        double[] gaps = [.. rotorPy.Chunk(3).Select(v => new Vec3(v[0], v[1], v[2])).Zip(ours, (its, our) => (our - its).Length / its.Length)];
        TestContext.Out.WriteLine($"The largest gap is {100 * gaps.Max():F3} %.");
        Assert.That(gaps, Is.All.LessThan(0.01));
    }

    [Test]
    public void A_rig_arms_factors_scale_its_thrust_and_its_drag_torque_apart()
    {
        Airframe quad = Flights.Ideal("quad");
        var flight = new SimulatedFlight(new FlightSetup(quad, ScriptedMethod.Idle, Trajectory.Parse("hover")) { ExternalArms = [0] });
        double hover = flight.Arm(0).SpeedRadPerS;

        flight.Measure(0, new ArmReading(null, hover, ThrustFactor: 0.6, TorqueFactor: -1, CurrentA: 7, VoltageV: 20));
        flight.Step();

        // Arm 0 turns counter-clockwise, so its drag was −d ω² and is now +d ω².
        Assert.That(flight.SpecificForceMPerS2.Z, Is.EqualTo(0.9 * 9.81).Within(1e-6));
        Assert.That(flight.Body.AngularVelocityRadPerS.Z, Is.EqualTo(2 * 3.5e-7 * hover * hover / 0.16 * 0.005).Within(0.1).Percent);
        Assert.That((flight.Arm(0).CurrentA, flight.Arm(0).PowerW), Is.EqualTo((7.0, 140.0)));
    }

    [Test]
    public void With_the_rotors_reaction_the_body_takes_up_the_angular_momentum_that_they_gain()
    {
        // Rotors 0 and 1 turn counter-clockwise, and the others clockwise. Each gains 20 rad/s counter-clockwise.
        double YawRate(bool reacts) => new ScriptedMethod((in input, output) =>
            {
                for (int arm = 0; arm < 4; arm++)
                {
                    output.SpeedRadPerS[arm] = Math.Sqrt(3.2 * 9.81 / 4 / 2.14e-5) + (arm < 2 ? 20 : -20);
                }
            })
            .Fly(Flights.Ideal("quad").With(each => each with { RotorReaction = reacts })).StepTo(1).Body.AngularVelocityRadPerS.Z;

        Assert.That(YawRate(true) - YawRate(false), Is.EqualTo(-4 * 2e-4 * 20 / 0.16).Within(0.1).Percent);
    }

    [TestCase(1)]
    [TestCase(-1)]
    public void A_rig_arms_reaction_follows_its_measured_speed_and_the_sign_of_its_torque(double torqueFactor)
    {
        double YawRate(bool reacts)
        {
            Airframe quad = Flights.Ideal("quad").With(each => each with { RotorReaction = reacts });
            var flight = new SimulatedFlight(new FlightSetup(quad, ScriptedMethod.Idle, Trajectory.Parse("hover")) { ExternalArms = [0] });
            double hover = flight.Arm(0).SpeedRadPerS;
            flight.Step();
            flight.Measure(0, new ArmReading(null, hover + 5, ThrustFactor: 1, torqueFactor));
            return flight.StepTo(0.3).Body.AngularVelocityRadPerS.Z;
        }

        Assert.That(YawRate(true) - YawRate(false), Is.EqualTo(-torqueFactor * 2e-4 * 5 / 0.16).Within(1).Percent);
    }

    [Test]
    public void Rotors_on_one_servo_follow_the_first_setpoint_and_jam_together()
    {
        SimulatedFlight flight = new ScriptedMethod((in input, output) => (output.TiltRad[2], output.TiltRad[3]) = (input.TimeS < 1 ? 0.2 : 0, -1))
            .Fly(Flights.Ideal("coaxial-hexa")).StepTo(1);
        flight.Break(3, Allocation.ArmFaults.ServoStuck);
        flight.StepTo(2);

        Assert.That((flight.Arm(2).TiltRad, flight.Arm(3).TiltRad), Is.EqualTo((0.2, 0.2)).Within(1e-6));
        Assert.That(flight.Arm(3).TiltCommandRad, Is.Zero);
    }

    [Test]
    public void The_lower_rotor_of_a_pair_loses_its_share_of_thrust()
    {
        SimulatedFlight flight = new ScriptedMethod((in _, output) =>
        {
            Array.Fill(output.SpeedRadPerS, 600);
            Array.Clear(output.TiltRad);
        }).Fly(Flights.Ideal("coaxial-hexa")).StepTo(2);

        Assert.That(flight.SpecificForceMPerS2.Z, Is.EqualTo(6 * 1.8 * 2.14e-5 * 600 * 600 / 8.7).Within(1e-6));
    }
}
