using HilBench.Allocation;
using MathNet.Numerics.Interpolation;

namespace HilBench.Identification;

/// <summary>Steady thrust against throttle, on the test's own supply, for a stand that has no tachometer.</summary>
internal sealed class ThrottleThrust
{
    public const string Key = "thrust_map";

    // Throttles within this share of the tested range are one knot.
    private const double KnotShare = 0.025;

    private readonly CubicSpline curve;

    /// <param name="throttles">Three or more that were tested, rising.</param>
    /// <param name="thrustsN">Never falling, and ending above zero.</param>
    public ThrottleThrust(IReadOnlyList<double> throttles, IReadOnlyList<double> thrustsN)
    {
        Require.That(
            throttles is [>= 0, _, .., <= 1] && thrustsN is [>= 0, .., > 0] && throttles.Count == thrustsN.Count && Sample.Rises(throttles)
            && thrustsN.Zip(thrustsN.Skip(1)).All(pair => pair.First <= pair.Second),
            "Three or more throttles and thrusts must pair up and rise.");
        (Throttles, ThrustsN) = (throttles, thrustsN);
        curve = throttles[0] > 0
            ? CubicSpline.InterpolatePchipSorted([0, .. throttles], [0, .. thrustsN])
            : CubicSpline.InterpolatePchipSorted([.. throttles], [.. thrustsN]);
    }

    public IReadOnlyList<double> Throttles { get; }

    public IReadOnlyList<double> ThrustsN { get; }

    /// <summary>Null with fewer than three throttles, or no thrust.</summary>
    public static ThrottleThrust? Fit(IEnumerable<LoadPoint> points)
    {
        LoadPoint[] rising = [.. points.Where(each => each.Point.Throttle is >= 0 and <= 1).OrderBy(each => each.Point.Throttle)];
        var knots = new List<List<LoadPoint>>();
        foreach (LoadPoint each in rising)
        {
            if (knots.Count == 0
                || each.Point.Throttle - knots[^1][0].Point.Throttle > KnotShare * (rising[^1].Point.Throttle - rising[0].Point.Throttle))
            {
                knots.Add([]);
            }

            knots[^1].Add(each);
        }

        double[] throttles = [.. knots.Select(knot => Sample.Median(knot.Select(each => each.Point.Throttle)))];
        double[] thrusts = NeverFalling([.. knots.Select(knot => Math.Max(Sample.Median(knot.Select(each => each.Load)), 0))]);
        return knots.Count >= 3 && thrusts[^1] > thrusts[0] && Sample.Rises(throttles) ? new ThrottleThrust(throttles, thrusts) : null;
    }

    /// <summary>Smooth between the knots and down to no thrust at no throttle. Past the last, it goes on at its upper quarter's slope.</summary>
    public double ThrustN(double throttle)
    {
        double last = Throttles[^1], earlier = double.Lerp(Throttles[0], last, 0.75);
        return throttle <= last
            ? Math.Clamp(curve.Interpolate(Math.Max(throttle, 0)), 0, ThrustsN[^1])
            : ThrustsN[^1] + ((throttle - last) * (ThrustsN[^1] - curve.Interpolate(earlier)) / (last - earlier));
    }

    // Neighbours that fall pool into their mean, which is the least-squares answer.
    private static double[] NeverFalling(double[] values)
    {
        var pools = new List<(double Mean, int Count)>();
        foreach (double value in values)
        {
            pools.Add((value, 1));
            while (pools is [.., var before, var last] && before.Mean > last.Mean)
            {
                pools.RemoveAt(pools.Count - 1);
                pools[^1] = (double.Lerp(before.Mean, last.Mean, (double)last.Count / (before.Count + last.Count)), before.Count + last.Count);
            }
        }

        return [.. pools.SelectMany(pool => Enumerable.Repeat(pool.Mean, pool.Count))];
    }
}
