using System.Numerics;

namespace HilBench.Devices.Signals;

/// <summary>The 24-bit readings of an HX711 load cell converter.</summary>
internal static class Hx711Counts
{
    public const int Min = -(1 << 23);
    public const int Max = (1 << 23) - 1;

    /// <summary>
    /// Saturated, or a long run of ones, which is what a read gives when the chip powers down under it. A true reading
    /// has such a value about once in a million.
    /// </summary>
    public static bool IsSuspect(int counts) => counts is <= Min or >= Max or -1 || (counts >= 255 && BitOperations.IsPow2(counts + 1));
}
