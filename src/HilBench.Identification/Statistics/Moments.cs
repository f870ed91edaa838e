using System.Numerics;

namespace HilBench.Identification;

/// <summary>Sums over a run of samples, taken in one vectorised pass. This is where a fit of a long log spends its time.</summary>
/// <param name="Mean">Of the samples.</param>
/// <param name="Squares">Of their distances from the mean.</param>
/// <param name="Neighbours">The products of each such distance with the next.</param>
/// <param name="Furthest">The largest such distance.</param>
internal readonly record struct Moments(double Mean, double Squares, double Neighbours, double Furthest)
{
    /// <summary>Of at least one sample.</summary>
    public static Moments Of(ReadOnlySpan<double> values)
    {
        // About the first sample, so that a large offset costs no digits.
        var origin = new Vector<double>(values[0]);
        Vector<double> sums = default, squaresByLane = default, products = default, lows = default, highs = default;
        int i = 1;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            Vector<double> off = new Vector<double>(values[i..]) - origin;
            sums += off;
            squaresByLane += off * off;
            products += off * (new Vector<double>(values[(i - 1)..]) - origin);
            (lows, highs) = (Vector.MinNative(lows, off), Vector.MaxNative(highs, off));
        }

        double sum = Vector.Sum(sums), squares = Vector.Sum(squaresByLane), neighbours = Vector.Sum(products), low = 0, high = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            (low, high) = (Math.Min(low, lows[lane]), Math.Max(high, highs[lane]));
        }

        for (; i < values.Length; i++)
        {
            double off = values[i] - values[0];
            (sum, squares, neighbours) = (sum + off, squares + (off * off), neighbours + (off * (values[i - 1] - values[0])));
            (low, high) = (Math.Min(low, off), Math.Max(high, off));
        }

        double shift = sum / values.Length, last = values[^1] - values[0];
        return new Moments(
            values[0] + shift,
            Math.Max(squares - (sum * shift), 0),
            neighbours - (shift * (sum - last + shift)),
            Math.Max(high - shift, shift - low));
    }
}
