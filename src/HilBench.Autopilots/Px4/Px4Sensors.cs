using HilBench.Autopilots.Links;
using HilBench.Autopilots.Mavlink;
using HilBench.Flight;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace HilBench.Autopilots.Px4;

/// <summary>
/// The IMU, compass, barometer and GPS that PX4 needs to arm, at its own simulators' home near Zurich. Each carries white noise,
/// as PX4 takes a reading that repeats for a dead sensor. None drifts, so the position is better known than with a real GPS.
/// </summary>
internal sealed class Px4Sensors
{
    private const double LatitudeDeg = 47.397742, LongitudeDeg = 8.545594, AltitudeM = 488;
    private const double EarthRadiusM = 6_371_000;
    private const float TemperatureC = 20;

    // Standard deviations. The IMU's are added to the airframe's own.
    private const double GyroNoiseRadPerS = 0.001, AccelerometerNoiseMPerS2 = 0.02, CompassNoiseGauss = 0.002, BarometerNoiseM = 0.05;
    private const double GpsNoiseM = 0.01, GpsNoiseMPerS = 0.01;

    // What the GPS says of itself.
    private const ushort HorizontalErrorCm = 30, VerticalErrorCm = 40, UnknownCourse = ushort.MaxValue;
    private const byte Fix3D = 3, Satellites = 12;

    // The Earth's field there: 0.48 G, 3.4° east of north and 63.4° down.
    private static readonly Vec3 FieldGauss = new(0.2154, 0.0128, 0.4309);

    private readonly Xoshiro256StarStar noise;

    public Px4Sensors(int seed)
    {
        // Another stream than the airframe's sensors draw from the same seed.
        noise = new Xoshiro256StarStar(~seed, threadSafe: false);
        noise.NextDouble(); // The first draw allocates.
    }

    /// <summary>By the standard atmosphere.</summary>
    public static double PressureHPa(double altitudeM) => 1013.25 * Math.Pow(1 - (2.25577e-5 * altitudeM), 5.25588);

    public HilSensor Read(ulong timeMicros, in SensorSample sample, uint fields)
    {
        double altitudeM = AltitudeM - sample.PositionM.Z + Normal.Sample(noise, 0, BarometerNoiseM);
        return new HilSensor(
            timeMicros,
            (sample.AccelerometerMPerS2 + Noise(AccelerometerNoiseMPerS2)).ToFloats(),
            (sample.GyroRadPerS + Noise(GyroNoiseRadPerS)).ToFloats(),
            (sample.Attitude.Inverse.Apply(FieldGauss) + Noise(CompassNoiseGauss)).ToFloats(),
            (float)PressureHPa(altitudeM), DifferentialPressureHPa: 0, (float)altitudeM, TemperatureC, fields);
    }

    public HilGps ReadGps(ulong timeMicros, in SensorSample sample)
    {
        Vec3 position = sample.PositionM + Noise(GpsNoiseM), cmPerS = 100 * (sample.VelocityMPerS + Noise(GpsNoiseMPerS));
        double latitudeDeg = LatitudeDeg + double.RadiansToDegrees(position.X / EarthRadiusM);
        double longitudeDeg = LongitudeDeg + double.RadiansToDegrees(position.Y / (EarthRadiusM * double.CosPi(LatitudeDeg / 180)));
        return new HilGps(
            timeMicros, (int)Math.Round(latitudeDeg * 1e7), (int)Math.Round(longitudeDeg * 1e7), (int)Math.Round((AltitudeM - position.Z) * 1000),
            HorizontalErrorCm, VerticalErrorCm, (ushort)Whole(double.Hypot(cmPerS.X, cmPerS.Y)), Whole(cmPerS.X), Whole(cmPerS.Y), Whole(cmPerS.Z),
            UnknownCourse, Fix3D, Satellites);
    }

    private static short Whole(double value) => short.CreateSaturating(Math.Round(value));

    private Vec3 Noise(double deviation) =>
        deviation * new Vec3(Normal.Sample(noise, 0, 1), Normal.Sample(noise, 0, 1), Normal.Sample(noise, 0, 1));
}
