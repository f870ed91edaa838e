using HilBench.Allocation.Geometry;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Tests;

internal sealed class GeometryTests
{
    [Test]
    public void An_arm_along_x_tilted_a_quarter_turn_pushes_to_the_right()
    {
        Wrench wrench = 1e6 * new ArmEffect(new Arm(0, 0.5, Spin.CounterClockwise, UnitModel.Reference)).At(Math.PI / 2);

        Assert.That(wrench.ToArray(), Is.EqualTo(new[] { 0, -21.4, 0, 0, 0.35, -10.7 }).Within(1e-9));
    }

    [Test]
    public void The_wrench_is_the_sum_of_each_rotors_thrust_and_drag() => Cases.Any().Check(c =>
        Assert.That(new Allocator(c.Arms).WrenchAt(c.Tilt, c.Speed).ToArray(), Is.EqualTo(c.Present().ToArray()).Within(1e-10)));

    [Test]
    public void The_Jacobian_matches_finite_differences() => Cases.Any(0, 900).Check(c =>
    {
        Matrix<double> expected = c.Jacobian();
        for (int i = 0; i < c.Arms.Length; i++)
        {
            new ArmEffect(c.Arms[i]).Linearize(Math.SinCos(c.Tilt[i]), c.Speed[i], out Wrench byTilt, out Wrench bySpeed);
            Assert.That(byTilt.ToArray(), Is.EqualTo(expected.Column(i).ToArray()).Within(1e-7));
            Assert.That(bySpeed.ToArray(), Is.EqualTo(expected.Column(c.Arms.Length + i).ToArray()).Within(1e-9));
        }
    }, 100);

    [Test]
    public void The_trim_holds_the_wrench() => Cases.Any().Check(c =>
    {
        new Allocator(c.Arms).Trim(0.1 * c.Demand, c.Tilt, c.Speed);

        Assert.That(c.Present().ToArray(), Is.EqualTo((0.1 * c.Demand).ToArray()).Within(1e-8));
    });

    [Test]
    public void Arms_that_cannot_give_every_wrench_are_refused()
    {
        Assert.That(() => new Allocator(Cases.Hexa[..2]), Throws.ArgumentException.With.Message.Contains("3 arms"));
        Assert.That(
            () => new Allocator([Cases.Hexa[0], Cases.Hexa[3], Cases.Hexa[0]]), Throws.ArgumentException.With.Message.Contains("one line"));
    }

    [Test]
    public void A_NaN_in_any_parameter_is_refused()
    {
        static IEnumerable<T> Spoilt<T>(Func<T> sound) => typeof(T).GetProperties().Where(each => each.PropertyType == typeof(double)).Select(each =>
        {
            T copy = sound();
            each.SetValue(copy, double.NaN);
            return copy;
        });
        Arm[] arms =
        [
            .. Spoilt(() => Cases.Hexa[0] with { }),
            .. Spoilt(() => UnitModel.Reference with { }).Select(unit => Cases.Hexa[0] with { Unit = unit }),
        ];

        Assert.That(arms, Has.Length.EqualTo(22));
        Assert.That(arms.Select(arm => new Action(() => _ = new Allocator([arm, .. Cases.Hexa[1..]]))), Has.All.Matches<Action>(IsRefused));
        Assert.That(
            Spoilt(() => new AllocatorOptions()).Select(options => new Action(() => _ = new Allocator(Cases.Hexa, default, options))),
            Has.All.Matches<Action>(IsRefused));
    }

    private static bool IsRefused(Action build) => Assert.Catch<ArgumentException>(() => build()) is not null;
}
