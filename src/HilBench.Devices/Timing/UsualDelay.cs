namespace HilBench.Devices.Timing;

/// <summary>
/// Tells a stall from the delay that a link or a bus always has. A sample that carries no time of its own is timed by the
/// host, and that time holds only if nothing held the sample up.
/// </summary>
internal sealed class UsualDelay(long tickMicros)
{
    private const int Remembered = 32;

    // A delay is usual if one in ten of the recent ones was as long, as when an adapter's latency timer beats with the ticks.
    private const double UsualQuantile = 0.9;
    private const int FewestToLearn = 4;

    private readonly RecentValues delays = new(Remembered);

    /// <summary>Learns from one delay, and says whether it was within a tick, or within half a tick of the usual.</summary>
    public bool Admits(long delayMicros)
    {
        double usual = delays.Count >= FewestToLearn ? delays.Quantile(UsualQuantile) : 0;
        delays.Add(delayMicros);
        return delayMicros <= tickMicros || delayMicros <= usual + (tickMicros / 2);
    }
}
