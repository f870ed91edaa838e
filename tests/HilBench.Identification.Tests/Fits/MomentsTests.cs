using CsCheck;

namespace HilBench.Identification.Tests;

internal sealed class MomentsTests
{
    [Test]
    public void The_vectorised_sums_are_those_of_the_definition() => Gen.Double[990, 1010].Array[1, 40].Check(values =>
    {
        double[] off = [.. values.Select(value => value - values.Average())];
        var moments = Moments.Of(values);

        Assert.That(moments.Mean, Is.EqualTo(values.Average()).Within(1e-9));
        Assert.That(moments.Squares, Is.EqualTo(off.Sum(each => each * each)).Within(1e-8));
        Assert.That(moments.Neighbours, Is.EqualTo(off.Zip(off.Skip(1), (a, b) => a * b).Sum()).Within(1e-8));
        Assert.That(moments.Furthest, Is.EqualTo(off.Max(Math.Abs)).Within(1e-9));
    });
}
