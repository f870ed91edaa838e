using CsCheck;
using HilBench.Allocation.Geometry;

namespace HilBench.Allocation.Tests;

internal sealed class LayoutTests
{
    [Test]
    public void A_fixed_rotor_pushes_along_its_axis_from_its_position_at_any_tilt() =>
        Gen.Double[-1, 1].Array[7].Where(v => Math.Abs(v[3]) + Math.Abs(v[4]) + Math.Abs(v[5]) > 0.01).Check(v =>
    {
        var arm = Arm.Fixed((v[0], v[1], v[2]), (v[3], v[4], v[5]), Spin.Clockwise, UnitModel.Reference);
        double length = Math.Sqrt((v[3] * v[3]) + (v[4] * v[4]) + (v[5] * v[5]));
        (double x, double y, double z) = (v[3] / length, v[4] / length, v[5] / length);
        double[] expected =
        [
            21.4 * x, 21.4 * y, 21.4 * z,
            (21.4 * ((v[1] * z) - (v[2] * y))) + (0.35 * x),
            (21.4 * ((v[2] * x) - (v[0] * z))) + (0.35 * y),
            (21.4 * ((v[0] * y) - (v[1] * x))) + (0.35 * z),
        ];

        Assert.That((1e6 * new ArmEffect(arm).At(v[6])).ToArray(), Is.EqualTo(expected).Within(1e-9));
    });

    [Test]
    public void A_wake_costs_thrust_and_leaves_the_drag()
    {
        Wrench wrench = 1e6 * new ArmEffect(new Arm(0, 0.5, Spin.Clockwise, UnitModel.Reference) { ThrustLoss = 0.25 }).At(0);

        Assert.That(wrench.ToArray(), Is.EqualTo(new[] { 0, 0, 16.05, 0, -8.025, 0.35 }).Within(1e-9));
    }

    [TestCase(5, ExpectedResult = false)]
    [TestCase(30, ExpectedResult = true)]
    public bool A_fixed_hexa_pushes_sideways_only_with_enough_cant(double degrees) => new Allocator(Multirotors.CantedHexa(degrees)).CanPushSideways;

    [Test]
    public void Arms_that_cannot_fly_are_refused_with_the_cause()
    {
        Arm[] apart = Multirotors.CoaxialHexa;
        apart[0] = apart[0] with { Unit = Cases.Prompt with { MaxTiltRad = -0.1 } };
        apart[6] = apart[6] with { Unit = Cases.Prompt with { MinTiltRad = 0.1 } };

        Refused(apart, "travel in common");
        Refused(Multirotors.Fixed(3), "4 fixed rotors");
        Refused([.. Multirotors.Quad.Select(arm => arm with { Spin = Spin.Clockwise })], "both spins");
        Refused([.. Multirotors.Quad.Select(arm => arm with { SharedServo = 0 })], "cannot share");
        Refused([.. Multirotors.Quad.Select(arm => arm with { ThrustLoss = 1 })], "loss");
        Refused([.. Multirotors.Quad.Select(arm => arm with { LengthM = 0 })], "distance");
        Assert.That(() => Arm.Fixed((1, 0, 0), default, Spin.Clockwise, Cases.Prompt), Throws.ArgumentException.With.Message.Contains("axis"));
    }

    private static void Refused(Arm[] arms, string cause) =>
        Assert.That(() => new Allocator(arms), Throws.ArgumentException.With.Message.Contains(cause));
}
