using HilBench.Bench.Rigs;
using MathNet.Numerics.Statistics;

namespace HilBench.Bench.Sensing;

/// <summary>
/// Turns a cell's reading into thrust along the rotor's axis. A cell that turns with the arm reads T − W·cos α, where W is
/// the unit's weight. A fixed, upright cell reads T·cos α, and a weight that never changes.
/// </summary>
internal sealed class ThrustCorrection(ArmSpec arm)
{
    public const double GravityMPerS2 = 9.80665;

    // Past 72° a fixed cell sees too little of the thrust to tell it.
    private const double MinCosine = 0.3;

    private List<double>? taring;
    private double zeroN;

    public void BeginTare() => taring = [];

    public void EndTare()
    {
        zeroN = taring is { Count: > 0 } ? taring.Median() : zeroN;
        taring = null;
    }

    /// <summary>The thrust, and whether the cell can tell it at this tilt. Where it cannot, this is the force on the cell.</summary>
    public (double ThrustN, bool Known) Apply(double readingN, double tiltRad)
    {
        double cosine = Math.Cos(tiltRad);
        double unloaded = arm.CellTurnsWithArm ? readingN + (arm.UnitMassKg * GravityMPerS2 * cosine) : readingN;
        taring?.Add(unloaded);
        double share = arm.CellTurnsWithArm ? 1 : cosine;
        return Math.Abs(share) >= MinCosine ? ((unloaded - zeroN) / share, true) : (unloaded - zeroN, false);
    }
}
