using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// An accelerometer's three axes in one recording. The chip samples evenly, and the computer's times for its samples jitter. So samples are
/// taken by their count, at the rate that the whole recording shows, and never across a gap.
/// </summary>
internal sealed class ShakeTrace
{
    // The driver leaves a gap of a whole queue, 32 periods, wherever it may have lost a sample.
    private const double GapPeriods = 16;

    // Where the noise is measured: three of the filter's bins away, where a tone leaks nothing.
    private const double Beside = 3.0 / OrderFilter.Turns;

    // Two and three blades give strong tones up to this order, and the sensor's own filter hardly weakens them.
    private const int HighestStrongOrder = 4;

    // Noise never returns to the very same extreme this often, unless it spans only a few counts.
    private const double ClippedShare = 0.01;
    private const double LeastRangeMS2 = 1.9 * Channels.GravityMPerS2;

    private readonly Series[] axes;
    private readonly (int Start, int End)[] stretches;

    private ShakeTrace(Series[] axes, double nominalHz)
    {
        this.axes = axes;
        double[] times = axes[0].TimeS;
        int[] gaps = [.. Enumerable.Range(1, times.Length - 1).Where(i => times[i] - times[i - 1] > GapPeriods / nominalHz)];
        stretches = [.. gaps.Prepend(0).Zip(gaps.Append(times.Length))];
        RateHz = stretches.Sum(each => each.End - 1 - each.Start) / stretches.Sum(each => times[each.End - 1] - times[each.Start]);
    }

    public double RateHz { get; }

    /// <summary>Null where the recording has no such samples.</summary>
    public static ShakeTrace? Of(Recording recording)
    {
        Series[] axes = [.. Channels.Vibration.Select(axis => recording[axis]).OfType<Series>()];
        if (recording.AccelerometerHz is not { } nominalHz || axes.Length < Channels.Vibration.Count)
        {
            return null;
        }

        // A log that was cut short may end between two axes.
        int count = axes.Min(axis => axis.Count);
        Series[] whole = [.. axes.Select(axis => axis.Count == count ? axis : new Series(axis.TimeS[..count], axis.Values[..count]))];
        return new ShakeTrace(whole, nominalHz) is { RateHz: > 0 and < double.PositiveInfinity } trace ? trace : null;
    }

    /// <summary>The speed up to which an order, and the noise beside it, stay under half the rate.</summary>
    public static double FastestRadPerS(int order, double rateHz) => 2 * Math.PI * (rateHz / 2) / (order + 0.5);

    /// <summary>From the window's longest stretch without a gap. Null if that is too short, or an axis is frozen.</summary>
    public VibrationPoint? In(Window window, double speedRadPerS)
    {
        (int first, int count) = axes[0].Indices(window).GetOffsetAndLength(axes[0].Count);
        (int start, int end) = stretches
            .Select(each => (Start: Math.Max(each.Start, first), End: Math.Min(each.End, first + count))).MaxBy(each => each.End - each.Start);
        double samplesPerTurn = RateHz * 2 * Math.PI / speedRadPerS;
        if (end - start < OrderFilter.Length(samplesPerTurn))
        {
            return null;
        }

        double[][] samples = [.. axes.Select(axis => axis.Values[start..end])];
        if (samples.Any(axis => axis.Min() == axis.Max()))
        {
            return null;
        }

        double[] means = [.. samples.Select(axis => axis.Average())];
        double Power(double order)
        {
            var filter = new OrderFilter(order, samplesPerTurn);
            return samples.Select((axis, i) => filter.Power(axis, means[i])).Sum();
        }

        double Noise(int order) => (Power(order - Beside) + Power(order + Beside)) / 2;
        double? Amplitude(int order) => Resolves(order, speedRadPerS) ? Math.Sqrt(Math.Max(0, Power(order) - Noise(order))) : null;

        double rms = Math.Sqrt(samples.Select((axis, i) => axis.Average(value => Math.Pow(value - means[i], 2))).Sum());
        return new VibrationPoint(speedRadPerS, rms, Amplitude(1), Amplitude(2), Math.Sqrt(Noise(1)), samples.Any(IsClipped));
    }

    private static bool IsClipped(double[] axis)
    {
        (double low, double high) = (axis.Min(), axis.Max());
        int atAnEnd = Math.Max(axis.Count(value => value == low), axis.Count(value => value == high));
        return high - low > 2 * LeastRangeMS2 && atAnEnd > Math.Max(2, ClippedShare * axis.Length);
    }

    private bool Resolves(int order, double speedRadPerS)
    {
        double samplesPerTurn = RateHz * 2 * Math.PI / speedRadPerS;
        bool FoldsOntoIt(int other) => Math.Abs(Math.Abs(Math.IEEERemainder(other, samplesPerTurn)) - order) < OrderFilter.Width;
        return speedRadPerS <= FastestRadPerS(order, RateHz) && !Enumerable.Range(order + 1, HighestStrongOrder - order).Any(FoldsOntoIt);
    }
}
