using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Tests;

internal sealed class EveryMethodTests
{
    [TestCase(AllocationMethod.Normalized)]
    [TestCase(AllocationMethod.NormalizedWithoutNullspace)]
    [TestCase(AllocationMethod.Power)]
    [TestCase(AllocationMethod.Bounded)]
    public void Rates_stay_inside_their_bounds(AllocationMethod method) => Cases.Any(0, 910).Check(c =>
    {
        Vector<double> rates = c.Rates(new Allocator(c.Arms, method));
        (LimitCurves curves, AccelerationEnvelope envelope) = (UnitModel.Reference.Curves, UnitModel.Reference.CreateEnvelope());
        foreach ((int i, double speed) in c.Speed.Index())
        {
            (double min, double max) = method switch
            {
                AllocationMethod.Power => (curves.Lower(speed), curves.Upper(speed)),
                AllocationMethod.Bounded =>
                    (Math.Max(curves.Lower(speed), envelope.Lower(speed)), Math.Min(curves.Upper(speed), envelope.Upper(speed))),
                _ => (-400 * Math.PI, 400 * Math.PI),
            };
            Assert.That(Math.Abs(rates[i]), Is.LessThanOrEqualTo(7.85 + 1e-9));
            Assert.That(rates[c.Arms.Length + i], Is.InRange(min - 1e-6, max + 1e-6));
        }
    });

    [Test]
    public void Commands_are_finite_at_zero_speed_and_at_singular_postures([Values] AllocationMethod method) => (
        from count in Gen.Int[3, 8]
        from tilts in Gen.OneOf(0, Math.PI / 2, Math.PI / 2, -Math.PI / 2, Math.PI).Array[count]
        from speeds in Gen.OneOf(0, 0, 0, -3, 1e-9, 1e-160, 600, 1e9).Array[count]
        from size in Gen.OneOf(0, 1, 1e7)
        from faults in Gen.OneOf(0, 0, 0, 1, 2, 3).Array[count]
        select (Case: new Case(Arm.Ring(count, 0.35, UnitModel.Reference), tilts, speeds, size * new Wrench(47, 0, 1, 0, 1, 0)), faults))
            .Check(given =>
    {
        var allocator = new Allocator(given.Case.Arms, method);
        given.faults.Index().ToList().ForEach(each => allocator.SetFaults(each.Index, (ArmFaults)each.Item));
        for (int tick = 0; tick < 3; tick++)
        {
            (double[] tilt, double[] speed) = given.Case.Step(allocator);
            Assert.That(tilt.Concat(allocator.Unmet.ToArray()).All(double.IsFinite));
            Assert.That(speed, Has.All.InRange(0, UnitModel.Reference.MaxSpeedRadPerS));
        }
    });

    [TestCase(AllocationMethod.Normalized)]
    [TestCase(AllocationMethod.Power)]
    [TestCase(AllocationMethod.Bounded)]
    public void Rotors_at_rest_are_started(AllocationMethod method) =>
        Assert.That((Cases.Hover with { Speed = new double[6] }).Step(new Allocator(Cases.Hexa, method)).Speed, Has.All.GreaterThan(10));

    [Test]
    public void No_command_leaves_the_travel([Values] AllocationMethod method) => Cases.Any(0, 1000).Check(c =>
    {
        c = c with { Arms = [.. c.Arms.Select(arm => arm with { Unit = arm.Unit with { MinTiltRad = -0.5, MaxTiltRad = 1 } })] };

        Assert.That(c.Step(new Allocator(c.Arms, method)).Tilt, Has.All.InRange(-0.5, 1.0));
    }, 50);

    [Test]
    public void Input_that_is_not_finite_is_refused_and_changes_nothing(
        [Values] AllocationMethod method, [Values(double.NaN, double.NegativeInfinity, 1e200)] double bad)
    {
        Case good = Cases.Hover with { Demand = new Wrench(1, 2, 50, 0.1, 0, 0) };
        var allocator = new Allocator(good.Arms, method);

        Assert.That(() => (good with { Demand = good.Demand with { Mz = bad } }).Step(allocator), Throws.ArgumentException);
        Assert.That(() => (good with { Tilt = [.. good.Tilt[1..], bad] }).Step(allocator), Throws.ArgumentException);
        Assert.That(() => (good with { Speed = [.. good.Speed[1..], bad] }).Step(allocator), Throws.ArgumentException);
        Assert.That(() => (good with { Speed = good.Speed[1..] }).Step(allocator), Throws.ArgumentException);
        Assert.That(good.Rates(allocator).ToArray(), Is.EqualTo(good.Rates(new Allocator(good.Arms, method)).ToArray()));
    }

    [Test]
    public void A_step_allocates_no_memory([Values] AllocationMethod method)
    {
        var allocator = new Allocator(Cases.Hexa, method);
        double[] tilt = new double[6], speed = [.. Cases.Hover.Speed];
        long Run()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int tick = 0; tick < 200; tick++)
            {
                allocator.StopRotor(0);
                allocator.DriveTilt(0, 0.6);
                allocator.Step(new Wrench(20 * Math.Sin(tick), 0, 47, 3, 0, 0), tilt, speed, tilt, speed);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run();
        Assert.That(Run(), Is.Zero);
    }
}
