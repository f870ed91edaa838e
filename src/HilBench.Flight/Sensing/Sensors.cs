namespace HilBench.Flight;

/// <summary>What a controller is told of the aircraft. What a rig measured is passed on as it is.</summary>
internal sealed class Sensors
{
    private readonly Airframe airframe;
    private readonly Aircraft aircraft;
    private readonly Noise gyroNoise, accelerometerNoise;
    private readonly PoseEstimate? pose;
    private readonly FeedbackChannel?[] tiltFeedback, speedFeedback;

    public Sensors(FlightSetup setup, Aircraft aircraft)
    {
        (airframe, this.aircraft) = (setup.Airframe, aircraft);
        (TiltRad, SpeedRadPerS) = (new double[aircraft.Arms.Length], new double[aircraft.Arms.Length]);
        gyroNoise = new Noise(setup.Seed, NoiseStream.Gyro);

        // The published figures of da have both of the IMU's noises from one stream.
        accelerometerNoise = setup.UsesLqr ? gyroNoise : new Noise(setup.Seed, NoiseStream.Accelerometer);

        FlightConditions conditions = airframe.Conditions;
        double period = 1 / airframe.LoopRateHz;
        pose = conditions.Estimate == new EstimateErrors()
            ? null
            : new PoseEstimate(conditions.Estimate, aircraft.Body, period, new Noise(setup.Seed, NoiseStream.Estimate));
        var noise = new Noise(setup.Seed, NoiseStream.Feedback);
        FeedbackChannel? Channel(FeedbackErrors feedback, double initial, bool isRelative) =>
            feedback == default ? null : new FeedbackChannel(feedback, initial, period, noise) { IsNoiseRelative = isRelative };
        tiltFeedback = [.. aircraft.Arms.Select((arm, i) => Channel(conditions.HabitsOf(i).TiltFeedback, arm.Tilt, isRelative: false))];
        speedFeedback = [.. aircraft.Arms.Select((arm, i) => Channel(conditions.HabitsOf(i).SpeedFeedback, arm.Speed, isRelative: true))];
    }

    public BodyState Estimate { get; private set; }

    public Vec3 AccelerometerMPerS2 { get; private set; }

    public double[] TiltRad { get; }

    public double[] SpeedRadPerS { get; }

    /// <summary>Takes this tick's readings.</summary>
    public void Read()
    {
        for (int i = 0; i < TiltRad.Length; i++)
        {
            PlantArm arm = aircraft.Arms[i];
            TiltRad[i] = arm.Servo is not { } servo ? 0
                : servo.FirstArm < i ? TiltRad[servo.FirstArm]
                : Read(tiltFeedback[i], servo.ShaftRad, servo.IsMeasured);
            SpeedRadPerS[i] = Math.Max(0, Read(speedFeedback[i], arm.Speed, arm.IsExternal));
        }

        BodyState body = pose?.Read(aircraft.Body) ?? aircraft.Body;
        Estimate = body with { AngularVelocityRadPerS = body.AngularVelocityRadPerS + gyroNoise.Vector(airframe.GyroNoiseRadPerS) };
        AccelerometerMPerS2 = aircraft.SpecificForceMPerS2 + accelerometerNoise.Vector(airframe.AccelerometerNoiseMPerS2);
    }

    // A measured arm's channel runs too, so that the others draw the same noise with a rig and without.
    private static double Read(FeedbackChannel? channel, double value, bool isMeasured) =>
        channel?.Read(value) is double degraded && !isMeasured ? degraded : value;
}
