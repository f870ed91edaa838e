using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Tests;

/// <summary>Arms that cannot push sideways.</summary>
internal sealed class BankingTests
{
    private static readonly AllocationMethod[] Methods = [AllocationMethod.Bounded, AllocationMethod.Geometric];

    [TestCaseSource(nameof(Methods))]
    public void From_rest_it_meets_thrust_and_all_three_moments_and_reports_the_sideways_force(AllocationMethod method) =>
        Multirotors.AnyThatBanks.Check(c =>
    {
        c = c with { Demand = c.Demand with { Fx = 5, Fy = -3 } };
        var allocator = new Allocator(c.Arms, method);
        Vector<double> missing = Cases.ToVector(c.Demand) - c.Settle(allocator, ticks: 500).Present();

        Assert.That(allocator.CanPushSideways, Is.False);
        Assert.That(missing.Skip(2), Has.All.Zero.Within(2e-3));
        Assert.That(allocator.Unmet.ToArray(), Is.EqualTo(missing.ToArray()).Within(2e-3));
    }, 40);

    [TestCaseSource(nameof(Methods))]
    public void Yaw_is_given_up_first(AllocationMethod method) => Gen.Select(Multirotors.AnyThatBanks, Gen.OneOf(-1e6, -20, 20)).Check(given =>
    {
        Case c = given.Item1 with { Demand = given.Item1.Demand with { Mz = given.Item2 } };
        Wrench met = Cases.ToWrench(c.Settle(new Allocator(c.Arms, method), ticks: 500).Present());

        Assert.That(met.Fz, Is.EqualTo(c.Demand.Fz).Within(0.5).Percent);
        Assert.That((met.Mx, met.My), Is.EqualTo((c.Demand.Mx, c.Demand.My)).Within(0.005));
        Assert.That(Math.Sign(c.Demand.Mz) * met.Mz, Is.GreaterThan(0.2));
    }, 40);

    [TestCaseSource(nameof(Methods))]
    public void Roll_and_pitch_hold_at_any_thrust_demand(AllocationMethod method) =>
        Gen.Select(Multirotors.AnyThatBanks, Gen.OneOf(200, 1e6)).Check(given =>
    {
        Case c = given.Item1 with { Demand = given.Item1.Demand with { Fz = given.Item2 } };
        Wrench met = Cases.ToWrench(c.Settle(new Allocator(c.Arms, method), ticks: 500).Present());

        Assert.That((met.Mx, met.My), Is.EqualTo((c.Demand.Mx, c.Demand.My)).Within(0.02));
        Assert.That(met.Fz, Is.GreaterThan(13 * c.Arms.Length));
    }, 40);

    [TestCaseSource(nameof(Methods))]
    public void Without_thrust_a_yaw_demand_moves_nothing(AllocationMethod method)
    {
        Case c = Multirotors.AtRest(Multirotors.Tricopter, new Wrench(0, 0, 0, 0, 0, 0.2));
        c.Settle(new Allocator(c.Arms, method), ticks: 200);

        Assert.That(c.Speed, Has.All.LessThan(1));
        Assert.That(c.Tilt, Has.All.Zero.Within(1e-3));
    }

    [Test]
    public void The_trim_of_fixed_rotors_is_the_pseudoinverse() => Multirotors.AnyThatBanks.Where(c => c.Arms.All(arm => arm.IsFixed)).Check(c =>
    {
        Matrix<double> perSquare = Matrix<double>.Build.DenseOfColumnVectors(c.Arms.Select(arm => Cases.WrenchOf([arm], [0, 1]).SubVector(2, 4)));
        Vector<double> expected = (perSquare.PseudoInverse() * Cases.ToVector(c.Demand).SubVector(2, 4)).PointwiseSqrt();
        new Allocator(c.Arms).Trim(c.Demand, c.Tilt, c.Speed);

        Assert.That(c.Speed, Is.EqualTo(expected.ToArray()).Within(0.1));
        Assert.That(c.Tilt, Has.All.Zero);
    }, 50);

    [TestCaseSource(nameof(Methods))]
    public void A_coaxial_octo_flies_on_without_a_rotor(AllocationMethod method)
    {
        Case c = Multirotors.AtRest(Multirotors.CoaxialOcto, new Wrench(0, 0, 50, 0.3, -0.2, 0.05));
        var allocator = new Allocator(c.Arms, method);
        allocator.SetFaults(2, ArmFaults.RotorLost);
        c.Settle(allocator, ticks: 500);

        Assert.That(c.Speed[2], Is.Zero);
        Assert.That(c.Present().ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(2e-3));
    }

    [Test]
    public void The_papers_differential_methods_refuse_and_name_one_that_serves([Values] AllocationMethod method) => Assert.That(
        () => new Allocator(Multirotors.Quad, method),
        Methods.Contains(method) ? Throws.Nothing : Throws.ArgumentException.With.Message.Contains("sideways").And.Message.Contains("bda"));

    [TestCaseSource(nameof(Methods))]
    public void Commands_stay_in_range_whatever_comes_in(AllocationMethod method) => (
        from c in Multirotors.AnyThatBanks
        from tilts in Gen.OneOf(0, 0.3, Math.PI / 2, -Math.PI, 1e9).Array[c.Arms.Length]
        from speeds in Gen.OneOf(0, 0, -3, 1e-160, 600, 1e9).Array[c.Arms.Length]
        from wrench in Gen.OneOf(0, 1, -1, 30, 1e8, -1e8).Array[6]
        from faults in Gen.OneOf(0, 0, 0, 1, 2, 3).Array[c.Arms.Length]
        select (Case: new Case(c.Arms, tilts, speeds, Cases.ToWrench(wrench)), faults)).Check(given =>
    {
        var allocator = new Allocator(given.Case.Arms, method);
        given.faults.Index().ToList().ForEach(each => allocator.SetFaults(each.Index, (ArmFaults)each.Item));
        for (int tick = 0; tick < 5; tick++)
        {
            (double[] tilt, double[] speed) = given.Case.Step(allocator);
            Assert.That(tilt.Concat(allocator.Unmet.ToArray()).All(double.IsFinite));
            Assert.That(speed, Has.All.InRange(0, UnitModel.Reference.MaxSpeedRadPerS));
        }
    });
}
