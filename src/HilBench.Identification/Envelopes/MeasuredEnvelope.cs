using HilBench.Allocation;

namespace HilBench.Identification;

/// <summary>
/// The hardest speeding up and slowing down that was seen at each speed. It is what the unit is known to do; with small steps only,
/// the unit can do more. Both edges close to zero at the ends of the measured speed range.
/// </summary>
internal sealed class MeasuredEnvelope
{
    private readonly double[] speeds, upper, lower;

    /// <param name="speedsRadS">Rising, over the measured speed range.</param>
    /// <param name="upperRadS2">Not negative.</param>
    /// <param name="lowerRadS2">Not positive.</param>
    /// <param name="upperMeasured">The speeds that steps up passed through. Beyond them the edge is extrapolated.</param>
    /// <param name="lowerMeasured">Likewise for steps down. Null where there were none, and drag alone is assumed.</param>
    public MeasuredEnvelope(
        IReadOnlyList<double> speedsRadS, IReadOnlyList<double> upperRadS2, IReadOnlyList<double> lowerRadS2,
        SpeedRange upperMeasured, SpeedRange? lowerMeasured)
    {
        (speeds, upper, lower, UpperMeasured, LowerMeasured) =
            ([.. speedsRadS], [.. upperRadS2], [.. lowerRadS2], upperMeasured, lowerMeasured);
        Require.That(
            speeds is [>= 0, _, ..] && upper.Length == speeds.Length && lower.Length == speeds.Length && Sample.Rises(speeds)
            && upper.Min() >= 0 && lower.Max() <= 0,
            "Speeds must rise, each with an upper acceleration of zero or more and a lower one of zero or less.");
    }

    public IReadOnlyList<double> SpeedsRadS => speeds;

    public IReadOnlyList<double> UpperRadS2 => upper;

    public IReadOnlyList<double> LowerRadS2 => lower;

    public SpeedRange UpperMeasured { get; }

    public SpeedRange? LowerMeasured { get; }

    public double Upper(double speedRadPerS) => Sample.Interpolate(speeds, upper, speedRadPerS);

    public double Lower(double speedRadPerS) => Sample.Interpolate(speeds, lower, speedRadPerS);
}

/// <summary>
/// The stored terms of an <see cref="AccelerationEnvelope"/>. Without a torque cell they are J/η, d/η and supply power,
/// which give the same accelerations.
/// </summary>
internal sealed record PowerEnvelope(
    bool AtShaft, double InertiaKgM2, double DragNmS2, double MaxPowerW, double MinPowerW, double MaxAcceleration, double MinAcceleration)
{
    public AccelerationEnvelope ToEnvelope() => new(InertiaKgM2, DragNmS2, MaxPowerW, MinPowerW, MaxAcceleration, MinAcceleration);
}
