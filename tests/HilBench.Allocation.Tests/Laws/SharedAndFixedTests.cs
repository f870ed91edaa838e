using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Tests;

/// <summary>Rotors that share a servo or have none, on airframes that can push sideways.</summary>
internal sealed class SharedAndFixedTests
{
    [Test]
    public void Every_method_meets_the_demand([Values] AllocationMethod method) => Multirotors.AnyThatPushes.Check(c =>
    {
        // da and ada do not know the actuators' gains, so their nullspace goal would leak into the wrench.
        var allocator = new Allocator(c.Arms, method, new() { SpeedGoalGainPerS = 0 });

        Assert.That(allocator.CanPushSideways);
        Assert.That(c.Settle(allocator, ticks: 400).Present().ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(0.01));
    }, 12);

    [Test]
    public void The_trim_holds_the_wrench() => Multirotors.AnyThatPushes.Check(c =>
    {
        new Allocator(c.Arms).Trim(c.Demand, c.Tilt, c.Speed);

        Assert.That(c.Present().ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(1e-8));
    }, 50);

    [Test]
    public void A_shared_servo_is_one_column_of_the_pseudoinverse()
    {
        Case c = new Case(Multirotors.CoaxialHexa, [.. Enumerable.Range(0, 12).Select(i => 0.2 * (i % 6))], [.. Enumerable.Repeat(600.0, 12)],
            new Wrench(30, -10, 20, 4, 2, -3)).Gentle();
        Matrix<double> perArm = c.Jacobian(), perServo = perArm.SubMatrix(0, 6, 0, 6) + perArm.SubMatrix(0, 6, 6, 6);
        Matrix<double> limits = Matrix<double>.Build.DenseDiagonal(18, 18, k => k < 6 ? 7.85 : 400 * Math.PI);
        Matrix<double> normalized = perServo.Append(perArm.SubMatrix(0, 6, 12, 12)) * limits;
        Vector<double> expected = limits * normalized.PseudoInverse() * (40 * (Cases.ToVector(c.Demand) - c.Present()));

        Assert.That(c.Rates(new Allocator(c.Arms, AllocationMethod.NormalizedWithoutNullspace)).Skip(6), Is.EqualTo(expected.ToArray()).Within(1e-6));
    }

    [Test]
    public void Only_a_servos_first_reading_counts_and_all_its_arms_get_one_setpoint([Values] AllocationMethod method) =>
        Multirotors.AnyThatPushes.Check(c =>
    {
        int FirstOnServo(int i) => c.Arms[i].SharedServo is int servo ? Array.FindIndex(c.Arms, arm => arm.SharedServo == servo) : i;
        Case misread = c with { Tilt = [.. c.Arms.Select((arm, i) => arm.IsFixed || FirstOnServo(i) != i ? 2.0 : 0)] };
        double[] tilt = c.Step(new Allocator(c.Arms, method)).Tilt;

        Assert.That(misread.Rates(new Allocator(c.Arms, method)).Skip(tilt.Length), Is.EqualTo(c.Rates(new Allocator(c.Arms, method)).Skip(tilt.Length)));
        Assert.That(tilt, Is.EqualTo(c.Arms.Select((arm, i) => arm.IsFixed ? 0 : tilt[FirstOnServo(i)]).ToArray()));
    }, 12);

    [Test]
    public void A_shared_servo_keeps_to_the_travel_of_all_its_arms([Values] AllocationMethod method)
    {
        Arm[] arms = Multirotors.CoaxialHexa;
        arms[7] = arms[7] with { Unit = Cases.Prompt with { MinTiltRad = -0.3, MaxTiltRad = 0.3 } };
        Case c = Multirotors.AtRest(arms, new Wrench(40, 0, 70, 0, 0, 0)) with { Speed = [.. arms.Select(_ => 600.0)] };

        Assert.That(c.Settle(new Allocator(arms, method), ticks: 200).Tilt[1], Is.InRange(0.25, 0.3));
    }

    [Test]
    public void Bda_flies_on_with_one_rotor_of_a_pair_lost_and_another_pair_stuck()
    {
        Case c = Multirotors.AtRest(Multirotors.CoaxialHexa, new Wrench(3, 1, 80, 0.3, 0, 0.2));
        c.Tilt[2] = c.Tilt[8] = 0.4;
        var allocator = new Allocator(c.Arms);
        allocator.SetFaults(0, ArmFaults.RotorLost);
        allocator.SetFaults(8, ArmFaults.ServoStuck);
        c.Settle(allocator);

        Assert.That((c.Speed[0], c.Tilt[2]), Is.EqualTo((0.0, 0.4)));
        Assert.That(c.Speed[6], Is.GreaterThan(500));
        Assert.That(c.Present().ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(1e-3));
    }

    [Test]
    public void A_fixed_rotor_cannot_be_driven() =>
        Assert.That(() => new Allocator(Multirotors.Tricopter).DriveTilt(0, 1), Throws.ArgumentException.With.Message.Contains("no servo"));

    [Test]
    public void A_step_allocates_no_memory([Values(AllocationMethod.Bounded, AllocationMethod.Geometric)] AllocationMethod method, [Values] bool banks)
    {
        Arm[] arms = banks ? Multirotors.Tricopter : Multirotors.CoaxialHexa;
        var allocator = new Allocator(arms, method);
        double[] tilt = new double[arms.Length], speed = new double[arms.Length];
        long Run()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int tick = 0; tick < 200; tick++)
            {
                allocator.SetFaults(1, (ArmFaults)(tick / 50));
                allocator.Step(new Wrench(0, 0, 24, Math.Sin(tick), 0, 3), tilt, speed, tilt, speed);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run();
        Assert.That(Run(), Is.Zero);
    }
}
