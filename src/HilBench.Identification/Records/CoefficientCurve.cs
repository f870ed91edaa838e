using HilBench.Allocation;

namespace HilBench.Identification;

/// <summary>A load over the square of the speed, against speed. It is straight between its points, and level beyond them.</summary>
internal sealed class CoefficientCurve
{
    private readonly double[] speeds, coefficients, halfWidths;

    /// <param name="speedsRadS">Rising, over the speeds that were fitted.</param>
    /// <param name="coefficients">Above zero.</param>
    /// <param name="halfWidths">Of each coefficient's 95 % interval.</param>
    public CoefficientCurve(IReadOnlyList<double> speedsRadS, IReadOnlyList<double> coefficients, IReadOnlyList<double> halfWidths)
    {
        (speeds, this.coefficients, this.halfWidths) = ([.. speedsRadS], [.. coefficients], [.. halfWidths]);
        Require.That(
            speeds is [> 0, _, ..] && coefficients.Count == speeds.Length && halfWidths.Count == speeds.Length && Sample.Rises(speeds)
            && coefficients.Min() > 0 && halfWidths.Min() >= 0,
            "Speeds must rise, each with a coefficient above zero and a half-width of zero or more.");
    }

    public IReadOnlyList<double> SpeedsRadS => speeds;

    public IReadOnlyList<double> Coefficients => coefficients;

    public IReadOnlyList<double> HalfWidths => halfWidths;

    public Estimate At(double speedRadPerS) =>
        Estimate.Around(Sample.Interpolate(speeds, coefficients, speedRadPerS), Sample.Interpolate(speeds, halfWidths, speedRadPerS));

    public double CoefficientAt(double speedRadPerS) => Sample.Interpolate(speeds, coefficients, speedRadPerS);

    public double Load(double speedRadPerS) => CoefficientAt(speedRadPerS) * speedRadPerS * speedRadPerS;
}
