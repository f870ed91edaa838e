namespace HilBench.Bench.ClosedLoop;

/// <summary>
/// The level of a noisy reading, as a share of what was expected of it. It is a mean over many seconds, since a propeller's
/// vibration aliases to any frequency, down to none. Wild samples are clipped, and a lasting change starts the mean afresh.
/// </summary>
internal sealed class LoadLevel
{
    private const double MemoryS = 10;
    private const double RecentS = 0.5;
    private const int FewestRecentSamples = 9;

    // In standard deviations of one sample.
    private const double ClipDeviations = 3;
    private const double ChangeDeviations = 2.5;

    private const double LeastChange = 0.04;
    private const double LeastDeviation = 0.002;

    // Of a normal distribution: the standard deviation over the mean, and over the median, of the distance from its centre.
    private const double DeviationPerMeanDistance = 1.25;
    private const double DeviationPerMedianDistance = 1.48;

    private readonly double[] recent;
    private readonly double[] sorted;
    private readonly int memory;
    private long taken;
    private int averaged;
    private double deviation;

    /// <param name="periodS">From one sample to the next.</param>
    public LoadLevel(double periodS)
    {
        int count = Math.Max(FewestRecentSamples, (int)Math.Round(RecentS / periodS));
        (recent, sorted) = (new double[count], new double[count]);
        memory = Math.Max(count, (int)Math.Round(MemoryS / periodS));
    }

    /// <summary>Enough samples have come for <see cref="Value"/> to mean something.</summary>
    public bool IsKnown => averaged > 0;

    public double Value { get; private set; } = double.NaN;

    /// <summary>About the half-width of the level's 95 % interval.</summary>
    public double Doubt => 2 * deviation / Math.Sqrt(averaged);

    public void Add(double share)
    {
        recent[taken++ % recent.Length] = share;
        if (taken < recent.Length)
        {
            return;
        }

        recent.CopyTo(sorted, 0);
        double median = MedianOfSorted();
        bool hasChanged = Math.Abs(median - Value) > Math.Max(LeastChange, ChangeDeviations * deviation);
        if (!IsKnown || hasChanged)
        {
            Restart(median);
            return;
        }

        double bound = ClipDeviations * deviation;
        double surprise = Math.Clamp(share - Value, -bound, bound);
        averaged = Math.Min(averaged + 1, memory);
        Value += surprise / averaged;
        deviation += ((DeviationPerMeanDistance * Math.Abs(surprise)) - deviation) / averaged;
        deviation = Math.Max(LeastDeviation, deviation);
    }

    private void Restart(double median)
    {
        for (int i = 0; i < recent.Length; i++)
        {
            sorted[i] = Math.Abs(recent[i] - median);
        }

        // The scatter so far is kept, or a slow beat of the vibration would count as one change after another.
        deviation = Math.Max(Math.Max(LeastDeviation, deviation), DeviationPerMedianDistance * MedianOfSorted());
        (Value, averaged) = (median, recent.Length);
    }

    private double MedianOfSorted()
    {
        sorted.AsSpan().Sort();
        return sorted[sorted.Length / 2];
    }
}
