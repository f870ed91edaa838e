using HilBench.Devices.BenchBoard;
using HilBench.Files;

namespace HilBench.Devices.Tests.BenchBoard;

public sealed class BoardSettingsTests
{
    [Test]
    public void ARM_carries_the_rigs_limits_with_five_percent_to_spare()
    {
        // 2.5 V ∓ 26.25 A × 66 mV/A of 5 V; and 1050 rad/s × 7 pulses is 1169.8 Hz.
        Assert.That(TwinRig.Read(TwinRig.Sensors).ArmWith(9), Is.EqualTo(new ArmMessage(9, 100, 5000, 2000, 40_000, 10_058, 55_478, 1709)));
    }

    [Test]
    public void A_known_clock_error_corrects_pulses_and_speeds()
    {
        BenchBoardSettings settings = TwinRig.Read($"clock_error = '0.5 %'\n{TwinRig.Sensors}");

        Assert.That(settings.Output(new ArmCommand(1, 0)), Is.EqualTo(new OutputMessage(4020, 3015)));
        Assert.That(settings.TachReciprocal(2010), Is.EqualTo(2 * Math.PI * 1000 / 7).Within(1e-9));
    }

    [Test]
    public void The_board_obeys_the_ends_of_every_range_that_the_rig_file_allows([Values("-2 %", "0 %", "2 %")] string error, [Values] bool fast)
    {
        using var rig = new TwinRig($"""
            clock_error = "{error}"
            esc_pulse = ["400 us", "{(fast ? 2020.8 : 2600)} us"]
            esc_rate = "{(fast ? 490 : 50)} Hz"
            servo_pulse = ["400 us", "2600 us"]
            servo_angle = ["-2 rad", "2 rad"]
            servo_rate = "{(fast ? 333 : 50)} Hz"
            """);
        rig.Connect();
        rig.Board.Arm(rig.Clock.NowMicros);

        rig.Drive(0.3, throttle: 1, tiltRad: 2);
        rig.Drive(0.3, throttle: 0, tiltRad: -2);

        Assert.That((rig.Board.Fault, rig.Unit.Motor.Powered), Is.EqualTo(((DeviceFault)null, true)));
    }

    [TestCase("timeout = '50 ms'", "rig.toml:2: timeout is under three ticks")]
    [TestCase("voltage_scale = '5 V'", "rig.toml:2: voltage_scale puts max_voltage at or beyond")]
    [TestCase("current_scale = '10 A'\ncurrent_zero = '2.5 V'", "rig.toml:2: current_scale puts max_current at or beyond")]
    [TestCase("clock_error = '5 %'", "rig.toml:2: clock_error is \"5 %\", out of range")]
    [TestCase("thrust_scal = '1 N'", "thrust_scale")]
    public void Settings_that_could_not_work_are_refused(string keys, string words)
    {
        Assert.That(() => TwinRig.Read(keys, loopMicros: 20_000), Throws.TypeOf<InputException>().With.Message.Contains(words));
    }

    [Test]
    public void A_speed_limit_that_the_tachometer_could_never_reach_is_refused()
    {
        var rig = new RigContext([14], TestLimits.Of(2000, 27, 2), 5000);

        Assert.That(
            () => BenchBoardSettings.Read(Files.Toml.TomlFile.Parse("port = 'COM9'\ntachometer_pulses = 100", "rig.toml"), rig),
            Throws.TypeOf<InputException>().With.Message.Contains("over 30000 pulses a second"));
    }
}
