using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// Times a signal on its way from one level to another. The time between two parts of one move does not depend on when the move
/// began, so the wait for the next 50 Hz pulse is not in it.
/// </summary>
/// <param name="series">The signal.</param>
/// <param name="window">From before the move until it is over.</param>
/// <param name="from">The level before.</param>
/// <param name="to">The level after.</param>
internal sealed class Passage(Series series, Window window, double from, double to)
{
    // Samples are joined by straight lines, and each such line is summed in this many parts.
    private const int Parts = 8;

    // A hole of this many samples is a stall of the host, or a sensor that went deaf. A line bridges a small share of a move well.
    private const double GapPeriods = 5, GapShare = 0.4;

    /// <summary>A first-order lag reaches the share x after −ln(1 − x) time constants. This is the mean of that over a band.</summary>
    public static double LagsTo(Band band)
    {
        static double Integral(double share) => share + ((1 - share) * Math.Log(1 - share));
        return (Integral(band.High) - Integral(band.Low)) / (band.High - band.Low);
    }

    /// <summary>The time constant of the first-order lag that takes as long from one band to the other.</summary>
    public double LagS(Band early, Band late) => (TimeTo(late) - TimeTo(early)) / (LagsTo(late) - LagsTo(early));

    /// <summary>
    /// The mean time from the window's start to each level of a band. That equals the time spent short of the band, which is an
    /// integral: noise averages out of it, and a wild reading costs one sample's time at most.
    /// </summary>
    public double TimeTo(Band band)
    {
        (int first, int count) = series.Indices(window).GetOffsetAndLength(series.Count);
        double time = window.StartS, value = series.At(time), sum = 0;
        for (int i = first; i < first + count; i++)
        {
            for (int part = 0; part < Parts; part++)
            {
                double share = (double.Lerp(value, series.Values[i], (part + 0.5) / Parts) - from) / (to - from);
                sum += Math.Clamp((band.High - share) / (band.High - band.Low), 0, 1) * (series.TimeS[i] - time) / Parts;
            }

            (time, value) = (series.TimeS[i], series.Values[i]);
        }

        return sum;
    }

    /// <summary>Whether samples are missing between two bands, where straight lines would make the timing up.</summary>
    public bool HasGap(Band early, Band late)
    {
        var timed = new Window(window.StartS + TimeTo(early with { High = early.Middle }), window.StartS + TimeTo(late with { Low = late.Middle }));
        Range within = series.Indices(timed);
        double[] times = series.TimeS[Math.Max(within.Start.Value - 1, 0)..Math.Min(within.End.Value + 1, series.Count)];
        double longest = Math.Max(GapPeriods * series.Period(), GapShare * timed.Length);
        return times.Zip(times.Skip(1)).Any(pair => pair.Second - pair.First > longest);
    }

    /// <summary>The standard error of <see cref="TimeTo"/>, where readings scatter by so much and the band takes so long to cross.</summary>
    public double ErrorS(Band band, double noise, double crossingS) =>
        noise / Math.Abs((to - from) * (band.High - band.Low)) * Math.Sqrt(series.Period() * Math.Max(crossingS, series.Period()));
}

/// <summary>A part of a move, between two shares of its size.</summary>
internal readonly record struct Band(double Low, double High)
{
    public double Middle => (Low + High) / 2;
}
