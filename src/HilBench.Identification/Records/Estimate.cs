namespace HilBench.Identification;

/// <summary>
/// A fitted figure in SI units, with its 95 % interval. The interval covers scatter, not an error in a sensor's own scale.
/// </summary>
public sealed class Estimate
{
    internal Estimate(double value, double low, double high) => (Value, Low, High) = (value, low, high);

    /// <summary>The best value.</summary>
    public double Value { get; }

    /// <summary>The lower end of the 95 % interval.</summary>
    public double Low { get; }

    /// <summary>The upper end of the 95 % interval.</summary>
    public double High { get; }

    internal double HalfWidth => (High - Low) / 2;

    /// <summary>Of the normal distribution that has the same 95 % interval.</summary>
    internal double StandardError => HalfWidth / 1.96;

    internal double RelativeHalfWidth => HalfWidth / Math.Abs(Value);

    internal bool IsFinite => double.IsFinite(Value) && double.IsFinite(Low) && double.IsFinite(High);

    /// <summary>The value and its interval, such as <c>0.034 (0.031 to 0.037)</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Value:G4} ({Low:G4} to {High:G4})");

    internal static Estimate Around(double value, double halfWidth) => new(value, value - halfWidth, value + halfWidth);

    internal bool Holds(double truth) => truth >= Low && truth <= High;

    internal Estimate Times(double factor) =>
        factor >= 0 ? new(Value * factor, Low * factor, High * factor) : new(Value * factor, High * factor, Low * factor);

    /// <summary>The ratio of two independent estimates.</summary>
    internal Estimate Over(Estimate divisor) =>
        Around(Value / divisor.Value, Math.Abs(Value / divisor.Value) * double.Hypot(RelativeHalfWidth, divisor.RelativeHalfWidth));

    /// <summary>Adds an independent source of doubt.</summary>
    internal Estimate Widened(double halfWidth) => Around(Value, double.Hypot(HalfWidth, halfWidth));

    internal Estimate NotNegative() => Within(0, double.PositiveInfinity);

    internal Estimate Within(double low, double high) => new(Math.Clamp(Value, low, high), Math.Clamp(Low, low, high), Math.Clamp(High, low, high));
}
