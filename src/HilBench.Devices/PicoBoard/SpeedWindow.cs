namespace HilBench.Devices.PicoBoard;

/// <summary>
/// The periods that make one sample of speed. Some damaged replies pass their checksum, and an ESC misjudges a commutation now
/// and then, so only those near the median are averaged.
/// </summary>
internal sealed class SpeedWindow
{
    // No rotor's speed changes by this share in a few milliseconds, except as it starts.
    private const double NearShare = 0.05;

    private readonly List<(double Period, long? TimeMicros)> periods = new(8);

    public bool IsEmpty => periods.Count == 0;

    public static bool AreNear(double period, double other) => period == other || Math.Abs((period / other) - 1) <= NearShare;

    /// <param name="period">Infinite for a rotor that stands still.</param>
    /// <param name="timeMicros">When it was measured. Null where that is unknown.</param>
    public void Add(double period, long? timeMicros)
    {
        int at = 0;
        while (at < periods.Count && periods[at].Period < period)
        {
            at++;
        }

        periods.Insert(at, (period, timeMicros));
    }

    /// <summary>The mean period and the mean time of those that count. It empties the window, which must not be empty.</summary>
    public (double Period, long? TimeMicros) Take()
    {
        double median = periods[periods.Count / 2].Period, sum = 0;
        long? timeSum = 0;
        int count = 0;
        foreach ((double period, long? timeMicros) in periods)
        {
            if (AreNear(period, median))
            {
                (sum, timeSum, count) = (sum + period, timeSum + timeMicros, count + 1);
            }
        }

        periods.Clear();
        return (sum / count, timeSum / count);
    }
}
