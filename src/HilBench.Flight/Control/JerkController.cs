using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>
/// The controller of <c>da</c>: an LQR on each axis as a triple integrator, whose acceleration feedback is the filtered
/// accelerometer and the filtered difference of the gyro. Its law k₁e + k₂ė + k₃ë is k₃ times the gap between a PD controller's
/// wrench and the wrench that the IMU shows.
/// </summary>
internal sealed class JerkController
{
    private readonly double period, share, forceGain, momentGain;
    private readonly PoseController pose;
    private Vec3 specificForce, angularAcceleration;
    private Vec3? lastRate;

    public JerkController(Airframe airframe)
    {
        period = 1 / airframe.LoopRateHz;
        share = 1 - Math.Exp(-Math.Tau * airframe.Lqr.FilterHz * period);
        (forceGain, momentGain) = (Gains(airframe.Lqr.Position).Z, Gains(airframe.Lqr.Attitude).Z);
        pose = new PoseController(airframe, PoseGains(airframe));
    }

    /// <summary>The gains of the PD controller whose wrench <see cref="Jerk"/> takes.</summary>
    public static PoseGains PoseGains(Airframe airframe)
    {
        Vec3 linear = Gains(airframe.Lqr.Position), angular = Gains(airframe.Lqr.Attitude);
        return new PoseGains(linear.X / linear.Z, linear.Y / linear.Z, angular.X / angular.Z, angular.Y / angular.Z)
        {
            PositionIntegralTimeS = airframe.Controller.PositionIntegralTimeS,
            AttitudeIntegralTimeS = airframe.Controller.AttitudeIntegralTimeS,
        };
    }

    /// <summary>A triple integrator's Riccati equation comes down to k₁² = q₁, k₂² = q₂ + 2k₁k₃ and k₃² = q₃ + 2k₂.</summary>
    public static Vec3 Gains(LqrWeights weights)
    {
        double k1 = Math.Sqrt(weights.Error), k2 = 0, k3 = Math.Cbrt(k1);

        // Each pass cuts the relative error to a quarter or less.
        for (int pass = 0; pass < 40; pass++)
        {
            k2 = Math.Sqrt(weights.Rate + (2 * k1 * k3));
            k3 = Math.Sqrt(weights.Acceleration + (2 * k2));
        }

        return new Vec3(k1, k2, k3);
    }

    public Wrench Jerk(in Wrench demand, Vec3 accelerometer, Vec3 gyro)
    {
        specificForce = lastRate is null ? accelerometer : specificForce + (share * (accelerometer - specificForce));
        angularAcceleration += share * ((1 / period * (gyro - (lastRate ?? gyro))) - angularAcceleration);
        lastRate = gyro;
        return (demand - pose.WrenchFor(specificForce, angularAcceleration, gyro)).Scaled(forceGain, momentGain);
    }
}
