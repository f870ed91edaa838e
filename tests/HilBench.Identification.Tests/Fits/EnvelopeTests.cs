namespace HilBench.Identification.Tests;

internal sealed class EnvelopeTests
{
    private static readonly SpeedRange Range = new(100, 700);

    // The knots are 25 rad/s apart.
    private static IEnumerable<AccelerationPoint> Step(double from, double to, Func<double, double> acceleration) =>
        Enumerable.Range(0, 25).Select(knot => 100 + (25.0 * knot)).Where(speed => speed > from && speed < to)
            .Select(speed => new AccelerationPoint(speed, acceleration(speed), from));

    [Test]
    public void A_small_step_below_the_start_of_the_large_ones_does_not_shrink_the_envelope()
    {
        AccelerationPoint[] points = [.. Step(100, 320, _ => 40), .. Step(320, 700, speed => 5 * (700 - speed))];

        MeasuredEnvelope envelope = EnvelopeFitter.Measured(points, Range, dragOverInertia: 1e-3);

        Assert.That(envelope.Upper(200), Is.EqualTo(5 * (700 - 350)).Within(1e-6));
        Assert.That(envelope.UpperMeasured.MinRadS, Is.EqualTo(320));
    }

    [TestCase(280, 500, false)]
    [TestCase(280, 240, true)]
    [TestCase(360, 500, true)]
    public void Large_steps_may_start_a_third_of_the_way_up_if_that_is_below_the_equilibrium(double start, double equilibrium, bool warns)
    {
        AccelerationPoint[] points =
            [.. Step(100, start, _ => 40), .. Step(start, 700, speed => 5 * (700 - speed)), .. Step(100, 700, speed => -3 * (speed - 100))
                .Select(point => point with { FromRadS = 700 })];

        FittedCurves fitted = CurveFitter.Fit(EnvelopeFitter.Measured(points, Range, dragOverInertia: null), null, equilibrium);

        Assert.That(fitted.Warning, warns ? Does.Contain("the upper curve was measured only from") : Is.Null);
    }

    [Test]
    public void A_large_step_that_is_weak_at_low_speeds_is_believed()
    {
        AccelerationPoint[] points = [.. Step(100, 700, speed => speed < 320 ? 400 : 5 * (700 - speed))];

        MeasuredEnvelope envelope = EnvelopeFitter.Measured(points, Range, dragOverInertia: 1e-3);

        Assert.That(envelope.Upper(250), Is.EqualTo(400).Within(1e-6));
    }
}
