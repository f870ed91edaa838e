namespace HilBench.Flight;

/// <summary>Position and velocity are in the world frame, with z up; the angular velocity is in the body frame.</summary>
internal readonly record struct BodyState(Vec3 PositionM, Vec3 VelocityMPerS, Rotation Attitude, Vec3 AngularVelocityRadPerS);

/// <summary>Where a trajectory wants the body. The angular acceleration is in the frame of the reference attitude.</summary>
internal readonly record struct Reference(BodyState State, Vec3 AccelerationMPerS2, Vec3 AngularAccelerationRadPerS2);

/// <summary>The lengths of the four errors.</summary>
internal readonly record struct TrackingErrors(double PositionM, double LinearVelocityMPerS, double AttitudeRad, double AngularVelocityRadPerS)
{
    public static TrackingErrors Between(in BodyState body, in BodyState reference)
    {
        Rotation toBody = body.Attitude.Inverse * reference.Attitude;
        return new TrackingErrors(
            (body.PositionM - reference.PositionM).Length,
            (body.VelocityMPerS - reference.VelocityMPerS).Length,
            toBody.AngleRad,
            (body.AngularVelocityRadPerS - toBody.Apply(reference.AngularVelocityRadPerS)).Length);
    }
}
