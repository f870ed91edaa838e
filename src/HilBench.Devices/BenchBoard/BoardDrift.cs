using HilBench.Devices.Timing;

namespace HilBench.Devices.BenchBoard;

/// <summary>
/// Measures how fast a board's clock runs, from the soonest frame of each window of time. The slope of their lags is a median
/// over pairs of windows, so that a few which a busy host has spoilt do not move it.
/// </summary>
internal sealed class BoardDrift
{
    /// <summary>Twice what a ceramic resonator may be off. A larger figure says that the timing is at fault.</summary>
    public const double MaxError = 0.01;

    /// <summary>Even the soonest frame may have waited a telemetry period for its poll, and a USB frame for the bus.</summary>
    public const double DoubtMicros = 6000;

    // What the rate may wander from its mean as the board warms.
    private const double Wander = 0.0005;

    // The first third of the windows is paired with the last. Three pairs are the fewest that have a median.
    private const int FewestWindows = 9;
    private const int MostWindows = 64;

    private readonly List<Arrival> kept = new(MostWindows);
    private readonly RecentValues slopes = new(MostWindows / 3);
    private Arrival? previous;

    // A long run keeps only every so many windows.
    private int stride = 1;
    private int skipped;

    /// <summary>The share by which the board's clock runs fast. Null until that stands clear of the doubt in measuring it.</summary>
    public double? Error { get; private set; }

    /// <summary>What the lag gains in each microsecond of the board's, as far as that is known.</summary>
    public double LagGrowth => Error is { } error ? -error / (1 + error) : 0;

    /// <summary>How far <see cref="LagGrowth"/> may be off.</summary>
    public double Doubt { get; private set; } = MaxError;

    /// <summary>Forgets the windows so far, whose lags no longer compare with those to come. The error stays.</summary>
    public void Restart()
    {
        kept.Clear();
        (previous, stride, skipped) = (null, 1, 0);
    }

    /// <summary>Takes a window's soonest frame, and says whether drift alone can explain its step from the window before.</summary>
    public bool Add(Arrival soonest)
    {
        bool isSteady = previous is { } before
            && Math.Abs(soonest.LagMicros - before.LagMicros) <= DoubtMicros + (MaxError * (soonest.BoardMicros - before.BoardMicros));
        if (!isSteady)
        {
            Restart();
        }

        previous = soonest;
        if (++skipped >= stride)
        {
            Keep(soonest);
            Measure();
        }

        return isSteady;
    }

    private void Keep(Arrival soonest)
    {
        if (kept.Count == MostWindows)
        {
            for (int i = MostWindows - 1; i > 0; i -= 2)
            {
                kept.RemoveAt(i);
            }

            stride *= 2;
        }

        kept.Add(soonest);
        skipped = 0;
    }

    private void Measure()
    {
        if (kept.Count < FewestWindows)
        {
            return;
        }

        slopes.Clear();
        for (int early = 0, late = kept.Count - (kept.Count / 3); late < kept.Count; early++, late++)
        {
            slopes.Add((double)(kept[late].LagMicros - kept[early].LagMicros) / Math.Max(1, kept[late].BoardMicros - kept[early].BoardMicros));
        }

        double pairMicros = kept[^(kept.Count / 3)].BoardMicros - kept[0].BoardMicros;
        double doubt = DoubtMicros / pairMicros;
        double slope = slopes.Quantile(0.5);

        // Beyond twice the doubt, the figure is nearer the truth than zero is.
        bool standsClear = Math.Abs(slope) > 2 * doubt;
        bool refutesError = Math.Abs(slope - LagGrowth) > 2 * doubt;
        if (standsClear && Math.Abs(slope) <= MaxError)
        {
            Error = -slope / (1 + slope);
        }
        else if (!standsClear && refutesError)
        {
            Error = null;
        }

        Doubt = Math.Min(MaxError, (Error is null ? 3 * doubt : doubt) + Wander);
    }
}
