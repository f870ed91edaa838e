using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Firmware.Tests.Emulation;
using HilBench.Firmware.Tests.Emulation.Pico;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>The board's own stops, timed at its pins.</summary>
[Category("Pico")]
public sealed class StopTests
{
    private const int PwmArm = 2;
    private const double PwmPeriodUs = 2500;
    private const double StopPulseUs = 1000;

    [TestCase(20, 20, false)]
    [TestCase(20, 10, true)]
    [TestCase(100, 3, true)]
    public void When_the_host_falls_silent_the_motors_stop_within_the_timeout(int timeoutMs, int trials, bool overUsb)
    {
        using var board = new ProbedPico(overUsb);
        double timeoutUs = timeoutMs * 1000;

        Delays[] delays = Time(board, ProbedPico.Usual with { TimeoutMs = (ushort)timeoutMs }, trials, BoardStopCause.Timeout, () =>
        {
            board.Wait(timeoutUs + 5000);
            return board.Link.News.LastByteUs;
        });

        Assert.That(delays.Select(delay => delay.Dshot), Is.All.InRange(timeoutUs - 2000, timeoutUs));
        Assert.That(delays.Select(delay => delay.Relay), Is.All.InRange(timeoutUs - 2000, timeoutUs));
        Assert.That(delays.Select(delay => delay.Pwm), Is.All.LessThan(timeoutUs + PwmPeriodUs + 100));
    }

    [Test]
    public void Within_2_ms_of_the_e_stop_the_relay_is_open_and_each_DShot_ESC_has_a_whole_stop_frame()
    {
        using var board = new ProbedPico();

        Delays[] delays = Time(board, ProbedPico.Usual, 40, BoardStopCause.EmergencyStop, () =>
        {
            double opened = board.NowUs;
            board.Inputs.EmergencyStopOpen = true;
            board.Drive(ProbedPico.Running, 1100);

            // Closing the loop again, with the host still driving, must not undo the stop.
            board.Inputs.EmergencyStopOpen = false;
            board.Drive(ProbedPico.Running, 6000);
            return opened;
        });

        Assert.That(delays.Select(delay => delay.Dshot), Is.All.InRange(0, 2000));
        Assert.That(delays.Select(delay => delay.Relay), Is.All.InRange(0, 2000));
        Assert.That(delays.Select(delay => delay.Pwm), Is.All.LessThan(2100 + PwmPeriodUs));
    }

    [Test]
    public void An_open_e_stop_is_reported_and_refuses_to_arm()
    {
        using var board = new ProbedPico();
        board.Inputs.EmergencyStopOpen = true;

        board.Arm();

        Assert.That(board.Latest.Status & (BoardStatus.Armed | BoardStatus.EmergencyStopOpen), Is.EqualTo(BoardStatus.EmergencyStopOpen));
        Assert.That((board.Chip.RelayClosed, board.Chip[EmulatedPico.RelayPin].Count), Is.EqualTo((false, 0)));
    }

    [TestCase("loop", 8100)]
    [TestCase("loop-without-interrupts", 8100)]
    [TestCase("fault", 10)]
    public void A_hang_resets_to_stopped_and_the_ARM_from_before_cannot_arm_it(string hang, double withinUs)
    {
        using var board = new ProbedPico();
        PicoArmMessage first = ProbedPico.Usual with { Token = board.Latest.Token };
        board.Arm();
        board.Drive(ProbedPico.Running, 10_000);
        double hung = board.NowUs;

        board.Chip.Next.Hang = hang;
        board.Drive(ProbedPico.Running, 25_000);
        board.Send(FrameType.PicoArm, first);
        board.Drive(ProbedPico.Running, 25_000);

        double opened = board.Chip[EmulatedPico.RelayPin].Single().End;
        DshotFrame[] frames = [.. board.Chip.Frames.SelectMany(some => some).Where(frame => frame.StartUs > hung)];
        TestContext.Out.WriteLine($"relay open after {(opened - hung) / 1000:F2} ms, stop frames after {(frames[0].EndUs - hung) / 1000:F2} ms");
        Assert.That(opened - hung, Is.InRange(0, withinUs));
        Assert.That(board.Chip.News.Resets, Is.EqualTo(1));
        Assert.That(frames.Select(frame => frame.Word), Is.All.EqualTo(DshotWire.StopWord));
        Assert.That(PwmPulses(board).Where(pulse => pulse.Start > opened).Select(pulse => pulse.Width), Is.All.EqualTo(StopPulseUs).Within(1));
        AssertStopped(board, BoardStopCause.Watchdog);
    }

    [Test]
    public void Noise_on_the_link_never_arms_it([Values] bool overUsb)
    {
        const int Copies = 1000;
        using var board = new ProbedPico(overUsb);
        var random = new Random(1);
        byte[] arm = Noise.Encode(FrameType.PicoArm, 1, ProbedPico.Usual with { Token = board.Latest.Token });
        board.Configure(EscMode.Dshot600, EscMode.None, EscMode.None, EscMode.None);
        int sent = 0;

        // Random bytes at the link's full rate, between damaged copies of the one frame that would arm it.
        for (int i = 0; i < Copies; i++)
        {
            byte[] noise = new byte[random.Next(60)];
            random.NextBytes(noise);
            byte[] bytes = [.. noise, .. Noise.Damage(arm, random, mayDouble: true)];
            board.Link.Write(bytes);
            sent += bytes.Length;
        }

        board.Wait(((overUsb ? 3 : 10.1) * sent) + 3000);
        Assert.That(board.Latest.BadFrames, Is.GreaterThan(Copies));
        Assert.That((board.Chip.RelayClosed, board.Chip[EmulatedPico.RelayPin].Count, board.Chip.News.Resets), Is.EqualTo((false, 0, 0)));
        Assert.That((board.Link.Missed, board.Link.News.Overruns), Is.EqualTo((0, 0)));
        Assert.That(board.Chip.Frames[0].Select(frame => frame.Word), Is.All.EqualTo(DshotWire.StopWord));
        Assert.That(board.Chip.Frames[0].Zip(board.Chip.Frames[0].Skip(1), (one, next) => next.StartUs - one.StartUs), Is.All.LessThan(1200));

        board.Link.Write(arm);
        board.Wait(1000);
        Assert.That(board.Chip.RelayClosed, Is.True, "the whole frame does arm it");
    }

    [Test]
    public void A_current_outside_its_window_stops_the_board_and_a_spike_does_not([Values(400, 3600)] int code)
    {
        using var board = new ProbedPico();
        board.Arm(ProbedPico.Usual with { CurrentLow = 800 * 16, CurrentHigh = 3200 * 16 });
        void Hold(int current, double micros)
        {
            board.Inputs.AdcCodes[1] = current;
            board.Drive(ProbedPico.Running, micros);
        }

        for (int i = 0; i < 5; i++)
        {
            Hold(code, 9000);
            Hold(2048, 12_000);
        }

        Assert.That(board.SaysArmed, Is.True);
        Hold(code, 26_000);
        AssertStopped(board, BoardStopCause.Current);
    }

    [Test]
    public void One_arm_over_its_own_speed_limit_stops_all_and_is_named([Values(0, 1, 2)] int arm)
    {
        using var board = new ProbedPico();
        PerChannel<ChannelSetup> channels = ProbedPico.Usual.Channels;
        board.Arm(ProbedPico.Usual with { Channels = channels.With(arm, channels[arm] with { MinPeriod = 2 * 400 }) });
        void Turn(int which, int periodUs) => (board.Inputs.UsualReplies[which], board.Inputs.TachometerHertz[which]) = (DshotWire.Of(periodUs), 1e6 / periodUs);

        Turn((arm + 1) % 3, 100);
        Turn(arm, 404);
        board.Drive(ProbedPico.Running, 40_000);
        Assert.That(board.SaysArmed, Is.True);

        Turn(arm, 396);
        board.Drive(ProbedPico.Running, 26_000);
        AssertStopped(board, BoardStopCause.Speed);
        Assert.That(board.Latest.StopChannel, Is.EqualTo(arm));
    }

    [Test]
    public void One_wild_reply_before_a_silence_is_no_overspeed_and_nor_is_extended_telemetry()
    {
        using var board = new ProbedPico();
        board.Arm(ProbedPico.Usual with { Channels = ProbedPico.Usual.Channels.With(0, ProbedPico.Dshot300 with { MinPeriod = 2 * 400 }) });
        board.Drive(ProbedPico.Running, 5000);

        // Taken for a period, 40 °C would be 80 µs.
        board.Chip.Next.Replies[0].AddRange([DshotWire.Of(100), .. new Reply[30], .. Enumerable.Repeat(DshotWire.Of(0x228), 30)]);
        board.Drive(ProbedPico.Running, 70_000);

        Assert.That((board.SaysArmed, board.Latest.Escs[0].Good), Is.EqualTo((true, 31)));
    }

    private static List<Pulse> PwmPulses(ProbedPico board) => board.Chip[EmulatedPico.EscPin(PwmArm)];

    private static void AssertStopped(ProbedPico board, BoardStopCause cause)
    {
        Assert.That((board.SaysArmed, board.Chip.RelayClosed, board.Latest.StopCause), Is.EqualTo((false, false, cause)));
        Assert.That(board.Chip.Frames[..2].Select(frames => frames[^1].Word), Is.All.EqualTo(DshotWire.StopWord));
        Assert.That(board.Chip.Frames[..2].Select(frames => frames[^1].StartUs), Is.All.GreaterThan(board.NowUs - 1100));
        Assert.That(PwmPulses(board)[^1].Width, Is.EqualTo(StopPulseUs).Within(1));
    }

    /// <summary>Stops a running board at many phases of its tick. <paramref name="stop"/> says when the clock starts.</summary>
    private static Delays[] Time(ProbedPico board, PicoArmMessage settings, int trials, BoardStopCause cause, Func<double> stop)
    {
        var random = new Random(1);
        var delays = new Delays[trials];
        for (int i = 0; i < trials; i++)
        {
            board.Wait(random.Next(1000));
            board.Arm(settings);
            board.Drive(ProbedPico.Running, random.Next(6000, 9000));
            Assert.That((board.Chip.RelayClosed, board.Chip.Frames[0][^1].Value, board.Chip.Frames[1][^1].Value), Is.EqualTo((true, 1247, 1547)));

            double from = stop();

            // To the end of the first stop after which nothing else came: only then can an ESC know.
            AssertStopped(board, cause);
            List<Pulse> pulses = PwmPulses(board);
            delays[i] = new Delays(
                board.Chip.Frames[..2].Max(frames => frames[frames.FindLastIndex(frame => frame.Word != DshotWire.StopWord) + 1].EndUs) - from,
                pulses[pulses.FindLastIndex(pulse => pulse.Width > StopPulseUs + 1) + 1].End - from,
                board.Chip[EmulatedPico.RelayPin][^1].End - from);
        }

        TestContext.Out.WriteLine($"worst of {trials}: relay open after {delays.Max(delay => delay.Relay) / 1000:F2} ms, "
            + $"DShot at stop after {delays.Max(delay => delay.Dshot) / 1000:F2} ms, PWM after {delays.Max(delay => delay.Pwm) / 1000:F2} ms");
        return delays;
    }

    private readonly record struct Delays(double Dshot, double Pwm, double Relay);
}
