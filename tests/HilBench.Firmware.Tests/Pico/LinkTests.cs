using System.Text;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Firmware.Tests.Emulation.Pico;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>Both links, with everything else on the board at work.</summary>
[Category("Pico")]
public sealed class LinkTests
{
    [Test]
    public void A_command_reaches_the_wire_and_a_reply_the_host_in_under_one_and_a_half_milliseconds([Values] bool overUsb)
    {
        using var board = new ProbedPico(overUsb);
        var random = new Random(1);
        board.Arm(ProbedPico.Usual with { Channels = new(ProbedPico.Dshot600, ProbedPico.Dshot600, ProbedPico.Dshot300, ProbedPico.Dshot300) });
        List<double> commands = [];

        // Each reply has a period of its own, and each command a throttle of its own, so neither can be taken for another.
        Reply[] replies = [.. Enumerable.Range(1, 500).Select(DshotWire.Of)];
        Array.ForEach(board.Chip.Next.Replies, queue => queue.AddRange(replies));
        for (ushort throttle = 1; throttle <= 200; throttle++)
        {
            board.Chip.Next.Conversions = throttle % 5 == 0 ? [1000, -1000] : null;
            board.Drive(new PicoOutputMessage(PerChannel.All(new OutputMessage(throttle, 3000))), random.Next(2000, 3300));
            commands.Add(board.Chip.Frames.Max(frames => frames.First(frame => frame.Value == 47 + throttle).EndUs) - board.Link.News.LastByteUs);
        }

        double Carried(DshotFrame frame, int index) =>
            board.Link.TelemetryUs[board.Link.Telemetry.FindIndex(report => report.Escs[frame.Arm].Period == 2 * (index + 1))] - frame.ReplyEndUs;
        double[] carried = [.. board.Chip.Frames.SelectMany(frames => frames.Where(frame => frame.ReplyEndUs > 0).Select(Carried))];
        TestContext.Out.WriteLine(
            $"worst of {commands.Count} commands {commands.Max() / 1000:F2} ms, of {carried.Length} replies {carried.Max() / 1000:F2} ms; "
            + $"CPU busy {board.Chip.News.AwakeUs / board.NowUs:P0}, for at most {board.Chip.News.LongestAwakeUs:F0} us on end");
        Assert.That(commands, Is.All.InRange(0, 1500));
        Assert.That(carried, Has.Length.EqualTo(2000).And.All.InRange(0, 1500));
        Assert.That((board.Link.Missed, board.Latest.BadFrames, board.Latest.Acknowledged), Is.EqualTo((0, 0, board.Sequence)));
        Assert.That(board.Link.Telemetry.Zip(board.Link.Telemetry.Skip(1), (one, next) => next.TimeMicros - one.TimeMicros), Is.All.EqualTo(1000));

        // The first frames waited for the USB host to finish plugging in.
        Assert.That((board.Link.TelemetryUs[^1] - board.Link.TelemetryUs[^501]) / 500, Is.EqualTo(1000).Within(1));
    }

    [Test]
    public void Its_identity_is_one_that_a_version_1_host_can_read()
    {
        using var board = new ProbedPico();

        board.Send(FrameType.Hello);
        board.Wait(3000);

        byte[] identity = board.Link.Identities.Single();
        Assert.That(identity[..5], Is.EqualTo(new byte[] { 2, 0xFF, 0x07, 0xE8, 0x03 }));
        Assert.That(Encoding.ASCII.GetString(identity[5..]), Does.StartWith("HilBench RP2040"));
        Assert.That(BoardFrames.HeaderBytes + identity.Length + BoardFrames.CrcBytes, Is.AtMost(48));
    }

    [Test]
    public void The_commands_of_version_1_are_counted_and_arm_nothing()
    {
        using var board = new ProbedPico();

        board.Send(FrameType.Arm, new ArmMessage(board.Latest.Token, 100, 5000, 2000, 6006, 0, ushort.MaxValue, 0));
        board.Send(FrameType.Output, new OutputMessage(3000, 3000));
        board.Wait(3000);

        Assert.That((board.Chip.RelayClosed, board.Latest.BadFrames), Is.EqualTo((false, 2)));
    }

    [Test]
    public void Only_the_link_that_armed_it_can_drive_and_either_can_stop()
    {
        using var board = new ProbedPico(overUsb: true);
        board.Arm();

        board.Link = board.Chip.Uart;
        board.Arm();
        board.Drive(ProbedPico.Running, 5000);
        Assert.That((board.Chip.RelayClosed, board.Chip.Frames[0][^1].Value), Is.EqualTo((true, 0)));

        board.Link = board.Chip.Usb;
        board.Drive(ProbedPico.Running, 5000);
        Assert.That(board.Chip.Frames[0][^1].Value, Is.EqualTo(1247));

        board.Link = board.Chip.Uart;
        board.Send(FrameType.Stop);
        board.Wait(3000);
        Assert.That((board.Chip.RelayClosed, board.Chip.Frames[0][^1].Value, board.Latest.StopCause), Is.EqualTo((false, 0, BoardStopCause.Commanded)));
    }
}
