using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Tests;

internal sealed class LimitCurveTests
{
    private const double Rpm = Math.PI / 30;
    private static readonly double[] PaperRpm = [0, 900, 5800, 7800, 8700, 12000, 9600, -11200, -14000];
    private static readonly AccelerationEnvelope Envelope = new(4.5e-4, 3.5e-7, 0.8 * 23 * 17, -0.8 * 23 * 17, 12000 * Rpm, -14000 * Rpm);

    [TestCase(0, 0, 12000, 12000)]
    [TestCase(900, -11200, 12907, 12000)]
    [TestCase(3000, -11506, 13823, 12000)]
    [TestCase(5800, -12428, 12428, 8189)]
    [TestCase(7800, -13445, 9600, 3171)]
    [TestCase(8700, -14000, 0, 1121)]
    public void The_papers_parameters_give_the_independently_computed_curves(double rpm, double lower, double upper, double physical)
    {
        LimitCurves curves = FromRpm(PaperRpm);

        Assert.That(curves.Lower(rpm * Rpm) / Rpm, Is.EqualTo(lower).Within(0.5));
        Assert.That(curves.Upper(rpm * Rpm) / Rpm, Is.EqualTo(upper).Within(0.5));
        Assert.That(Envelope.Upper(rpm * Rpm) / Rpm, Is.EqualTo(physical).Within(0.5));
    }

    [Test]
    public void The_coefficients_solve_the_nine_equations_of_the_appendix() => Gen.Double[0.9, 1.1].Array[9].Check(factors =>
    {
        double[] p = [.. new[] { 0.02, 0.1, 0.55, 0.8, 1, 1.3, 1.1, -1.2, -1.5 }.Zip(factors, (a, b) => a * b)];
        (double min, double low, double mid, double high, double max) = (p[0], p[1], p[2], p[3], p[4]);
        Matrix<double> system = Matrix<double>.Build.DenseOfRowArrays(
            [min, min * min, 1, 0, 0, 0, 0, 0, 0],
            [high, high * high, 1, -high * high, -1, 0, 0, 0, 0],
            [0, 0, 0, max * max, 1, 0, 0, 0, 0],
            [0, 0, 0, high * high, 1, 0, 0, 0, 0],
            [0, 0, 0, 0, 0, min * min, 1, 0, 0],
            [0, 0, 0, 0, 0, low * low, 1, -low * low, -1],
            [0, 0, 0, 0, 0, low * low, 1, 0, 0],
            [0, 0, 0, 0, 0, 0, 0, max * max, 1],
            [mid, mid * mid, 1, 0, 0, 0, 0, mid * mid, 1]);
        double[] expected = [.. system.Solve(Vector<double>.Build.Dense([p[5], 0, 0, p[6], 0, 0, p[7], p[8], 0]))];

        Assert.That(new LimitCurves(min, low, mid, high, max, p[5], p[6], p[7], p[8]).Coefficients, Is.EqualTo(expected).Within(1e-8));
    });

    [TestCase(0, -1)]
    [TestCase(1, 0)]
    [TestCase(2, 900)]
    [TestCase(2, 7800)]
    [TestCase(4, 7000)]
    [TestCase(5, 0)]
    [TestCase(6, -1)]
    [TestCase(6, 200000)]
    [TestCase(7, 1)]
    [TestCase(8, 0)]
    public void Impossible_parameters_are_refused(int index, double rpm) =>
        Assert.That(() => FromRpm([.. PaperRpm[..index], rpm, .. PaperRpm[(index + 1)..]]), Throws.ArgumentException);

    [Test]
    public void Parameters_that_are_not_finite_are_refused([Range(0, 8)] int index, [Values(double.NaN, double.PositiveInfinity)] double bad) =>
        Impossible_parameters_are_refused(index, bad);

    [Test]
    public void The_upper_limits_never_fall_below_the_lower() => Gen.Double[0, 5000].Check(speed =>
    {
        Assert.That(FromRpm(PaperRpm).Upper(speed), Is.GreaterThanOrEqualTo(FromRpm(PaperRpm).Lower(speed)));
        Assert.That(Envelope.Upper(speed), Is.GreaterThanOrEqualTo(Envelope.Lower(speed)));
    });

    [Test]
    public void A_rotor_without_a_brake_slows_by_drag_alone() =>
        Assert.That(new AccelerationEnvelope(5e-4, 4e-7, 300, 0, 1000, -1000).Lower(500), Is.EqualTo(-200).Within(1e-9));

    private static LimitCurves FromRpm(double[] p) =>
        new(p[0] * Rpm, p[1] * Rpm, p[2] * Rpm, p[3] * Rpm, p[4] * Rpm, p[5] * Rpm, p[6] * Rpm, p[7] * Rpm, p[8] * Rpm);
}
