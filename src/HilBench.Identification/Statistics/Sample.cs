using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HilBench.Identification;

/// <summary>Statistics of short lists of numbers.</summary>
internal static class Sample
{
    private static readonly ConcurrentDictionary<int, double> Quantiles = new();

    /// <summary>How many standard errors make a 95 % interval.</summary>
    public static double Student(double freedom) =>
        Quantiles.GetOrAdd(freedom >= 1 ? (int)Math.Min(freedom, 200) : 1, whole => StudentT.InvCDF(0, 1, whole, 0.975));

    /// <summary>NaN for no values.</summary>
    public static double Median(IEnumerable<double> values) => ArrayStatistics.MedianInplace([.. values]);

    /// <summary>Of one value and a few on each side of it. Near an end, of as many that lie there.</summary>
    public static double MedianAround(double[] values, int index, int reach)
    {
        int length = Math.Min((2 * reach) + 1, values.Length);
        Span<double> near = stackalloc double[length];
        values.AsSpan(Math.Clamp(index - reach, 0, values.Length - length), length).CopyTo(near);
        near.Sort();
        return near[length / 2];
    }

    /// <summary>A standard deviation that a minority of wild values cannot move.</summary>
    public static double RobustDeviation(IEnumerable<double> residuals) => 1.4826 * Median(residuals.Select(Math.Abs));

    public static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>The mean of at least two values, once the wild ones are left out.</summary>
    public static Estimate? RobustMean(IReadOnlyList<double> values)
    {
        double median = Median(values);
        double limit = Math.Max(5 * RobustDeviation(values.Select(value => value - median)), 0.5 * Math.Abs(median));
        double[] kept = [.. values.Where(value => values.Count < 5 || Math.Abs(value - median) <= limit)];
        return kept.Length < 2
            ? null
            : Estimate.Around(kept.Average(), Student(kept.Length - 1) * ArrayStatistics.StandardDeviation(kept) / Math.Sqrt(kept.Length));
    }

    /// <summary>
    /// By how much the likeness of neighbouring residuals multiplies the variance of their mean: (1 + ρ) / (1 − ρ), at least 1.
    /// </summary>
    public static double CorrelationFactor(double neighbourProducts, double squares)
    {
        double correlation = squares > 0 ? Math.Clamp(neighbourProducts / squares, 0, 0.9) : 0;
        return (1 + correlation) / (1 - correlation);
    }

    public static bool Rises(IReadOnlyList<double> values) => values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);

    /// <summary>Straight between the points, and level beyond the ends.</summary>
    public static double Interpolate(double[] x, double[] y, double at)
    {
        int next = FirstAtOrAfter(x, at);
        return next == 0 ? y[0]
            : next == x.Length ? y[^1]
            : Math.Clamp(
                double.Lerp(y[next - 1], y[next], (at - x[next - 1]) / (x[next] - x[next - 1])),
                Math.Min(y[next - 1], y[next]),
                Math.Max(y[next - 1], y[next]));
    }

    public static int FirstAtOrAfter(double[] rising, double value)
    {
        int low = 0, high = rising.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = rising[middle] < value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>
    /// At most <paramref name="count"/> indices from 0 to <paramref name="length"/> − 1, in order, and spread without a period.
    /// </summary>
    public static IEnumerable<int> Spread(int length, int count) => length <= count
        ? Enumerable.Range(0, Math.Max(length, 0))
        : Enumerable.Range(0, count).Select(i => (int)((i + (i * 0.618034 % 1)) * length / count)).Distinct();
}
