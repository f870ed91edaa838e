using System.Numerics;

namespace HilBench.Benchmarks.Allocation;

/// <summary>One tick of an allocator: the wrench, the tilts and the speeds in, and the two setpoints out.</summary>
internal delegate void AllocateTick(double[] wrench, double[] tilt, double[] speed, double[] tiltCommand, double[] speedCommand);

/// <summary>How the <see cref="EulerPlant"/> differs from what the allocator believes. The defaults are the ordinary conditions.</summary>
internal sealed record PlantHabits
{
    public static PlantHabits Clean { get; } = new()
    {
        FeedbackTicks = 1,
        FeedbackDelayTicks = 0,
        SpeedNoise = 0,
        GyroNoiseRadPerS = 0.01,
        BacklashRad = 0,
        ThrustScatter = 0,
        LagScatter = 0,
    };

    /// <summary>A reading of the actuators is held for this many ticks of 5 ms.</summary>
    public int FeedbackTicks { get; init; } = 2;

    public int FeedbackDelayTicks { get; init; } = 1;

    /// <summary>The allocator believes that it is 2.</summary>
    public int DeadTimeTicks { get; init; } = 2;

    /// <summary>As a share of the speed.</summary>
    public double SpeedNoise { get; init; } = 0.005;

    public double TiltNoiseRad { get; init; }

    public double GyroNoiseRadPerS { get; init; } = 0.02;

    /// <summary>The whole play between a servo, which is what is read, and its arm.</summary>
    public double BacklashRad { get; init; } = double.DegreesToRadians(0.5);

    /// <summary>Each unit's kf is drawn evenly within this share.</summary>
    public double ThrustScatter { get; init; } = 0.03;

    /// <summary>Likewise each time constant.</summary>
    public double LagScatter { get; init; } = 0.2;

    /// <summary>Multiplies every time constant.</summary>
    public double LagScale { get; init; } = 1;

    public int PoseDelayTicks { get; init; }

    /// <summary>Multiplies the natural frequency of the attitude loop.</summary>
    public double AttitudeBandwidthScale { get; init; } = 1;
}

/// <summary>The velocity errors are RMS, and the travels the mean absolute rate of a setpoint.</summary>
internal readonly record struct PlantFlight(bool Completed, double LinearMPerS, double AngularRadPerS, double TiltTravel, double SpeedTravel);

/// <summary>
/// A second opinion on the allocators: the reference hexarotor and its controller, by Euler steps. It shares no code with the product,
/// on purpose, and tells the allocator nothing but the demand and the readings.
/// </summary>
internal sealed class EulerPlant
{
    private const int Arms = 6;
    private const float Dt = 0.005f, Mass = 4.83f, Gravity = 9.81f, ArmLength = 0.35f;
    private const double Kf = 2.14e-5, Drag = 3.5e-7, RotorInertia = 4.5e-4, ShaftWatts = 0.8 * 23 * 17, Rpm = Math.PI / 30;
    private const double RollRad = 0.55, EaseS = 3;
    private static readonly Vector3 Inertia = new(0.117f, 0.120f, 0.228f);

    private readonly PlantHabits habits;
    private readonly double? rollPeriod;
    private readonly Random random;
    private readonly double[] kf, servoGain, rotorGain, speed;
    private readonly double[] servo = new double[Arms], tilt = new double[Arms];
    private Body body = new(default, default, Quaternion.Identity, default);

    /// <param name="habits">The plant's.</param>
    /// <param name="rollPeriod">In seconds, or null for a hover.</param>
    /// <param name="seed">Picks the units and the noise.</param>
    public EulerPlant(PlantHabits habits, double? rollPeriod, int seed)
    {
        (this.habits, this.rollPeriod, random) = (habits, rollPeriod, new Random(seed));
        kf = Each(_ => Kf * Scattered(habits.ThrustScatter));
        servoGain = Each(_ => 6 / (habits.LagScale * Scattered(habits.LagScatter)));
        rotorGain = Each(_ => 25 / (habits.LagScale * Scattered(habits.LagScatter)));
        speed = Each(_ => Math.Sqrt(Mass * Gravity / (Arms * Kf)));
    }

    public PlantFlight Fly(AllocateTick allocate)
    {
        int ticks = rollPeriod is null ? 2000 : 2600;
        List<(double[] Tilt, double[] Speed)> states = [], commands = [(Each(i => servo[i]), Each(i => speed[i]))];
        List<Body> bodies = [];
        double[] tiltReading = [], speedReading = [];
        double linear = 0, angular = 0, tiltTravel = 0, speedTravel = 0;
        for (int tick = 0; tick < ticks; tick++)
        {
            states.Add(([.. servo], [.. speed]));
            bodies.Add(body);
            if (tick % habits.FeedbackTicks == 0)
            {
                (double[] Tilt, double[] Speed) late = Before(states, habits.FeedbackDelayTicks);
                tiltReading = Each(i => late.Tilt[i] + (habits.TiltNoiseRad * Gaussian()));
                speedReading = Each(i => late.Speed[i] * (1 + (habits.SpeedNoise * Gaussian())));
            }

            double[] tiltCommand = new double[Arms], speedCommand = new double[Arms];
            allocate(Demand(Before(bodies, habits.PoseDelayTicks), tick * Dt), tiltReading, speedReading, tiltCommand, speedCommand);
            for (int i = 0; i < Arms; i++)
            {
                tiltTravel += Math.Abs(tiltCommand[i] - commands[^1].Tilt[i]);
                speedTravel += Math.Abs(speedCommand[i] - commands[^1].Speed[i]);
            }

            commands.Add((tiltCommand, speedCommand));
            MoveActuators(Before(commands, habits.DeadTimeTicks));
            MoveBody();

            (Quaternion error, Vector3 wantedRate, _) = Against(body, (tick + 1) * Dt);
            linear += body.Velocity.LengthSquared();
            angular += (body.Rate - wantedRate).LengthSquared();
            if (!(body.Position.Length() < 1 && Math.Abs(error.W) > Math.Cos(0.5)))
            {
                return default;
            }
        }

        double armSeconds = Arms * ticks * Dt;
        return new PlantFlight(true, Math.Sqrt(linear / ticks), Math.Sqrt(angular / ticks), tiltTravel / armSeconds, speedTravel / armSeconds);
    }

    private static T Before<T>(List<T> history, int ticks) => history[Math.Max(0, history.Count - 1 - ticks)];

    private static double[] Each(Func<int, double> value)
    {
        double[] values = new double[Arms];
        for (int i = 0; i < Arms; i++)
        {
            values[i] = value(i);
        }

        return values;
    }

    private double Scattered(double share) => 1 + (share * ((2 * random.NextDouble()) - 1));

    // The sum of three even draws has a deviation of one half.
    private float Gaussian() => (float)(2 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5));

    private double Roll(double time)
    {
        double x = Math.Clamp(time / EaseS, 0, 1);
        return rollPeriod is double period ? RollRad * x * x * x * (10 + (x * ((6 * x) - 15))) * Math.Sin(Math.Tau * time / period) : 0;
    }

    // The turn from the body to the reference, and the reference's rate and acceleration in the body's frame.
    private (Quaternion Error, Vector3 Rate, Vector3 Acceleration) Against(Body seen, double time)
    {
        const double H = 1e-4;
        (double before, double now, double after) = (Roll(time - H), Roll(time), Roll(time + H));
        Quaternion error = Quaternion.Conjugate(seen.Attitude) * Quaternion.CreateFromAxisAngle(Vector3.UnitX, (float)now);
        Vector3 axis = Vector3.Transform(Vector3.UnitX, error);
        return (error, (float)((after - before) / (2 * H)) * axis, (float)((after - (2 * now) + before) / (H * H)) * axis);
    }

    private double[] Demand(Body seen, double time)
    {
        (Quaternion error, Vector3 wantedRate, Vector3 wantedAcceleration) = Against(seen, time);
        Vector3 gyro = seen.Rate + ((float)habits.GyroNoiseRadPerS * new Vector3(Gaussian(), Gaussian(), Gaussian()));
        Vector3 acceleration = new Vector3(0, 0, Gravity) - (6 * seen.Position) - (4.5f * seen.Velocity);
        Vector3 force = Mass * Vector3.Transform(acceleration, Quaternion.Conjugate(seen.Attitude));
        float scale = (float)habits.AttitudeBandwidthScale;
        Vector3 angular = wantedAcceleration - Vector3.Cross(gyro, wantedRate)
            + (49 * scale * scale * 2 * error.W * new Vector3(error.X, error.Y, error.Z))
            + (10 * scale * (wantedRate - gyro));
        Vector3 moment = (Inertia * angular) + Vector3.Cross(gyro, Inertia * gyro);
        return [force.X, force.Y, force.Z, moment.X, moment.Y, moment.Z];
    }

    private void MoveActuators((double[] Tilt, double[] Speed) command)
    {
        for (int i = 0; i < Arms; i++)
        {
            servo[i] += Dt * Math.Clamp(servoGain[i] * (command.Tilt[i] - servo[i]), -7.85, 7.85);
            tilt[i] = Math.Clamp(tilt[i], servo[i] - (habits.BacklashRad / 2), servo[i] + (habits.BacklashRad / 2));
            double dragTorque = Drag * speed[i] * speed[i], motorTorque = ShaftWatts / Math.Max(speed[i], 1);
            double highest = Math.Min(12000 * Rpm, (motorTorque - dragTorque) / RotorInertia);
            double lowest = Math.Max(-14000 * Rpm, (-motorTorque - dragTorque) / RotorInertia);
            speed[i] = Math.Max(0, speed[i] + (Dt * Math.Clamp(rotorGain[i] * (command.Speed[i] - speed[i]), lowest, highest)));
        }
    }

    private void MoveBody()
    {
        Vector3 force = default, moment = default;
        for (int i = 0; i < Arms; i++)
        {
            (float sin, float cos) = MathF.SinCos(float.DegreesToRadians(30 + (60 * i)));
            var along = new Vector3(cos, sin, 0);
            Vector3 axis = ((float)Math.Sin(tilt[i]) * Vector3.Cross(along, Vector3.UnitZ)) + ((float)Math.Cos(tilt[i]) * Vector3.UnitZ);
            Vector3 thrust = (float)(kf[i] * speed[i] * speed[i]) * axis;
            force += thrust;
            moment += Vector3.Cross(ArmLength * along, thrust) - ((float)((i % 2 == 0 ? Drag : -Drag) * speed[i] * speed[i]) * axis);
        }

        Vector3 velocity = body.Velocity + (Dt * ((Vector3.Transform(force, body.Attitude) / Mass) - new Vector3(0, 0, Gravity)));
        Vector3 rate = body.Rate + (Dt * (moment - Vector3.Cross(body.Rate, Inertia * body.Rate)) / Inertia);
        Quaternion attitude = Quaternion.Normalize(body.Attitude * new Quaternion(Dt / 2 * rate, 1));
        body = new Body(body.Position + (Dt * velocity), velocity, attitude, rate);
    }

    private readonly record struct Body(Vector3 Position, Vector3 Velocity, Quaternion Attitude, Vector3 Rate);
}
