using CsCheck;
using HilBench.Flight.Comparison;

namespace HilBench.Flight.Tests;

internal sealed class StatisticsTests
{
    [Test]
    public void Welchs_test_matches_the_closed_forms_for_one_and_two_degrees_of_freedom()
    {
        WelchTest two = WelchTest.Of([0, 2], [3, 5]), one = WelchTest.Of([0, 2], [4, 4, 4]);

        Assert.That(
            new[] { two.T, two.DegreesOfFreedom, two.P }, Is.EqualTo(new[] { -3 / Math.Sqrt(2), 2, 1 - (3 / Math.Sqrt(13)) }).Within(1e-9));
        Assert.That(new[] { one.T, one.DegreesOfFreedom, one.P }, Is.EqualTo(new[] { -3, 1, 1 - (2 * Math.Atan(3) / Math.PI) }).Within(1e-9));
    }

    [Test]
    public void Samples_that_are_too_few_or_have_no_scatter_give_no_test() =>
        Assert.That(new[] { WelchTest.Of([], [1, 2]), WelchTest.Of([1], [1, 2]), WelchTest.Of([0.1, 0.1, 0.1], [2, 2]) }, Has.All.Null);

    [Test]
    public void A_histograms_median_is_within_a_bin_of_the_true_one() => Gen.Double[-5, 2].Array[101].Check(exponents =>
    {
        double[] values = [.. exponents.Select(double.Exp10).Order()];
        Histogram logarithmic = Histogram.Logarithmic(), linear = Histogram.Linear(100, 1000);
        Array.ForEach(values, logarithmic.Add);
        Array.ForEach(values, linear.Add);

        Assert.That(logarithmic.Quantile(0.5), Is.EqualTo(values[50]).Within(3.2).Percent);
        Assert.That(linear.Quantile(0.5), Is.EqualTo(values[50]).Within(0.1));
    });
}
