namespace HilBench.Allocation;

/// <summary>The lowest and highest rate that a step could choose for one actuator. Infinite where the method has no bound.</summary>
/// <param name="Min">In rad/s for a tilt, and rad/s² for a rotor.</param>
/// <param name="Max">In the same unit.</param>
public readonly record struct RateBounds(double Min, double Max)
{
    internal static RateBounds None => new(double.NegativeInfinity, double.PositiveInfinity);

    internal double Centre => 0.5 * (Max + Min);

    internal double HalfRange => 0.5 * (Max - Min);

    /// <summary>The rate at a place from −1, the lowest, to +1, the highest.</summary>
    internal double At(double normalized) => Centre + (HalfRange * normalized);
}
