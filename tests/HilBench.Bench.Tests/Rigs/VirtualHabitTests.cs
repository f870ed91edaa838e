using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Rigs;

/// <summary>The virtual rig's habits have the sizes that their keys state. Campaigns prove nothing if they do not.</summary>
public sealed class VirtualHabitTests
{
    [TestCase(0.09, 0)]
    [TestCase(0.11, 0.06)]
    [TestCase(0.5, 0.55)]
    [TestCase(0.95, 1)]
    public void An_escs_duty_has_its_deadband_idle_bend_and_saturation(double throttle, double duty) =>
        Assert.That(
            Truth("esc_deadband = '10 %'\nesc_saturation = '90 %'\nesc_idle_duty = '6 %'\nesc_curve_bend = '20 %'").Esc.Duty(throttle),
            Is.EqualTo(duty).Within(1e-12));

    [Test]
    public void Thrust_follows_the_air_and_its_coefficient_rises_with_speed()
    {
        UnitTruth unit = Truth("air_density = '0.98 kg/m3'\nthrust_coefficient_rise = '10 %'");
        double Coefficient(double share) => unit.ThrustAt(share * unit.HoverSpeedRadPerS) / Math.Pow(share * unit.HoverSpeedRadPerS, 2);

        Assert.That(Coefficient(1), Is.EqualTo(0.8 * 2.14e-5).Within(1e-12));
        Assert.That((Coefficient(1.1) - Coefficient(0.9)) / Coefficient(1), Is.EqualTo(0.02).Within(1e-9));
    }

    [Test]
    public void Without_a_limiter_a_locked_motor_draws_what_ohms_law_gives()
    {
        VirtualUnit unit = Run("esc_limits_current = false", 0.2, unit => (unit.Motor.Throttle, unit.Motor.Jammed) = (1, true));

        Assert.That(unit.Motor.WindingCurrentA, Is.EqualTo(24.2 / (0.13 + 0.06)).Within(1).Percent);
    }

    [Test]
    public void An_esc_that_does_not_brake_returns_no_current([Values] bool brakes)
    {
        VirtualUnit unit = Run($"esc_brakes = {(brakes ? "true" : "false")}", 3, unit => unit.Motor.Throttle = 0.9);
        unit.Motor.Throttle = 0.3;
        Advance(unit, 0.1);

        Assert.That(unit.Motor.WindingCurrentA, brakes ? Is.LessThan(-10) : Is.Zero);
    }

    [TestCase("esc_derates_after = '2 s'", 0.7, 0.76)]
    [TestCase("motor_warmth = '20 %'", 1.01, 1.05)]
    public void The_top_speed_changes(string habit, double least, double most) =>
        Assert.That(TopSpeed(habit) / TopSpeed(""), Is.InRange(least, most));

    [Test]
    public void A_stuttering_rotor_is_slow_to_start() =>
        Assert.That(Run("esc_stutter = '0.5 s'", 0.45, unit => unit.Motor.Throttle = 0.5).Motor.SpeedRadPerS, Is.LessThan(60));

    [Test]
    public void A_tachometer_is_deaf_under_its_floor_and_sticks_after_a_run()
    {
        VirtualUnit deaf = Run("tachometer_deaf_below = '1500 rpm'", 3, unit => unit.Motor.Throttle = 0.1);
        VirtualUnit stuck = Run("tachometer_sticks_at = '700 rpm'", 2, unit => unit.Motor.Throttle = 0.5);
        stuck.Motor.Jammed = true;
        Advance(stuck, 0.1);

        Assert.That((deaf.Motor.SpeedRadPerS > 80, deaf.Sensors.Read(Channel.Speed)), Is.EqualTo((true, 0.0)));
        Assert.That(Rpm.From(stuck.Sensors.Read(Channel.Speed)), Is.EqualTo(700).Within(1).Percent);
    }

    [Test]
    public void A_current_sensor_has_its_offsets_and_its_filter()
    {
        const string Habits = "noise = 0\ncurrent_offset = '0.5 A'\ncurrent_relay_offset = '1 A'\ncurrent_filter = '50 ms'";
        VirtualUnit unit = Run(Habits, 0.05, unit => unit.Motor.Shorted = true);

        Assert.That(unit.Sensors.Read(Channel.Current), Is.EqualTo(1.5 + (34 * (1 - Math.Exp(-1)))).Within(1).Percent);
    }

    [Test]
    public void A_servo_falls_short_and_stops_within_its_deadband() =>
        Assert.That(
            Run("servo_travel = '80 %'\nservo_deadband = '0.1 rad'\nservo_backlash = '0 deg'", 3, unit => unit.Servo.GoalRad = 1).Servo.AngleRad,
            Is.EqualTo(0.75).Within(0.002));

    [Test]
    public void A_stand_rings_at_its_natural_frequency()
    {
        var cell = new VirtualCell(Truth("stand_resonance = '10 Hz'").Cells, 0, 0, 0);
        double[] readings = [.. Enumerable.Range(0, 1000).Select(_ =>
        {
            cell.Step(1);
            return cell.Reading;
        })];

        Assert.That(readings.Zip(readings.Skip(1)).Count(pair => pair.First < 1 && pair.Second >= 1), Is.EqualTo(10));
    }

    private static UnitTruth Truth(string keys) => new UnitTruth().With(TomlFile.Parse(keys, "unit.toml"));

    private static double TopSpeed(string habit) => Run(habit, 5, unit => unit.Motor.Throttle = 1).Motor.SpeedRadPerS;

    private static VirtualUnit Run(string keys, double seconds, Action<VirtualUnit> set)
    {
        var unit = new VirtualUnit(Truth(keys), new Random(1));
        set(unit);
        Advance(unit, seconds);
        return unit;
    }

    private static void Advance(VirtualUnit unit, double seconds)
    {
        for (int step = 0; step < seconds / VirtualUnit.StepS; step++)
        {
            unit.Step();
        }
    }
}
