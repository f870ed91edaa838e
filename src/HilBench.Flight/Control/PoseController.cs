using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>A PD controller on position and on the rotation group, with feed-forward and no integrator.</summary>
internal sealed class PoseController(Airframe airframe, PoseGains gains)
{
    public Wrench Demand(in BodyState body, in Reference reference)
    {
        Vec3 acceleration = reference.AccelerationMPerS2 + new Vec3(0, 0, airframe.GravityMPerS2)
            + (gains.PositionPerS2 * (reference.State.PositionM - body.PositionM))
            + (gains.VelocityPerS * (reference.State.VelocityMPerS - body.VelocityMPerS));

        // 2 w v is the axis of the error times the sine of its angle.
        Rotation toBody = body.Attitude.Inverse * reference.State.Attitude;
        Vec3 rate = body.AngularVelocityRadPerS, wantedRate = toBody.Apply(reference.State.AngularVelocityRadPerS);
        Vec3 angular = toBody.Apply(reference.AngularAccelerationRadPerS2) - rate.Cross(wantedRate)
            + (gains.AttitudePerS2 * 2 * toBody.W * toBody.V)
            + (gains.RatePerS * (wantedRate - rate));
        return WrenchFor(body.Attitude.Inverse.Apply(acceleration), angular, rate);
    }

    /// <summary>Newton's and Euler's equations, for what an accelerometer and a gyro read.</summary>
    public Wrench WrenchFor(Vec3 specificForce, Vec3 angularAcceleration, Vec3 rate)
    {
        Vec3 force = airframe.MassKg * specificForce;
        Vec3 moment = airframe.InertiaKgM2.Times(angularAcceleration) + rate.Cross(airframe.InertiaKgM2.Times(rate));
        return new Wrench(force.X, force.Y, force.Z, moment.X, moment.Y, moment.Z);
    }
}
