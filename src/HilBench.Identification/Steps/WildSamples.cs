using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Finds the samples of a changing signal that were misread. A wild sample stands alone; a true peak, or a stand's ringing, does not.</summary>
internal static class WildSamples
{
    private const int MedianReach = 2, Reach = 4;
    private const double WildDeviations = 6, NeighbourRatio = 2;

    /// <param name="series">Short, as it is copied.</param>
    /// <param name="deviation">The noise of one sample at a time.</param>
    public static Series Without(Series series, Func<double, double> deviation)
    {
        (double[] times, double[] values) = series;
        double Median(int i) => Sample.MedianAround(values, i, MedianReach);
        bool IsWild(int i)
        {
            // The quick test: it lies near both its neighbours.
            double noise = WildDeviations * deviation(times[i]);
            if (Math.Abs(values[i] - values[Math.Max(i - 1, 0)]) <= noise && Math.Abs(values[i] - values[Math.Min(i + 1, values.Length - 1)]) <= noise)
            {
                return false;
            }

            double off = Math.Abs(values[i] - Median(i));
            if (off <= noise)
            {
                return false;
            }

            // One neighbour may be wild too.
            int[] near = [.. Enumerable.Range(i - Reach, (2 * Reach) + 1).Where(j => j >= 0 && j < values.Length)];
            double[] medians = [.. near.Select(Median)];
            double neighbours = near.Select((j, k) => j == i ? 0 : Math.Abs(values[j] - medians[k])).OrderDescending().ElementAtOrDefault(1);
            return off > noise + (medians.Max() - medians.Min()) + (NeighbourRatio * neighbours);
        }

        HashSet<int> wild = [.. Enumerable.Range(0, values.Length).Where(IsWild)];
        return wild.Count == 0 ? series : new Series([.. times.Where((_, i) => !wild.Contains(i))], [.. values.Where((_, i) => !wild.Contains(i))]);
    }
}
