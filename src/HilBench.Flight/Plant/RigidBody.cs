using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>Newton's and Euler's equations, by the midpoint rule. There is no air, and the rotors carry no angular momentum.</summary>
internal static class RigidBody
{
    /// <param name="airframe">Gives the mass, the inertia and gravity.</param>
    /// <param name="body">The state at the start of the tick.</param>
    /// <param name="wrench">The arms' wrench in the middle of the tick.</param>
    /// <param name="period">The length of the tick.</param>
    public static BodyState Advance(Airframe airframe, in BodyState body, in Wrench wrench, double period)
    {
        Vec3 moment = new(wrench.Mx, wrench.My, wrench.Mz), inertia = airframe.InertiaKgM2;
        Vec3 midRate = body.AngularVelocityRadPerS + (period / 2 * Euler(body.AngularVelocityRadPerS));
        Vec3 force = new(wrench.Fx, wrench.Fy, wrench.Fz);
        Vec3 midForce = body.Attitude.Apply(force + (period / 2 * midRate.Cross(force)));
        Vec3 acceleration = (1 / airframe.MassKg * midForce) - new Vec3(0, 0, airframe.GravityMPerS2);
        return new BodyState(
            body.PositionM + (period * (body.VelocityMPerS + (period / 2 * acceleration))),
            body.VelocityMPerS + (period * acceleration),
            body.Attitude.Turned(period * midRate),
            body.AngularVelocityRadPerS + (period * Euler(midRate)));

        Vec3 Euler(Vec3 rate) => (moment - rate.Cross(inertia.Times(rate))).Over(inertia);
    }
}
