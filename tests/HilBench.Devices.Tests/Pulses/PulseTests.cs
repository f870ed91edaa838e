namespace HilBench.Devices.Tests.Pulses;

public sealed class PulseTests
{
    private const string Outputs =
        "outputs = [{ channel = 0, drives = 'esc' }, { channel = 1, drives = 'servo', servo_angle = ['-3 rad', '3 rad'] }]";
    private const string Kernel = $"{{ type = 'pwm', {Outputs} }}";
    private const string Chip = $"{{ type = 'pca9685', rate = '400 Hz', oscillator = '26.2 MHz', {Outputs} }}";

    [Test]
    public void The_esc_and_the_servo_get_what_is_asked_and_a_stop_leaves_the_servo_holding([Values(Kernel, Chip)] string device)
    {
        using Wired rig = new Wired(device).Open().Arm().Hold(2, 0.4, 1.5);
        Assert.That((rig.Unit.Motor.Throttle, rig.Unit.Servo.AngleRad), Is.EqualTo((0.4, 1.5)).Within(0.005));

        Assert.That(rig.Stop(0.005).Unit.Motor.Throttle, Is.Zero.Within(0.001));
        Assert.That(rig.Run(1).Unit.Servo.GoalRad, Is.EqualTo(1.5).Within(0.005));
    }

    [Test]
    public void A_hung_loop_stops_the_esc_and_it_stays_stopped_when_the_loop_returns([Values(Kernel, Chip)] string device)
    {
        using Wired rig = new Wired(device).Open().Arm().Hold(0.5, 0.4);

        Assert.That(rig.Hang(0.1).Unit.Motor.Throttle, Is.Zero.Within(0.001));
        Assert.That(rig.Run(0.5).Unit.Motor.Throttle, Is.Zero.Within(0.001));
        Assert.That(rig.Device.Fault.Message, Does.Contain("stopped itself"));
    }

    [Test]
    public void A_killed_host_leaves_the_motor_running_as_the_settings_warn_until_the_next_connects([Values(Kernel, Chip)] string device)
    {
        using Wired rig = new Wired(device).Open().Arm().Hold(0.5, 0.4);

        Assert.That(rig.Kill(3).Unit.Motor.Throttle, Is.EqualTo(0.4).Within(0.001));
        Assert.That(rig.Settings[0].RunsOnWithoutHost, Is.True);
        Assert.That(rig.Stop(0).Open().Unit.Motor.Throttle, Is.Zero.Within(0.001));
    }

    [Test]
    public void Closing_writes_the_stop_pulse([Values(Kernel, Chip)] string device)
    {
        using Wired rig = new Wired(device).Open().Arm().Hold(0.5, 0.4);

        rig.Device.Dispose();

        Assert.That(rig.Hang(0.005).Unit.Motor.Throttle, Is.Zero.Within(0.001));
    }

    [Test]
    public void A_servo_keeps_its_pulses_when_the_program_ends([Values(Kernel, Chip)] string device)
    {
        using Wired rig = new Wired(device).Open().Arm(0.1).Hold(0.05, tiltRad: 1.5);

        rig.Dispose();

        Assert.That(rig.Hang(2).Unit.Servo.AngleRad, Is.EqualTo(1.5).Within(0.005));
    }

    [Test]
    public void The_pca9685_gets_the_data_sheets_prescale_and_each_pulse_in_one_transfer()
    {
        using Wired rig = new Wired($"{{ type = 'pca9685', rate = '200 Hz', {Outputs} }}").Open();
        Assert.That(rig.Hardware.Written, Does.Contain("FE 1E"));
        Assert.That(rig.Hardware.Written[^1], Is.EqualTo("0A 00 00 00 10"), "no servo pulses before arming");

        rig.Arm().Hardware.Written.Clear();
        rig.Hold(0.1, 0.24);

        // A count is 31 / 25 MHz, so 1240 µs is 1000 counts, and 1500 µs is 1210.
        Assert.That(rig.Hardware.Written.Distinct(), Is.EquivalentTo(new[] { "06 00 00 E8 03", "0A 00 00 BA 04" }));
    }

    [Test]
    public void An_oscillator_that_is_not_stated_shortens_the_pulses()
    {
        using Wired rig = new Wired(Chip.Replace("26.2", "25", StringComparison.Ordinal), twins: Chip).Open().Arm().Hold(0.1, 0.5);

        Assert.That(rig.Unit.Motor.Throttle, Is.EqualTo((1.5 * 25 / 26.2) - 1).Within(0.001));
    }

    [TestCase("device-restart", "the chip restarted")]
    [TestCase("link-loss", "no longer answers. Check its wiring and its supply, and that i2cdetect -y 1 shows it at 40")]
    public void A_pca9685_that_restarts_or_falls_silent_is_a_fault(string accident, string cause)
    {
        using Wired rig = new Wired(Chip).Open().Arm().Hold(0.5, 0.4);

        rig.World.Strike(accident);

        Assert.That(rig.Run(0.08).Device.Fault.Message, Does.Contain(cause));
    }
}
