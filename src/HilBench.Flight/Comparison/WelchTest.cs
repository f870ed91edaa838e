using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HilBench.Flight.Comparison;

/// <summary>Welch's two-sided test of whether two samples of unequal variance have the same mean.</summary>
internal sealed record WelchTest(double FirstMean, double SecondMean, double T, double DegreesOfFreedom, double P)
{
    /// <summary>Null where there is nothing to test: a sample of fewer than two, or no scatter in either.</summary>
    public static WelchTest? Of(IReadOnlyList<double> first, IReadOnlyList<double> second)
    {
        double a = first.Variance() / first.Count, b = second.Variance() / second.Count;
        if (!(Math.Sqrt(a + b) > 1e-12 * Math.Abs(first.Mean())))
        {
            return null;
        }

        double t = (first.Mean() - second.Mean()) / Math.Sqrt(a + b), share = a / (a + b);
        double freedom = 1 / ((share * share / (first.Count - 1)) + ((1 - share) * (1 - share) / (second.Count - 1)));
        return new WelchTest(first.Mean(), second.Mean(), t, freedom, 2 * StudentT.CDF(0, 1, freedom, -Math.Abs(t)));
    }
}
