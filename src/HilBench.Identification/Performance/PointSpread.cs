using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>The standard deviation of the readings behind a steady point's means.</summary>
internal static class PointSpread
{
    // So many readings give a deviation to about 4 %, and a long log costs no more than a short one.
    private const int MostReadings = 300;

    // Walks the picks through any ripple, which a fixed stride could lock on to.
    private const double GoldenShare = 0.618034;

    /// <param name="row">Its means. What it lacks has no spread either.</param>
    /// <param name="point">That it was made from.</param>
    /// <param name="recording">That holds the readings.</param>
    /// <param name="speed">Without its dropouts.</param>
    public static PerformancePoint Of(PerformancePoint row, SteadyPoint point, Recording recording, Series? speed)
    {
        Window window = point.Window;
        (Series? volts, Series? amps) = (recording[Signal.Voltage], recording[Signal.Current]);
        double? OfReadings(double? mean, Series? series, Series? times = null) =>
            mean is null || series is null ? null : SteadyTable.Known(Deviation(series, window, times));
        double? OfCell(double? mean, Signal signal, Level level) =>
            mean is not null && recording[signal]?.In(window).Length > 1 ? SteadyTable.Known(level.Deviation) : null;
        return new PerformancePoint(
            OfReadings(row.Throttle, recording[Signal.Throttle]), OfReadings(row.SpeedRadS, speed),
            OfCell(row.ThrustN, Signal.Thrust, point.Thrust), OfCell(row.TorqueNm, Signal.Torque, point.Torque),
            OfReadings(row.VoltageV, volts), OfReadings(row.CurrentA, amps), OfReadings(row.PowerW, amps, times: volts));
    }

    /// <summary>Of a signal, or of its product with another. NaN for fewer than two readings.</summary>
    private static double Deviation(Series series, Window window, Series? times)
    {
        (int first, int count) = series.Indices(window).GetOffsetAndLength(series.Count);
        Span<double> picks = stackalloc double[Math.Min(count, MostReadings)];
        int other = times is null ? 0 : Math.Min(Sample.FirstAtOrAfter(times.TimeS, window.StartS), times.Count - 1);
        for (int i = 0; i < picks.Length; i++)
        {
            double walk = i * GoldenShare;
            int index = first + (int)((i + walk - Math.Floor(walk)) * count / picks.Length);
            while (times is not null && other + 1 < times.Count && times.TimeS[other + 1] <= series.TimeS[index])
            {
                other++;
            }

            picks[i] = series.Values[index] * (times?.Values[other] ?? 1);
        }

        return picks.Length > 1 ? Level.Of(picks).Deviation : double.NaN;
    }
}
