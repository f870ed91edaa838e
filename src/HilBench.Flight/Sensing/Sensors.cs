namespace HilBench.Flight;

/// <summary>What a controller is told of the aircraft.</summary>
internal sealed class Sensors
{
    private readonly Airframe airframe;
    private readonly Aircraft aircraft;
    private readonly Noise gyroNoise, accelerometerNoise;

    public Sensors(FlightSetup setup, Aircraft aircraft)
    {
        (airframe, this.aircraft) = (setup.Airframe, aircraft);
        (TiltRad, SpeedRadPerS) = (new double[aircraft.Arms.Length], new double[aircraft.Arms.Length]);
        gyroNoise = new Noise(setup.Seed, NoiseStream.Gyro);

        // The published figures of da have both of the IMU's noises from one stream.
        accelerometerNoise = setup.UsesLqr ? gyroNoise : new Noise(setup.Seed, NoiseStream.Accelerometer);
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
            (TiltRad[i], SpeedRadPerS[i]) = (aircraft.Arms[i].Tilt, aircraft.Arms[i].Speed);
        }

        BodyState body = aircraft.Body;
        Estimate = body with { AngularVelocityRadPerS = body.AngularVelocityRadPerS + gyroNoise.Vector(airframe.GyroNoiseRadPerS) };
        AccelerometerMPerS2 = aircraft.SpecificForceMPerS2 + accelerometerNoise.Vector(airframe.AccelerometerNoiseMPerS2);
    }
}
