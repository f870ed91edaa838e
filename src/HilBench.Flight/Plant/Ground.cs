using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>
/// Level ground, on which the body rests at z = 0. The legs are a critically damped spring that only pushes. Friction and the feet's
/// spread hold the body still and level, as far as the load on the legs lets them.
/// </summary>
internal sealed class Ground(Airframe airframe, double period)
{
    private const double LegFrequencyRadPerS = 40, Friction = 0.8;

    // The feet stand this share of the way out to the rotors.
    private const double FootShare = 0.6;

    // A slow loop takes softer legs, which it can still integrate.
    private readonly double frequency = Math.Min(LegFrequencyRadPerS, 0.5 / period);
    private readonly double footRadius = FootShare * airframe.ReachM;

    /// <summary>The height at which the unloaded legs touch.</summary>
    private double TouchHeightM => airframe.GravityMPerS2 / (frequency * frequency);

    public bool Touches(in BodyState body) => body.PositionM.Z < TouchHeightM;

    /// <summary>The ground's wrench on a body that touches it, and on which the rotors and the air put <paramref name="others"/>.</summary>
    public Wrench Reaction(in BodyState body, in Wrench others)
    {
        double mass = airframe.MassKg;
        double load = mass * Math.Max(0, (frequency * frequency * (TouchHeightM - body.PositionM.Z)) - (2 * frequency * body.VelocityMPerS.Z));
        Vec3 holding = (-mass * frequency * body.VelocityMPerS) - body.Attitude.Apply(others.Force());
        Vec3 force = (holding with { Z = 0 }).AtMost(Friction * load) with { Z = load };

        Vec3 toLevel = Vec3.UnitZ.Cross(body.Attitude.Inverse.Apply(Vec3.UnitZ));
        Vec3 levelling = (frequency * frequency * toLevel) - (2 * frequency * body.AngularVelocityRadPerS);
        Vec3 wanted = airframe.InertiaKgM2.Times(levelling) - others.Moment();
        double grip = Friction * load * footRadius;
        Vec3 moment = (wanted with { Z = 0 }).AtMost(load * footRadius) with { Z = Math.Clamp(wanted.Z, -grip, grip) };
        return Wrenches.Of(body.Attitude.Inverse.Apply(force), moment);
    }
}
