using System.Numerics;
using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A stretch of time, ends included.</summary>
internal readonly record struct Window(double StartS, double EndS)
{
    public double Length => EndS - StartS;

    public double Middle => (StartS + EndS) / 2;

    public double At(double share) => double.Lerp(StartS, EndS, share);
}

/// <summary>What fits ask of a signal over a window. Each costs a binary search and a pass or two over the window.</summary>
internal static class SeriesWindows
{
    public static Range Indices(this Series series, Window window)
    {
        int first = Sample.FirstAtOrAfter(series.TimeS, window.StartS);
        return first..Math.Max(first, Sample.FirstAtOrAfter(series.TimeS, Math.BitIncrement(window.EndS)));
    }

    public static ReadOnlySpan<double> In(this Series series, Window window) => series.Values.AsSpan(series.Indices(window));

    public static Series Slice(this Series series, Window window)
    {
        Range range = series.Indices(window);
        return new Series(series.TimeS[range], series.Values[range]);
    }

    public static double At(this Series series, double timeS) => Sample.Interpolate(series.TimeS, series.Values, timeS);

    /// <summary>The usual time between samples. Zero for fewer than two.</summary>
    public static double Period(this Series? series)
    {
        // Over several samples, since some loggers stamp them in bursts.
        int stride = series?.Count > 100 ? 8 : 1;
        return series is { Count: > 1, TimeS: var times }
            ? Sample.Median(Sample.Spread(times.Length - stride, 200).Select(i => times[i + stride] - times[i])) / stride
            : 0;
    }

    public static Level LevelIn(this Series? series, Window window) => Level.Of(series is null ? [] : series.In(window));

    /// <summary>The least-squares rate of change. Zero for fewer than two samples.</summary>
    public static double TrendIn(this Series series, Window window)
    {
        (int first, int count) = series.Indices(window).GetOffsetAndLength(series.Count);
        ReadOnlySpan<double> at = series.TimeS.AsSpan(first, count), read = series.Values.AsSpan(first, count);
        double middle = window.Middle, origin = count > 0 ? read[0] : 0;
        Vector<double> timeLanes = default, valueLanes = default, squareLanes = default, productLanes = default;
        int i = 0;
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
        {
            Vector<double> time = new Vector<double>(at[i..]) - Vector.Create(middle), value = new Vector<double>(read[i..]) - Vector.Create(origin);
            timeLanes += time;
            valueLanes += value;
            squareLanes += time * time;
            productLanes += time * value;
        }

        double times = Vector.Sum(timeLanes), values = Vector.Sum(valueLanes), squares = Vector.Sum(squareLanes), products = Vector.Sum(productLanes);
        for (; i < count; i++)
        {
            double time = at[i] - middle, value = read[i] - origin;
            (times, values, squares, products) = (times + time, values + value, squares + (time * time), products + (time * value));
        }

        double spread = (count * squares) - (times * times);
        return count > 1 && spread > 0 ? ((count * products) - (times * values)) / spread : 0;
    }
}
