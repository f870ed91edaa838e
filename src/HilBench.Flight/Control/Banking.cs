using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>For an airframe that cannot push sideways: the attitude that points its thrust where a force is wanted.</summary>
internal sealed class Banking
{
    // The rotors keep this share of the weight, without which they could not turn the body.
    private const double LeastLiftShare = 0.2;

    // Rates come from attitudes this far before and after, which also smooths a jump in a trajectory's jerk.
    private const double DifferenceS = 0.05;

    private readonly double gravity, steepest;
    private readonly Rotation lean;

    public Banking(Airframe airframe)
    {
        (gravity, steepest) = (airframe.GravityMPerS2, Math.Tan(airframe.Controller.MaxBankRad));
        Allocator allocator = airframe.CreateAllocator(AllocationMethod.Bounded);
        (double[] tilt, double[] speed) = (new double[airframe.Arms.Count], new double[airframe.Arms.Count]);
        allocator.Trim(new Wrench(0, 0, airframe.MassKg * gravity, 0, 0, 0), tilt, speed);
        Vec3 force = allocator.WrenchAt(tilt, speed).Force();
        ThrustAxis = force.Z > 0 ? force.Direction : Vec3.UnitZ;
        lean = Rotation.FromZTo(ThrustAxis).Inverse;
    }

    /// <summary>In the body frame, in a hover. A tricopter's is not quite z, as its tail pushes sideways to hold the heading.</summary>
    public Vec3 ThrustAxis { get; }

    /// <summary>The part of a specific force, in the world frame, that the body may lean for. Height comes first.</summary>
    public Vec3 Limited(Vec3 specificForce)
    {
        double up = Math.Max(specificForce.Z, LeastLiftShare * gravity);
        return (specificForce with { Z = 0 }).AtMost(steepest * up) with { Z = up };
    }

    /// <summary>The reference attitude, turned the shortest way until its thrust points along a limited specific force.</summary>
    public Rotation Toward(Vec3 specificForce, Rotation reference)
    {
        Rotation thrustFrame = reference * lean.Inverse;
        return thrustFrame * Rotation.FromZTo(thrustFrame.Inverse.Apply(specificForce.Direction)) * lean;
    }

    /// <summary>The trajectory's path and heading, with the attitude that they need in place of its own roll and pitch.</summary>
    public Reference At(Trajectory trajectory, double time)
    {
        Reference now = trajectory.At(time);
        Rotation attitude = Attitude(now);
        Vec3 ahead = (attitude.Inverse * Attitude(trajectory.At(time + DifferenceS))).VectorRad;
        Vec3 behind = (attitude.Inverse * Attitude(trajectory.At(time - DifferenceS))).VectorRad;
        return now with
        {
            State = now.State with { Attitude = attitude, AngularVelocityRadPerS = 0.5 / DifferenceS * (ahead - behind) },
            AngularAccelerationRadPerS2 = 1 / (DifferenceS * DifferenceS) * (ahead + behind),
        };
    }

    private Rotation Attitude(in Reference reference) =>
        Rotation.FromZTo(Limited(reference.AccelerationMPerS2 + new Vec3(0, 0, gravity)).Direction)
            * Rotation.About(Vec3.UnitZ, reference.State.Attitude.EulerRad.Z) * lean;
}
