using System.Text;
using HilBench.Files;
using HilBench.Logs.Import;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Tests.Import;

internal sealed class ColumnTests
{
    [TestCase("Powertrain 1 - force Fz (thrust) (N)", "Thrust N")]
    [TestCase("Max-power test - torque MZ (torque) (N⋅m)", "Torque N⋅m")]
    [TestCase("Powertrain 1 - ESC throttle (μs)", "Throttle μs")]
    [TestCase("Powertrain 1 - rotation speed (rad/s)", "Speed rad/s")]
    [TestCase("ESC (µs)", "Throttle µs")]
    [TestCase("Motor Optical Speed B (RPM)", "Speed RPM")]
    [TestCase("TimeUS", "Time us")]
    [TestCase("millis", "Time millis")]
    [TestCase("current_mA", "Current ma")]
    [TestCase("T_mean_N", "Thrust n")]
    [TestCase("Drehzahl [U/min]", "Speed U/min")]
    [TestCase("転速 (rpm)", "Speed rpm")]
    [TestCase("goal_position", "TiltCommand ")]
    [TestCase("Powertrain 1 - force Fx (N)", "nothing")]
    [TestCase("Powertrain 1 - propeller efficiency (N/W)", "nothing")]
    [TestCase("Vibration (g)", "nothing")]
    [TestCase("Servo 1 (µs)", "nothing")]
    [TestCase("Mechanical Power (W)", "nothing")]
    [TestCase("Idle Time", "nothing")]
    [TestCase("TargetRPM", "nothing")]
    [TestCase("torque_enable", "nothing")]
    [TestCase("amp_hours_used", "nothing")]
    public void A_name_is_read_for_what_it_says(string name, string expected) =>
        Assert.That(
            Vocabulary.Recognise(Header.Parse(0, name)) is { } meaning ? $"{meaning.Role} {meaning.Unit}" : "nothing", Is.EqualTo(expected));

    [Test]
    public void Thrust_without_a_unit_is_asked_for_and_the_mend_in_the_message_works()
    {
        const string table = "rpm,thrust\n3000,100\n6000,400\n";

        Assert.That(Imported.Refusal(table),
            Does.Contain("col2 \"thrust\" looks like thrust, but states no unit").And.Contain("--map thrust=col2:gf"));
        Assert.That(
            Imported.One(table, Imported.Map("thrust=col2:gf"))[Signal.Thrust].Values, Is.EqualTo(new[] { 0.980665, 3.92266 }).Within(1e-6));
    }

    [Test]
    public void A_table_with_no_header_takes_columns_by_number_with_scales_and_ranges()
    {
        const string table = "0 1100 100 2000\n10 1500 200 4000\n20 1900 300 8000\n";

        Recording read = Imported.One(table, Imported.Map("time=col1:ms,throttle=col2:1100..1900,speed=col3:Hz,thrust=col4:0.001N"));

        Assert.That(Imported.Refusal(table), Does.Contain("Its 4 columns have no names"));
        Assert.That(read[Signal.Speed].TimeS, Is.EqualTo(new[] { 0, 0.01, 0.02 }).Within(1e-12));
        Assert.That(read[Signal.Throttle].Values, Is.EqualTo(new[] { 0, 0.5, 1 }).Within(1e-12));
        Assert.That(read[Signal.Speed].Values[0], Is.EqualTo(200 * Math.PI).Within(1e-6));
        Assert.That(read[Signal.Thrust].Values, Is.EqualTo(new[] { 2, 4, 8 }).Within(1e-12));
    }

    [TestCase("thrst=col2", "Did you mean \"thrust\"?")]
    [TestCase("thrust=col2:volts", "\"volts\" is not a unit of thrust")]
    [TestCase("thrust", "names no column")]
    [TestCase("thrust=col1,thrust=col2", "mapped twice")]
    [TestCase("thrust=col9:N", "which is no column")]
    public void A_mistake_in_the_map_is_named(string map, string message) => Assert.That(
        () => Imported.One("rpm,thrust\n1,2\n3,4\n", Imported.Map(map)), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void Two_thrust_columns_are_a_question_only_where_they_differ()
    {
        const string differing = "rpm,Thrust (N),Thrust (kgf)\n3000,9.8,2\n6000,39.2,8\n";

        Assert.That(
            Imported.One("rpm,Thrust (N),Thrust (kgf)\n3000,9.8,1\n6000,39.2,4\n")[Signal.Thrust].Values, Is.EqualTo(new[] { 9.8, 39.2 }));
        Assert.That(Imported.Refusal(differing), Does.Contain("could be col2 \"Thrust (N)\" or col3 \"Thrust (kgf)\""));
        Assert.That(Imported.One(differing, Imported.Map("thrust=thrust (KGF)"))[Signal.Thrust].Values[0], Is.EqualTo(19.6133).Within(1e-4));
    }

    [TestCase("0,3000", "0,6000", false)]
    [TestCase("3000,0", "6000,0", false)]
    [TestCase("3000,-1", "6000,-1", false)]
    [TestCase("3500,3000", "7000,6000", true)]
    public void The_live_speed_column_is_used_and_the_optical_one_where_they_disagree(string first, string second, bool warns)
    {
        Recording read = Imported.One($"Motor Electrical Speed (RPM),Motor Optical Speed (RPM),Thrust (N)\n{first},1\n{second},4\n");

        Assert.That(read[Signal.Speed].Values, Is.EqualTo(new[] { 100 * Math.PI, 200 * Math.PI }).Within(1e-6));
        Assert.That(read.Warnings.Any(warning => warning.Contains("reads 1.17 times")), Is.EqualTo(warns));
    }

    [Test]
    public void A_VESC_log_needs_its_poles_and_gives_the_supply_s_side()
    {
        const string table =
            "ms_today;input_voltage;temp_motor;current_motor;current_in;q_axis_current;erpm;duty_cycle;watt_hours_used;tachometer;\n"
            + "61000000;24.1;30;9;2;9;-21000;0.25;0;5;\n61000020;24.0;30;15;8;15;-42000;0.5;0;9;\n61000040;23.9;30;15;8;15;-42000;0.5;0;19;\n";

        Recording read = Imported.One(table, new ImportOptions { Poles = 14 });

        Assert.That(Imported.Refusal(table), Does.Contain("--poles 14"));
        Assert.That(read[Signal.Speed].Values[0], Is.EqualTo(3000 * Imported.RadPerSPerRpm).Within(1e-6));
        Assert.That(read[Signal.Current].Values, Is.EqualTo(new[] { 2, 8, 8 }));
        Assert.That(read[Signal.Voltage].TimeS, Is.EqualTo(new[] { 0, 0.02, 0.04 }).Within(1e-12));
    }

    [Test]
    public void Minus_one_is_no_reading_unless_the_sensor_really_goes_there()
    {
        Recording read = Imported.One("rpm,current (A),thrust (g)\n-1,-1,-1\n3000,-0.8,0\n6000,5.5,400\n");

        Assert.That((read[Signal.Speed].Count, read[Signal.Current].Count, read[Signal.Thrust].Count), Is.EqualTo((2, 3, 3)));
    }

    [TestCase("throttle", "0.25", "1", 0.25, false)]
    [TestCase("duty", "25", "100", 0.25, false)]
    [TestCase("pwm", "1250", "1800", 0.25, false)]
    [TestCase("pwm", "51", "255", 0.2, true)]
    [TestCase("pwm", "13107", "45000", 0.2, true)]
    [TestCase("dshot", "48", "1500", 0, false)]
    [TestCase("throttle (%)", "0.5", "0.9", 0.005, false)]
    public void Throttle_becomes_a_share_of_its_range_and_a_guess_is_warned_of(string name, string low, string high, double share, bool warns)
    {
        Recording read = Imported.One($"{name},rpm\n{low},3000\n{high},6000\n");

        Assert.That(read[Signal.Throttle].Values[0], Is.EqualTo(share).Within(1e-9));
        Assert.That(read.Warnings, Has.Count.EqualTo(warns ? 1 : 0));
    }

    [Test]
    public void Motors_on_one_cell_give_one_motor_s_share()
    {
        const string table = "rpm1,rpm2,thrust (N),torque (Nm),volts,amps\n1000,7000,8,0.01,12,6\n2000,2000,2,0.02,12,1\n";

        Recording read = Imported.One(table);

        Assert.That(read[Signal.Speed].Values[0], Is.EqualTo(5000 * Imported.RadPerSPerRpm).Within(1e-6));
        Assert.That((read[Signal.Thrust].Values[0], read[Signal.Current].Values[0], read[Signal.Voltage].Values[0]), Is.EqualTo((4, 3, 12)));
        Assert.That(read[Signal.Torque], Is.Null);
        Assert.That(Imported.One(table, new ImportOptions { Motors = 4 })[Signal.Thrust].Values[0], Is.EqualTo(2));
    }

    [TestCase("Top - rotation speed (rpm),Top - force Fz (thrust) (N),Low - rotation speed (rpm),Low - force Fz (thrust) (N)", "Top", "Low")]
    [TestCase("Motor Optical Speed A (RPM),Thrust A (N),Motor Optical Speed B (RPM),Thrust B (N)", "motor A", "motor B")]
    public void Motors_with_a_cell_each_are_separate_units(string names, string first, string second)
    {
        IReadOnlyList<Recording> units = Imported.All(Encoding.UTF8.GetBytes($"{names}\n3000,1,3100,2\n6000,4,6100,8\n"));

        Assert.That(units.Select(unit => (unit.UnitName, unit[Signal.Thrust].Values[1])), Is.EqualTo(new[] { (first, 4.0), (second, 8.0) }));
    }

    [Test]
    public void Current_comes_from_power_where_only_that_was_logged() =>
        Assert.That(Imported.One("rpm,Voltage (V),Power (W)\n3000,10,20\n6000,8,80\n")[Signal.Current].Values, Is.EqualTo(new[] { 2, 10 }));

    [Test]
    public void Coefficients_become_thrust_and_torque_at_the_given_diameter_and_density()
    {
        const string table = "RPM    CT     CP\n6000   0.1    0.05\n12000  0.1    0.05\n";

        Recording read = Imported.One(table, new ImportOptions { DiameterM = 0.5, AirDensityKgM3 = 1.2 });

        // At 100 turns a second: 0.1 × 1.2 × 100² × 0.5⁴ N, and 0.05 × 1.2 × 100³ × 0.5⁵ W.
        Assert.That(read[Signal.Thrust].Values[0], Is.EqualTo(75).Within(1e-9));
        Assert.That(read[Signal.Torque].Values[0] * read[Signal.Speed].Values[0], Is.EqualTo(1875).Within(1e-6));
        Assert.That(Imported.One(table, name: "maker_8.5x6_static.txt").DiameterM, Is.EqualTo(0.2159).Within(1e-9));
        Assert.That(
            () => Imported.One(table, name: "maker_57x20_static.txt"), Throws.TypeOf<InputException>().With.Message.Contains("--diameter"));
    }

    [Test]
    public void A_servo_s_own_speed_and_load_are_not_taken_for_a_rotor_s()
    {
        Recording read =
            Imported.One("t,goal (deg),Goal angle (deg),Present angle (deg),speed,load\n0,0,0,0,0,0\n0.02,0,90,45,3,7\n0.04,0,90,90,1,2\n");

        Assert.That(read.Signals.Keys, Is.EquivalentTo(new[] { Signal.TiltCommand, Signal.Tilt }));
        Assert.That(read[Signal.Tilt].Values[1], Is.EqualTo(Math.PI / 4).Within(1e-12));
    }
}
