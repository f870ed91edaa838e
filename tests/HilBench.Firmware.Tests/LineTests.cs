using HilBench.Devices.BenchBoard;
using HilBench.Firmware.Tests.Emulation;

namespace HilBench.Firmware.Tests;

public sealed class LineTests
{
    [Test]
    public void Sixty_seconds_at_200_Hz_in_both_directions_lose_no_frame()
    {
        using var board = new ProbedBoard();
        var random = new Random(1);
        board.Spin(7001);
        board.Arm(ProbedBoard.Usual with { EscPeriod = 4082 });
        (double start, int before, ushort first) = (board.NowMicros, board.Telemetry.Count, board.Sequence);
        int unacknowledged = 0;

        // A little over 200 Hz, so that the commands pass through every phase of the board's own work.
        for (double due = start + 4993; board.NowMicros < start + 60e6; due += 4993)
        {
            board.Send(FrameType.Output, new OutputMessage((ushort)random.Next(2000, 4001), (ushort)random.Next(1000, 5001)));
            board.Wait(due - board.NowMicros);
            unacknowledged += (ushort)(board.Sequence - board.Latest.Acknowledged) > 1 ? 1 : 0;
        }

        Counters counters = board.Uno.Counters;
        (int sent, int received) = (board.Sequence - first, board.Telemetry.Count - before);
        TestContext.Out.WriteLine(
            $"{sent} commands, {received} telemetry frames, CPU busy {1 - ((double)counters.AsleepCycles / counters.Cycle):P0}");
        Assert.That((sent, received), Is.EqualTo((12_017, 12_000)).Within(1));
        Assert.That((counters.Overruns, board.Latest.BadFrames, unacknowledged, board.Missed), Is.EqualTo((0, 0, 0, 0)));
        Assert.That(board.SaysArmed, Is.True);
    }

    [Test]
    public void Line_noise_never_arms_the_board([Values(1, 2)] int seed, [Values] bool flood)
    {
        using var board = new ProbedBoard();
        var random = new Random(seed);
        byte[] arm = Noise.Encode(FrameType.Arm, 1, ProbedBoard.Usual with { Token = board.Latest.Token });

        // Random bytes, between damaged copies of the one frame that would arm it. In a flood at the line's full rate the
        // board drops bytes, which can turn a copy with a doubled byte back into the true frame, so a flood doubles none.
        for (int i = 0; i < 2000; i++)
        {
            byte[] noise = new byte[random.Next(100)];
            random.NextBytes(noise);
            board.Uno.Write([.. noise, .. Noise.Damage(arm, random, mayDouble: !flood)]);
            board.Wait((flood ? 10 : 20) * (noise.Length + arm.Length));
        }

        board.Wait(20_000);
        Assert.That(board.Latest.BadFrames, Is.GreaterThan(2000));
        Assert.That(
            (board.Uno.RelayClosed, board.Uno[Output.Relay].Count, board.Uno.Counters.Resets, board.Missed), Is.EqualTo((false, 0, 0, 0)));
        Assert.That(board.Uno[Output.Esc].Select(pulse => pulse.Width), Is.All.EqualTo(1000).Within(2));
        Assert.That(board.Uno[Output.Servo], Is.Empty);

        board.Uno.Write(arm);
        board.Wait(1000);
        Assert.That(board.Uno.RelayClosed, Is.True, "the whole frame does arm it");
    }

    [Test]
    public void A_bad_frame_moves_no_output_and_does_not_feed_the_timeout(
        [Values("damaged", "repeated", "late", "out of range", "hello", "arm")] string kind)
    {
        using var board = new ProbedBoard();
        var random = new Random(1);
        board.Arm();
        board.Drive(2400, 2800, 30_000);
        (double silent, ushort last) = (board.Uno.Micros(board.Uno.Counters.LastByteCycle), board.Sequence);
        var full = new OutputMessage(4000, 4000);
        ArmMessage again = ProbedBoard.Usual with { Token = (ushort)(board.Latest.Token - 1), EscStop = 4000 };

        for (int i = 1; i <= 150; i++)
        {
            board.Uno.Write(kind switch
            {
                "damaged" => Noise.Damage(Noise.Encode(FrameType.Output, last + i, full), random),
                "repeated" => Noise.Encode(FrameType.Output, last, full),
                "late" => Noise.Encode(FrameType.Output, i % 2 == 0 ? last - i : last + 32_768, full),
                "out of range" => Noise.Encode(FrameType.Output, last + i, i % 2 == 0 ? full with { Esc = 4961 } : full with { Servo = 5201 }),
                "arm" => Noise.Encode(FrameType.Arm, last + i, again),
                _ => Noise.Encode(FrameType.Hello, last + i, []),
            });
            board.Wait(1000);
        }

        Assert.That(board.Uno[Output.Relay].Single().End - silent, Is.InRange(98_000, 100_000));
        Assert.That(board.Uno[Output.Esc].Max(pulse => pulse.Width), Is.EqualTo(1200).Within(2));
        Assert.That(board.Uno[Output.Servo].Select(pulse => pulse.Width), Is.All.EqualTo(1400).Within(2));
        Assert.That((board.SaysArmed, board.Latest.StopCause, board.Missed), Is.EqualTo((false, BoardStopCause.Timeout, 0)));
    }

    [Test]
    public void The_emulated_receiver_overruns_as_the_chips_does_when_nothing_reads_it()
    {
        using var board = new ProbedBoard();

        board.Uno.Hang(interruptsOn: false);
        board.Uno.Write([1, 2, 3, 4, 5]);
        board.Wait(1000);

        Assert.That(board.Uno.Counters.Overruns, Is.EqualTo(2));
    }
}
