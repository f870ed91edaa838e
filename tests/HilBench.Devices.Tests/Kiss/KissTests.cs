using HilBench.Files;

namespace HilBench.Devices.Tests.Kiss;

public sealed class KissTests
{
    private const string Telemetry = "{ type = 'kiss', port = 'a' }";

    // Logged from a BLHeli_32 ESC in github.com/mstrens/oXs_on_RP2040, issue 122.
    private const string Turning = "21 04 D9 00 0E 00 1A 01 42 BA";

    [Test]
    public void Nothing_is_published_until_three_frames_agree_and_then_one_bad_frame_costs_only_itself()
    {
        using var rig = new Wired(Telemetry);
        var port = new ScriptedLink();
        rig.Hardware.Port = port;
        rig.Open();
        int Deliver(string hex)
        {
            port.Deliver(Hex.Bytes(hex));
            return rig.Run(0.005).Since(1, Channel.Speed).Length;
        }

        int[] published =
            [Deliver("1A 01 42 BA"), Deliver(Turning), Deliver(Turning), Deliver(Turning), Deliver(Turning[3..]), Deliver(Turning)];

        Assert.That(published, Is.EqualTo(new[] { 0, 0, 0, 1, 1, 2 }));
        Assert.That(
            (Rpm.From(rig.Mean(Channel.Speed)), rig.Mean(Channel.Voltage), rig.Mean(Channel.Current)),
            Is.EqualTo((4600.0, 12.41, 0.14)).Within(1e-9));
        Assert.That(rig.Hardware.Written, Is.Empty);
    }

    [Test]
    public void Behind_a_relay_it_opens_in_silence_and_reports_on_every_arming()
    {
        using Wired rig = new Wired(
            $"{Telemetry}, {{ type = 'relay', pin = 1 }}, {{ type = 'pwm', outputs = [{{ channel = 0, drives = 'esc' }}] }}").Open();
        Assert.That(rig.Run(0.5).Since(0.5, Channel.Speed), Is.Empty, "missing is not zero");

        rig.Arm().Hold(40, 1).Stop(1).Arm().Hold(2, 0.5);

        Assert.That(rig.Mean(Channel.Speed), Is.EqualTo(rig.Unit.Motor.SpeedRadPerS).Within(0.5).Percent);
    }
}
