using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Finds a changing signal's misread samples. A wild one stands alone; a true peak, or a stand's ringing, does not.</summary>
internal static class WildSamples
{
    private const int MedianReach = 2, Reach = 4;
    private const double WildDeviations = 6, NeighbourRatio = 3;

    /// <param name="series">Short, as it may be copied.</param>
    /// <param name="deviation">The noise of one sample at a time.</param>
    /// <param name="leastDeviation">The least of that.</param>
    public static Series Without(Series series, Func<double, double> deviation, double leastDeviation)
    {
        (double[] times, double[] values) = series;
        var wild = new HashSet<int>();
        for (int i = 0; i < values.Length; i++)
        {
            // The quick test: most lie near both their neighbours.
            double early = values[i] - values[i > 0 ? i - 1 : Math.Min(1, values.Length - 1)];
            double late = values[i] - values[i < values.Length - 1 ? i + 1 : Math.Max(i - 1, 0)];
            if (Math.Max(Math.Abs(early), Math.Abs(late)) > WildDeviations * leastDeviation
                && IsWild(values, i, WildDeviations * deviation(times[i])))
            {
                wild.Add(i);
            }
        }

        // Wild samples that lie close together hide one another, until the wilder are gone.
        double[] Kept(double[] all) => [.. all.Where((_, i) => !wild.Contains(i))];
        return wild.Count == 0 || wild.Count > values.Length / 2 ? series : Without(new Series(Kept(times), Kept(values)), deviation, leastDeviation);
    }

    private static bool IsWild(double[] values, int index, double noise)
    {
        double off = Math.Abs(values[index] - Sample.MedianAround(values, index, MedianReach));
        if (off <= noise)
        {
            return false;
        }

        // Two neighbours may be wild too.
        int[] near = [.. Enumerable.Range(index - Reach, (2 * Reach) + 1).Where(i => i >= 0 && i < values.Length)];
        double[] medians = [.. near.Select(i => Sample.MedianAround(values, i, MedianReach))];
        double neighbours = near.Select((i, k) => i == index ? 0 : Math.Abs(values[i] - medians[k])).OrderDescending().ElementAtOrDefault(2);
        return off > noise + (medians.Max() - medians.Min()) + (NeighbourRatio * neighbours);
    }
}
