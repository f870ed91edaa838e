using System.Runtime.CompilerServices;

namespace HilBench.Allocation;

internal static class Limit
{
    /// <summary>Math.Clamp without its check of the bounds, which shows in the time of a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Cut(double value, double min, double max) => double.MinNative(double.MaxNative(value, min), max);
}
