namespace HilBench.Devices.Timing;

/// <summary>Percentiles of durations in fixed memory, to within 2 %.</summary>
internal sealed class Histogram
{
    private const double BucketsPerOctave = 36;

    private readonly long[] counts = new long[1024];

    public long Count { get; private set; }

    public long MaxMicros { get; private set; }

    public void Add(long micros)
    {
        counts[Math.Min(counts.Length - 1, (int)Math.Round(Math.Log2(1 + Math.Max(0, micros)) * BucketsPerOctave))]++;
        Count++;
        MaxMicros = Math.Max(MaxMicros, micros);
    }

    /// <param name="share">0.5 for the median.</param>
    /// <returns>Seconds, or null if nothing was added.</returns>
    public double? PercentileS(double share)
    {
        long seen = 0;
        for (int bucket = 0; bucket < counts.Length && Count > 0; bucket++)
        {
            seen += counts[bucket];
            if (seen >= Math.Max(1, share * Count))
            {
                return Math.Min(MaxMicros, Math.Pow(2, bucket / BucketsPerOctave) - 1) / 1e6;
            }
        }

        return null;
    }

    public void Clear()
    {
        Array.Clear(counts);
        (Count, MaxMicros) = (0, 0);
    }
}
