namespace HilBench.Flight;

/// <summary>The air during a flight. A gust is white noise through a first-order lag.</summary>
internal sealed class Wind
{
    private static readonly Vec3 GustShape = new(1, 1, 0.5);

    private readonly Weather air;
    private readonly Noise noise;
    private readonly double kept, fresh;
    private Vec3 gust;

    public Wind(Weather air, int seed, double period)
    {
        (this.air, noise) = (air, new Noise(seed, NoiseStream.Gusts));
        kept = Math.Exp(-period / air.GustTimeS);
        fresh = air.GustMPerS * Math.Sqrt(1 - (kept * kept));
        gust = noise.Vector(air.GustMPerS);
    }

    /// <summary>Moves through one tick, and gives the drag in the body frame: −½ ρ A |v| v on each axis.</summary>
    public Vec3 Drag(in BodyState body)
    {
        gust = (kept * gust) + noise.Vector(fresh);
        Vec3 airspeed = body.Attitude.Inverse.Apply(body.VelocityMPerS - air.WindMPerS - gust.Times(GustShape));
        return -0.5 * air.DensityKgM3 * airspeed.Length * air.DragAreaM2.Times(airspeed);
    }
}
