using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>
/// A PD controller on position and on the rotation group, with feed-forward and optional integral action. With
/// <paramref name="banking"/> it leans the body toward the force that it wants, and asks only for the part along the thrust.
/// </summary>
internal sealed class PoseController(Airframe airframe, PoseGains gains, Banking? banking = null)
{
    // The integrals may ask for this share of the weight, and for the weight times this share of the rotors' reach.
    private const double MostForceShare = 0.3, MostMomentShare = 0.15;

    private readonly double period = 1 / airframe.LoopRateHz;
    private readonly double mostMomentNm = MostMomentShare * airframe.ReachM * airframe.MassKg * airframe.GravityMPerS2;
    private readonly double yawPerS2 = gains.YawPerS2 ?? gains.AttitudePerS2;
    private readonly Vec3 ratePerS = new(gains.RatePerS, gains.RatePerS, gains.YawRatePerS ?? gains.RatePerS);

    // The proportional terms of the last demand and their integrals, as accelerations: in the world frame, and in the body's.
    private Vec3 linearTerm, angularTerm, linearIntegral, angularIntegral;
    private bool isBankLimited;

    public Wrench Demand(in BodyState body, in Reference reference)
    {
        linearTerm = gains.PositionPerS2 * (reference.State.PositionM - body.PositionM);
        Vec3 acceleration = reference.AccelerationMPerS2 + new Vec3(0, 0, airframe.GravityMPerS2) + linearTerm
            + (gains.VelocityPerS * (reference.State.VelocityMPerS - body.VelocityMPerS)) + linearIntegral;
        Vec3 specificForce = body.Attitude.Inverse.Apply(acceleration);
        Rotation attitude = reference.State.Attitude;
        Vec3 referenceRate = reference.State.AngularVelocityRadPerS, referenceAcceleration = reference.AngularAccelerationRadPerS2;
        if (banking is not null)
        {
            Vec3 limited = banking.Limited(acceleration);
            isBankLimited = limited != acceleration;
            if (isBankLimited)
            {
                // The lean stays at its limit, however the path's would change.
                (referenceRate, referenceAcceleration) = (referenceRate.Z * Vec3.UnitZ, referenceAcceleration.Z * Vec3.UnitZ);
            }

            attitude = banking.Toward(limited, attitude);
            specificForce = Math.Max(0, body.Attitude.Inverse.Apply(limited).Dot(banking.ThrustAxis)) * banking.ThrustAxis;
        }

        // 2 w v is the axis of the error times the sine of its angle.
        Rotation toBody = body.Attitude.Inverse * attitude;
        angularTerm = (gains.AttitudePerS2 * 2 * toBody.W * toBody.V) with { Z = yawPerS2 * 2 * toBody.W * toBody.V.Z };
        Vec3 rate = body.AngularVelocityRadPerS, wantedRate = toBody.Apply(referenceRate);
        Vec3 angular = toBody.Apply(referenceAcceleration) - rate.Cross(wantedRate)
            + angularTerm + ratePerS.Times(wantedRate - rate) + angularIntegral;
        return WrenchFor(specificForce, angular, rate);
    }

    /// <summary>Integrates the last demand's errors over one tick. While the actuators are saturated, an integral may only shrink.</summary>
    public void Integrate(bool isSaturated)
    {
        if (gains.PositionIntegralTimeS is double linearTime)
        {
            Vec3 next = (linearIntegral + (period / linearTime * linearTerm)).AtMost(MostForceShare * airframe.GravityMPerS2);
            linearIntegral = (isSaturated || isBankLimited) && next.Length > linearIntegral.Length ? linearIntegral : next;
        }

        if (gains.AttitudeIntegralTimeS is double angularTime)
        {
            Vec3 moment = airframe.InertiaKgM2.Times(angularIntegral + (period / angularTime * angularTerm));
            Vec3 next = moment.AtMost(mostMomentNm).Over(airframe.InertiaKgM2);
            angularIntegral = isSaturated && next.Length > angularIntegral.Length ? angularIntegral : next;
        }
    }

    /// <summary>Newton's and Euler's equations, for what an accelerometer and a gyro read.</summary>
    public Wrench WrenchFor(Vec3 specificForce, Vec3 angularAcceleration, Vec3 rate) => Wrenches.Of(
        airframe.MassKg * specificForce, airframe.InertiaKgM2.Times(angularAcceleration) + rate.Cross(airframe.InertiaKgM2.Times(rate)));
}
