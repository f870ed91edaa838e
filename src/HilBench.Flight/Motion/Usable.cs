using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>Tells the numbers that a flight can go on with from NaN and from those that would overflow.</summary>
internal static class Usable
{
    private const double LargestNumber = 1e6, LargestWrench = 1e8;

    public static bool Is(double value) => Math.Abs(value) <= LargestNumber;

    public static bool Is(in Wrench wrench) => wrench.Dot(wrench) <= LargestWrench * LargestWrench;
}
