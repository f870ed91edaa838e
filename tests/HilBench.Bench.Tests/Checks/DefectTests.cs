using HilBench.VirtualRig;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Checks;

/// <summary>Each defect is seen in the running physics, with no driver or fit between.</summary>
internal sealed class DefectTests
{
    private static readonly UnitTruth Quiet = new() { Noise = 0 };

    [Test]
    public void A_chipped_propeller_loses_that_share_of_its_thrust_at_the_same_speed() =>
        Assert.That(AtHover("chipped-propeller=0.05").ThrustN / AtHover().ThrustN, Is.EqualTo(0.95).Within(1e-3));

    [Test]
    public void A_smaller_propeller_follows_the_laws_of_scale()
    {
        VirtualMotor sound = AtHover(), smaller = AtHover("wrong-propeller=0.1");

        Assert.That(smaller.ThrustN / sound.ThrustN, Is.EqualTo(0.6561).Within(1e-3));
        Assert.That(smaller.ReactionTorqueNm / sound.ReactionTorqueNm, Is.EqualTo(0.59049).Within(2e-3));
    }

    [Test]
    public void A_worn_bearing_takes_that_share_more_power_at_hover_and_shows_in_no_cell()
    {
        VirtualMotor sound = AtHover(), worn = AtHover("worn-bearing=0.1");

        Assert.That(worn.SupplyV * worn.SupplyCurrentA / (sound.SupplyV * sound.SupplyCurrentA), Is.EqualTo(1.1).Within(2e-3));
        Assert.That(worn.ThrustN, Is.EqualTo(sound.ThrustN).Within(0.1).Percent);
        Assert.That(worn.ReactionTorqueNm, Is.EqualTo(sound.ReactionTorqueNm).Within(0.2).Percent);
    }

    [Test]
    public void A_reversed_rotor_pushes_and_twists_the_other_way()
    {
        VirtualMotor sound = AtHover(), reversed = AtHover("reversed-rotor");

        Assert.That(reversed.ThrustN, Is.InRange(-sound.ThrustN, -0.3 * sound.ThrustN));
        Assert.That(reversed.ReactionTorqueNm, Is.EqualTo(-sound.ReactionTorqueNm).Within(0.2).Percent);
    }

    [Test]
    public void A_weak_battery_sags_by_that_share_more_for_each_ampere()
    {
        static double Ohms(VirtualUnit unit)
        {
            unit.Motor.Throttle = 0.5;
            Run(unit, 0.1);
            return (Quiet.BatteryV - unit.Motor.SupplyV) / unit.Motor.SupplyCurrentA;
        }

        Assert.That(Ohms(Unit("weak-battery=2")) / Ohms(Unit()), Is.EqualTo(3).Within(0.01));
    }

    [TestCase(0.2)]
    [TestCase(6.0)]
    public void A_slow_servo_takes_longer_by_that_share_in_small_moves_and_in_large(double goalRad)
    {
        double Seconds(VirtualUnit unit)
        {
            unit.Servo.GoalRad = goalRad;
            int between = 0;
            for (; unit.Servo.AngleRad < 0.95 * goalRad; unit.Step())
            {
                between += unit.Servo.AngleRad > 0.2 * goalRad ? 1 : 0;
            }

            return between * VirtualUnit.StepS;
        }

        Assert.That(Seconds(Unit()) / Seconds(Unit("slow-servo=0.2")), Is.EqualTo(0.8).Within(0.01));
    }

    [Test]
    public void Backlash_parts_the_arms_resting_places_from_either_side_by_that_many_degrees()
    {
        static double PlayDeg(VirtualUnit unit)
        {
            double RestAfter(double goalRad)
            {
                unit.Servo.GoalRad = goalRad;
                Run(unit, 2);
                unit.Servo.GoalRad = 0;
                Run(unit, 3);
                return unit.Servo.AngleRad;
            }

            return double.RadiansToDegrees(RestAfter(0.5) - RestAfter(-0.5));
        }

        Assert.That(PlayDeg(Unit("servo-backlash=3")) - PlayDeg(Unit()), Is.EqualTo(3).Within(0.01));
    }

    [Test]
    public void A_drifted_cell_creeps_by_that_many_hover_thrusts_a_minute_with_no_load_on_it()
    {
        VirtualUnit unit = Unit("drifted-cell=0.15");
        double before = unit.Sensors.Read(Channel.Thrust);
        Run(unit, 20);

        Assert.That(unit.Sensors.Read(Channel.Thrust) - before, Is.EqualTo(0.05 * 7.894).Within(1e-3));
        Assert.That(unit.Motor.ThrustN, Is.Zero);
    }

    private static VirtualUnit Unit(params string[] faults) => new VirtualWorld([Quiet], 1, [.. faults.Select(Fault.Parse)]).Units[0];

    private static void Run(VirtualUnit unit, double seconds)
    {
        for (int step = 0; step < seconds / VirtualUnit.StepS; step++)
        {
            unit.Step();
        }
    }

    private static VirtualMotor AtHover(params string[] faults)
    {
        VirtualUnit unit = Unit(faults);
        unit.Motor.Throttle = 0.6;
        for (int round = 0; round < 12; round++)
        {
            Run(unit, 1);
            unit.Motor.Throttle *= Quiet.HoverSpeedRadPerS / unit.Motor.SpeedRadPerS;
        }

        Run(unit, 1);
        return unit.Motor;
    }
}
