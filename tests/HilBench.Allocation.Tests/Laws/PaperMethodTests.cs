using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Tests;

internal sealed class PaperMethodTests
{
    private const double Rpm = Math.PI / 30;

    [Test]
    public void Ga_commands_the_demanded_wrench_on_the_nearest_turn() => Cases.Any(tilt: 40).Check(c =>
    {
        c = c with { Demand = 0.1 * c.Demand };
        (double[] tilt, double[] speed) = c.Step(new Allocator(c.Arms, AllocationMethod.Geometric));

        Assert.That(Cases.WrenchOf(c.Arms, [.. tilt, .. speed]).ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(1e-8));
        Assert.That(tilt, Is.EqualTo(c.Tilt).Within(Math.PI + 1e-9));
    });

    [Test]
    public void Ada_and_da_are_the_weighted_pseudoinverse_with_a_nullspace_goal() => Cases.Any(fewestArms: 4).Check(c =>
    {
        c = c.Gentle();
        int n = c.Arms.Length;
        Matrix<double> jacobian = c.Jacobian(), inverseWeight = Matrix<double>.Build.DenseDiagonal(2 * n, 2 * n, k => k < n ? 1 : 3000);
        Matrix<double> inverse = inverseWeight * jacobian.Transpose() * (jacobian * inverseWeight * jacobian.Transpose()).Inverse();
        var goal = Vector<double>.Build.Dense(2 * n, k => k < n ? 0 : -2 * (c.Speed[k - n] - (5800 * Rpm)));
        Vector<double> jerk = 40 * (Cases.ToVector(c.Demand) - c.Present());
        Vector<double> expected =
            Vector<double>.Build.Dense([.. c.Tilt, .. c.Speed]) + (0.05 * ((inverse * jerk) + goal - (inverse * jacobian * goal)));

        (double[] tilt, double[] speed) = c.Step(new Allocator(c.Arms, AllocationMethod.Augmented));
        Assert.That(tilt.Concat(speed), Is.EqualTo(expected.ToArray()).Within(1e-5));
        new Allocator(c.Arms, AllocationMethod.Differential).StepJerk(Cases.ToWrench(jerk), c.Tilt, c.Speed, tilt, speed);
        Assert.That(tilt.Concat(speed), Is.EqualTo(expected.ToArray()).Within(1e-5));
    }, 100);

    [TestCase(AllocationMethod.Normalized)]
    [TestCase(AllocationMethod.Power)]
    public void Motion_in_the_nullspace_leaves_the_wrench_unchanged(AllocationMethod method) => Cases.Any(520, 700, 1, fewestArms: 5).Check(c =>
    {
        c = c.Gentle();
        var driven = new Allocator(c.Arms, method);
        driven.DriveTilt(1, 0.5);
        Vector<double> plain = c.Rates(new Allocator(c.Arms, method)), extra = c.Rates(driven) - plain;

        Assert.That(extra[1], Is.GreaterThan(1e-3));
        Assert.That((c.Jacobian() * extra).L2Norm(), Is.LessThan(1e-6));
        Assert.That((c.Jacobian() * plain).ToArray(), Is.EqualTo((40 * (Cases.ToVector(c.Demand) - c.Present())).ToArray()).Within(1e-6));
    }, 100);

    [Test]
    public void Saturation_scales_the_jerk_and_keeps_its_direction()
    {
        Case c = Cases.Hover with { Demand = new Wrench(40, -10, 80, 6, 2, -3) };
        var allocator = new Allocator(c.Arms, AllocationMethod.NormalizedWithoutNullspace);
        Vector<double> rates = c.Rates(allocator), jerk = c.Jacobian() * rates, error = Cases.ToVector(c.Demand) - c.Present();

        Assert.That(rates.Select((rate, k) => Math.Abs(rate) / (k < 6 ? 7.85 : 12000 * Rpm)).Max(), Is.EqualTo(1).Within(1e-9));
        Assert.That(jerk.Normalize(2).ToArray(), Is.EqualTo(error.Normalize(2).ToArray()).Within(1e-7));
        Assert.That(allocator.Unmet.ToArray(), Is.EqualTo((error - (jerk / 40)).ToArray()).Within(1e-6));
    }

    [Test]
    public void New_curves_draw_a_rotor_toward_their_equilibrium_from_the_next_step()
    {
        var allocator = new Allocator(Cases.Hexa, AllocationMethod.Power);
        double before = Cases.Hover.Rates(allocator)[8];
        var slower = new LimitCurves(0, 900 * Rpm, 3000 * Rpm, 6000 * Rpm, 6500 * Rpm, 12000 * Rpm, 3000 * Rpm, -11200 * Rpm, -14000 * Rpm);
        allocator.SetCurves(2, slower);

        Assert.That(before, Is.Zero.Within(1));
        Assert.That(Cases.Hover.Rates(allocator)[8], Is.LessThan(-50));
        Assert.That(allocator.AccelerationBounds(2).Max, Is.EqualTo(slower.Upper(607.47)));
    }

    [Test]
    public void A_method_that_needs_a_wrench_refuses_a_jerk([Values(AllocationMethod.Geometric, AllocationMethod.Bounded)] AllocationMethod method) =>
        Assert.Throws<NotSupportedException>(() =>
            new Allocator(Cases.Hexa, method).StepJerk(default, Cases.Hover.Tilt, Cases.Hover.Speed, new double[6], new double[6]));
}
