using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>Between a wrench and its two vectors.</summary>
internal static class Wrenches
{
    public static Wrench Of(Vec3 force, Vec3 moment) => new(force.X, force.Y, force.Z, moment.X, moment.Y, moment.Z);

    public static Vec3 Force(this in Wrench wrench) => new(wrench.Fx, wrench.Fy, wrench.Fz);

    public static Vec3 Moment(this in Wrench wrench) => new(wrench.Mx, wrench.My, wrench.Mz);
}
