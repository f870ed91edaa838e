using HilBench.Devices.BenchBoard;

namespace HilBench.Devices.Tests.BenchBoard;

public sealed class BoardHandshakeTests
{
    [Test]
    public void Connecting_waits_out_the_bootloader_and_never_arms()
    {
        using var rig = new TwinRig();
        rig.FromBoard = rig.ToBoard = frame => rig.Clock.NowMicros < 2_000_000 ? [] : [frame];

        rig.Connect();

        Assert.That(rig.Clock.NowMicros, Is.InRange(2_000_000, 2_300_000));
        Assert.That((rig.Board.Identity, rig.Board.IsVirtual, rig.Board.Fault),
            Is.EqualTo(("virtual bench board, protocol 1", true, (DeviceFault)null)));
        Assert.That(rig.Sent.Select(frame => frame.Type).Distinct(), Is.EqualTo(new[] { FrameType.Stop, FrameType.Hello }));
    }

    [TestCase("02FF038813", "this is a Pico bench board (protocol version 2)")]
    [TestCase("07", "speaks protocol version 7, and this HilBench knows versions 1 and 2")]
    [TestCase("01FF", "its identity is cut short")]
    [TestCase("017F038813", "cannot do what the rig file asks: Torque")]
    public void A_board_that_is_not_what_the_host_knows_is_refused(string identity, string words)
    {
        using var rig = new TwinRig { FromBoard = frame => [frame.Type == FrameType.Identity ? frame with { PayloadHex = identity } : frame] };

        Assert.That(() => rig.Connect(), Throws.TypeOf<DeviceException>().With.Message.StartsWith($"bench-board on COM9: {words}"));
        Assert.That(rig.Readings, Is.Empty);
    }

    [TestCase(false, false, "no answer")]
    [TestCase(true, false, "it talks, and does not hear")]
    [TestCase(false, true, "it answers, and sends no telemetry")]
    public void A_board_that_does_not_answer_is_given_up_with_the_likely_cause(bool telemetry, bool identity, string words)
    {
        using var rig = new TwinRig { FromBoard = frame => (frame.Type == FrameType.Identity ? identity : telemetry) ? [frame] : [] };

        Assert.That(() => rig.Connect(), Throws.TypeOf<DeviceException>().With.Message.Contains(words));
        Assert.That(rig.Clock.NowMicros, Is.LessThan(4_100_000));
    }

    [Test]
    public void A_line_of_garbage_points_at_the_baud_rate()
    {
        using var rig = new TwinRig();
        rig.World.ByteErrorRate = 1;

        Assert.That(() => rig.Connect(throughTap: false), Throws.TypeOf<DeviceException>().With.Message.Contains("no sense at 1000000 baud"));
    }

    [Test]
    public void A_port_that_fails_is_given_up_at_once()
    {
        using var rig = new TwinRig { Failure = "the port closed" };

        Assert.That(() => rig.Connect(), Throws.TypeOf<DeviceException>().With.Message.Contains("the port closed"));
        Assert.That(rig.Clock.NowMicros, Is.Zero);
    }

    [Test]
    public void A_boards_name_cannot_steer_the_terminal_and_extra_telemetry_bytes_are_ignored()
    {
        using var rig = new TwinRig { FromBoard = frame => [frame with { PayloadHex = frame.PayloadHex + "1B0A41" }] };

        rig.Connect();

        Assert.That(rig.Board.Identity, Is.EqualTo("virtual bench board\uFFFD A, protocol 1"));
        Assert.That(rig.Mean(Channel.Voltage), Is.EqualTo(24.2).Within(0.1));
    }
}
