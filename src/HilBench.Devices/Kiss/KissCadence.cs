using HilBench.Devices.Timing;

namespace HilBench.Devices.Kiss;

/// <summary>A frame carries no time. An ESC sends them evenly, so one that keeps to the usual spacing was not held up.</summary>
internal sealed class KissCadence(long periodMicros, long tickMicros)
{
    private const int Remembered = 32;
    private const int FewestToLearn = 4;

    private readonly RecentValues gaps = new(Remembered);
    private long? lastAt;
    private bool isBacklogged;

    /// <summary>Takes one poll's frames, and says whether the last of them has only just come.</summary>
    public bool IsOnTime(long readAtMicros, int frames)
    {
        long gap = readAtMicros - (lastAt ?? readAtMicros - periodMicros);
        bool isFirst = lastAt is null;
        lastAt = readAtMicros;
        double usual = gaps.Count >= FewestToLearn ? gaps.Quantile(0.5) : periodMicros;
        gaps.Add(gap);

        // Polls fall on ticks, so a gap is a tick longer or shorter now and then.
        double slack = 1.25 * tickMicros;
        bool isLate = gap > usual + slack;
        bool isBunched = gap < usual - slack || gap + slack < (frames - 1) * Math.Min(usual, periodMicros);
        isBacklogged = isLate || (isBacklogged && isBunched);
        return isFirst || !isBacklogged;
    }
}
