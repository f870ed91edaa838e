namespace HilBench.Flight.Comparison;

/// <summary>Counts in fixed bins. Counts add up in any order, so pooled flights give one result for any number of threads.</summary>
internal sealed class Histogram
{
    // A double's exponent and its first five fraction bits make a logarithmic bin 2 to 3 % wide, with no logarithm to compute.
    private const int Shift = 47;
    private const double SmallestError = 1e-7, LargestError = 1e3;
    private static readonly long FirstErrorBin = BitConverter.DoubleToInt64Bits(SmallestError) >> Shift;

    private readonly long[] counts;
    private readonly double? width;

    private Histogram(long bins, double? width) => (counts, this.width) = (new long[bins], width);

    public long Total => counts.Sum();

    public static Histogram Logarithmic() => new((BitConverter.DoubleToInt64Bits(LargestError) >> Shift) - FirstErrorBin + 1, null);

    public static Histogram Linear(double top, int bins) => new(bins, top / bins);

    /// <summary>A value past either end counts in the bin at that end.</summary>
    public void Add(double value)
    {
        long bin = width is double step ? (long)(value / step) : (BitConverter.DoubleToInt64Bits(value) >> Shift) - FirstErrorBin;
        counts[Math.Clamp(bin, 0, counts.Length - 1)]++;
    }

    public void Add(Histogram other)
    {
        for (int bin = 0; bin < counts.Length; bin++)
        {
            counts[bin] += other.counts[bin];
        }
    }

    /// <summary>The value that a share of all values lie under; NaN if there are none.</summary>
    public double Quantile(double share)
    {
        double rest = share * Total;
        for (int bin = 0; bin < counts.Length; bin++)
        {
            if (counts[bin] > 0 && rest <= counts[bin])
            {
                return double.Lerp(Edge(bin), Edge(bin + 1), rest / counts[bin]);
            }

            rest -= counts[bin];
        }

        return double.NaN;
    }

    private double Edge(int bin) => width * bin ?? BitConverter.Int64BitsToDouble((FirstErrorBin + bin) << Shift);
}
