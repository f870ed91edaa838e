using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Bench.Setup;
using HilBench.Devices;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Sensing;

public sealed class TemperatureAndAirTests
{
    private const string Vesc = "virtual-vesc-dynamixel";

    private static readonly (string, string) Thermistor = ("type = \"vesc\"", "type = \"vesc\"\nmotor_thermistor = true");

    [Test]
    public void An_overheating_motor_trips_the_hobby_rigs_calibration()
    {
        using var bench = VirtualBench.Open("virtual-hobby", 1, "overheating-motor");

        Trip trip = bench.Run().Summary.Trip;

        Assert.That(trip?.Message, Does.Match("^hobby-arm: the motor temperature was 7[01].. °C, beyond max_motor_temperature"));
        Assert.That(bench.World.Units[0].Motor.IsDriven, Is.False);
    }

    [Test]
    public void A_sound_motor_holds_full_throttle_for_minutes_under_that_limit()
    {
        using var bench = VirtualBench.Open("virtual-hobby");

        (RunSummary summary, RunLog log) = bench.Run(new Script(200, timeS => new ArmCommand(Math.Min(1, 0.2 + (timeS / 5)), 0)));

        Assert.That(summary.Trip, Is.Null);
        Assert.That(log.Recordings()[0][Channel.MotorTemperature].Values.Max() - 273.15, Is.InRange(35, 65));
    }

    [TestCase(Vesc, "motor", 26)]
    [TestCase(Vesc, "esc", 30)]
    [TestCase("virtual-telemetry", "esc", 30)]
    public void Telemetry_trips_on_its_limit(string name, string part, int celsius)
    {
        (string, string) limit = Limit(part, celsius);
        using var bench = new VirtualBench(VirtualBench.Rig(name, name == Vesc ? [limit, Thermistor] : [limit]), new());

        Trip trip = bench.Run(Script.Hold(0.9, 40)).Summary.Trip;

        VirtualHeat heat = bench.World.Units[0].Heat;
        Assert.That(trip?.Message, Does.Contain($"beyond max_{part}_temperature"));
        Assert.That((part == "motor" ? heat.WindingK : heat.EscK) - 273.15, Is.EqualTo(celsius).Within(1.5));
    }

    [Test]
    public void A_servo_above_its_limit_trips()
    {
        using var bench = new VirtualBench(VirtualBench.Rig(Vesc, Limit("servo", 25)), new());

        Assert.That(bench.Run(Script.Hold(0.3, 2)).Summary.Trip?.Message, Does.Contain("beyond max_servo_temperature"));
    }

    [Test]
    public void A_limit_is_not_held_on_an_open_thermistor()
    {
        RigSpec rig = VirtualBench.Rig(Vesc, Limit("motor", 80), Thermistor);
        using var bench = TestBench.Connect(rig, RigOpener.Virtual(VirtualBench.Rig(Vesc), new()));

        Trip trip = bench.Run(new RunRequest(Script.Hold(0.3, 2), new MemoryStream())).Trip;

        Assert.That(trip?.Cause, Is.EqualTo(TripCause.ImpossibleData));
    }

    // The rig's true air is 1.17 kg/m3.
    [TestCase(null, false)]
    [TestCase(1.175, false)]
    [TestCase(1.225, true)]
    public void Measured_air_is_the_runs_own_and_given_air_that_disagrees_is_questioned(double? given, bool isQuestioned)
    {
        using var bench = new VirtualBench(VirtualBench.Rig("virtual-sensors") with { TodaysAirKgM3 = given }, new());

        Recording recording = bench.Run(Script.Hold(0.3, 1)).Log.Recordings()[0];

        Assert.That((recording.AirIsOwn, recording.WasStopped), Is.EqualTo((true, false)));
        Assert.That(recording.AirDensityKgM3, Is.EqualTo(1.17).Within(0.3).Percent);
        Assert.That(recording.Warnings, isQuestioned ? Has.One.Contains("given as 1.225 kg/m3") : Is.Empty);
    }

    [Test]
    public void Air_that_is_given_to_a_later_fit_is_used_and_questioned()
    {
        using var bench = VirtualBench.Open("virtual-sensors");
        Recording recording = bench.Run(Script.Hold(0.3, 1)).Log.Recordings()[0];

        CalibrationRecord record = Calibrator.Fit([recording with { AirDensityKgM3 = 1.25 }], new FitOptions()).Record;

        Assert.That(record.Conditions.OwnAirKgM3, Is.EqualTo(1.25));
        Assert.That(record.Warnings, Has.One.Contains("The given air is used"));
    }

    [Test]
    public void Doctor_shows_the_three_sensors_and_says_where_the_accelerometer_is_too_slow()
    {
        RigSpec rig = VirtualBench.Rig("virtual-sensors", ("chip_select = 0", "rate = \"400 Hz\""));
        using IHardware hardware = RigOpener.Virtual(rig, new());

        IReadOnlyList<Finding> findings = Doctor.Examine(rig, hardware).Findings;

        Assert.That(
            findings.Select(each => each.Subject),
            Is.SupersetOf((string[])["sensed-arm motor temperature", "virtual-sensors air density", "sensed-arm vibration z"]));
        Assert.That(
            findings.Single(each => each is { Health: not Health.Ok, Subject: "adxl345 on spidev0.0" }).Text,
            Does.Contain("twice a turn above 4800 rpm"));
    }

    [Test]
    public void Doctor_names_the_arms_that_a_temperature_limit_does_not_cover()
    {
        RigSpec rig = VirtualBench.Rig("virtual-hexa", Limit("motor", 80), ("[virtual]\n", "[[devices]]\ntype = \"mlx90614\"\narm = 2\n[virtual]\n"));

        IEnumerable<int> uncovered = Enumerable.Range(0, 6)
            .Where(arm => ArmCheck.Findings(rig, arm).Any(each => each.Text.Contains("max_motor_temperature", StringComparison.Ordinal)));

        Assert.That(uncovered, Is.EqualTo((int[])[0, 1, 3, 4, 5]));
    }

    [Test]
    public void On_ports_a_virtual_rig_goes_without_its_thermometer_and_a_real_one_keeps_it()
    {
        RigSpec rig = VirtualBench.Rig("virtual-hobby");

        Assert.That(rig.OnPorts(["COM7"]).Devices, Has.Count.EqualTo(1));
        Assert.That((rig with { Virtual = null }).OnPorts(["COM7"]).Devices, Has.Count.EqualTo(2));
    }

    private static (string, string) Limit(string part, int celsius) => ("[limits]", $"[limits]\nmax_{part}_temperature = \"{celsius} degC\"");
}
