using HilBench.Autopilots.Links;
using HilBench.Flight;

namespace HilBench.Autopilots.Flights;

/// <summary>
/// Makes what the autopilot is sent. The airframe's gyro and accelerometer noise stands for vibration, so its slow part is taken out:
/// the autopilot integrates its IMU, and white noise of that size would drift ten times as fast as a real one does.
/// </summary>
internal sealed class Imu
{
    private const double VibrationAboveRadPerS = 30;

    private Vec3 slowGyroNoise;
    private Vec3 slowAccelerometerNoise;

    /// <summary>The position, velocity and attitude are true: the GPS, barometer and compass are made from them.</summary>
    public SensorSample Read(in ControlInput input, double periodS)
    {
        double share = 1 - Math.Exp(-VibrationAboveRadPerS * periodS);
        Vec3 gyro = input.Estimate.AngularVelocityRadPerS - slowGyroNoise, accelerometer = input.AccelerometerMPerS2 - slowAccelerometerNoise;
        slowGyroNoise += share * (gyro - input.Truth.AngularVelocityRadPerS);
        slowAccelerometerNoise += share * (accelerometer - input.TrueSpecificForceMPerS2);
        return new SensorSample(
            input.TimeS,
            Frames.Flip(gyro),
            Frames.Flip(accelerometer),
            Frames.Flip(input.Truth.PositionM),
            Frames.Flip(input.Truth.VelocityMPerS),
            Frames.Flip(input.Truth.Attitude));
    }
}
