namespace HilBench.Allocation.Tests;

internal sealed class BoundedMethodTests
{
    private static readonly UnitModel Prompt = Cases.Prompt;

    [Test]
    public void It_settles_on_the_posture_of_least_thrust()
    {
        Case c = Start(Prompt, new Wrench(8, -5, 45, 1, -0.5, 0.7)) with { Tilt = [0.9, -0.9, 3.1, 0, 0.5, -2] };
        var allocator = new Allocator(c.Arms);
        c.Settle(allocator);
        (double[] tilt, double[] speed) = c.Step(new Allocator(c.Arms, AllocationMethod.Geometric));

        Assert.That(c.Tilt.Concat(c.Speed), Is.EqualTo(tilt.Concat(speed).ToArray()).Within(1e-3));
        Assert.That(allocator.Unmet.ToArray(), Has.All.Zero.Within(1e-5));
    }

    [Test]
    public void It_reports_the_thrust_that_the_rotors_cannot_give()
    {
        Case c = Start(Prompt, new Wrench(0, 0, 150, 0, 0, 0));
        var allocator = new Allocator(c.Arms);
        c.Settle(allocator);

        // Six rotors at the curves' 8700 rpm give 106.58 N.
        Assert.That(allocator.Unmet.ToArray(), Is.EqualTo(new[] { 0, 0, 150 - 106.58, 0, 0, 0 }).Within(0.02));
    }

    [Test]
    public void Its_servos_stand_still_while_the_rotors_are_short_of_thrust()
    {
        Case c = Start(Prompt, new Wrench(0, 0, 150, 0, 0, 0)) with { Tilt = [0.1, -0.1, 0.2, 0, 0.05, -0.2] };
        var allocator = new Allocator(c.Arms);
        c.Settle(allocator);

        Assert.That(c.Step(allocator).Tilt, Is.EqualTo(c.Tilt).Within(1e-3));
    }

    [Test]
    public void It_starts_from_rest_and_meets_the_demand()
    {
        Case c = Start(Prompt, new Wrench(2, 1, 47, 0.3, 0, 0.2)) with { Speed = new double[6] };

        Assert.That(c.Settle(new Allocator(c.Arms), ticks: 300).Present().ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(1e-2));
    }

    [Test]
    public void Arms_at_the_end_of_their_travel_leave_the_rest_to_the_others()
    {
        Case c = Start(Prompt, new Wrench(14, 0, 47, 0, 0, 0));
        c.Arms[1] = c.Arms[1] with { Unit = Prompt with { MinTiltRad = -0.1, MaxTiltRad = 0.1 } };
        c.Settle(new Allocator(c.Arms));

        Assert.That(c.Tilt[1], Is.EqualTo(0.1).Within(1e-3));
        Assert.That(c.Present().ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(0.02));
    }

    [Test]
    public void It_meets_the_demand_with_a_lost_rotor_and_a_stuck_servo()
    {
        Case c = Start(Prompt, new Wrench(2, 1, 40, 0.3, 0, 0.2)) with { Tilt = [0, 0, 0, 0, 0.6, 0] };
        var allocator = new Allocator(c.Arms);
        allocator.SetFaults(0, ArmFaults.RotorLost);
        allocator.SetFaults(4, ArmFaults.ServoStuck);
        c.Settle(allocator);

        Assert.That((c.Speed[0], c.Tilt[4]), Is.EqualTo((0.0, 0.6)).Within(1e-9));
        Assert.That(c.Present().ToArray(), Is.EqualTo(c.Demand.ToArray()).Within(1e-3));
    }

    private static Case Start(UnitModel unit, Wrench demand) => new(Arm.Ring(6, 0.35, unit), new double[6], [.. Cases.Hover.Speed], demand);
}
