using HilBench.Devices.BenchBoard;
using HilBench.Firmware.Tests.Emulation;

namespace HilBench.Firmware.Tests;

/// <summary>The board's own stops, timed at its pins.</summary>
public sealed class StopTests
{
    private const int Trials = 25;

    [TestCase(100, 5000)]
    [TestCase(20, 4082)]
    [TestCase(100, 40_000)]
    public void When_the_host_falls_silent_the_ESC_is_at_stop_within_the_timeout_and_one_period(int timeoutMs, int escPeriod)
    {
        using var board = new ProbedBoard();
        double timeout = timeoutMs * 1000, period = escPeriod / 2.0;
        ArmMessage settings = ProbedBoard.Usual with { TimeoutMs = (ushort)timeoutMs, EscPeriod = (ushort)escPeriod };

        (double[] esc, double[] relay) = Time(board, settings, () =>
        {
            board.Wait(timeout + (2 * period) + 6000);
            AssertStopped(board, BoardStopCause.Timeout);
            return board.Uno.Micros(board.Uno.Counters.LastByteCycle);
        });

        Assert.That(esc, Is.All.LessThanOrEqualTo(timeout + period));
        Assert.That(relay, Is.All.InRange(timeout - 2000, timeout));
    }

    [Test]
    public void After_the_e_stop_the_ESC_is_at_stop_within_one_period_and_2_ms([Values(4082, 5000, 40_000)] int escPeriod)
    {
        using var board = new ProbedBoard();

        (double[] esc, double[] relay) = Time(board, ProbedBoard.Usual with { EscPeriod = (ushort)escPeriod }, () =>
        {
            double opened = board.NowMicros;
            board.Uno.Inputs = board.Uno.Inputs with { EmergencyStopOpen = 1 };
            board.Drive(3600, 3000, 3000);
            board.Uno.Inputs = board.Uno.Inputs with { EmergencyStopOpen = 0 };

            // Closing the loop again, with the host still driving, must not undo the stop.
            board.Drive(3600, 3000, 45_000);
            AssertStopped(board, BoardStopCause.EmergencyStop);
            return opened;
        });

        Assert.That(esc, Is.All.LessThanOrEqualTo((escPeriod / 2.0) + 2000));
        Assert.That(relay, Is.All.InRange(0, 2000));
    }

    [Test]
    public void An_open_e_stop_is_reported_and_refuses_to_arm()
    {
        using var board = new ProbedBoard();
        board.Uno.Inputs = board.Uno.Inputs with { EmergencyStopOpen = 1 };

        board.Arm();

        Assert.That(board.Latest.Status & (BoardStatus.Armed | BoardStatus.EmergencyStopOpen), Is.EqualTo(BoardStatus.EmergencyStopOpen));
        Assert.That((board.Uno.RelayClosed, board.Uno[Output.Relay].Count), Is.EqualTo((false, 0)));
    }

    [Test]
    public void A_current_outside_its_window_stops_the_board_and_a_spike_does_not([Values(100, 900)] int code)
    {
        using var board = new ProbedBoard();
        board.Arm(ProbedBoard.Usual with { CurrentLow = 200 * 64, CurrentHigh = 800 * 64 });
        void Hold(int current, double micros)
        {
            board.Uno.Inputs = board.Uno.Inputs with { CurrentCode = current };
            board.Drive(3000, 3000, micros);
        }

        for (int i = 0; i < 5; i++)
        {
            Hold(code, 9000);
            Hold(512, 12_000);
        }

        Assert.That(board.SaysArmed, Is.True);
        Hold(code, 25_000);
        AssertStopped(board, BoardStopCause.Current);
    }

    [TestCase(1000)]
    [TestCase(50)]
    public void A_speed_over_the_limit_stops_the_board_and_one_just_under_does_not(int limitHz)
    {
        using var board = new ProbedBoard();
        board.Arm(ProbedBoard.Usual with { MinTachPeriod = (uint)(2_000_000 / limitHz) });

        board.Spin(0.99 * limitHz);
        board.Drive(3000, 3000, 200_000);
        Assert.That(board.SaysArmed, Is.True);

        board.Spin(1.01 * limitHz);
        board.Drive(3000, 3000, 25_000 + (4e6 / limitHz));
        AssertStopped(board, BoardStopCause.Speed);
    }

    [Test]
    public void An_escs_tune_is_no_overspeed_until_the_throttle_has_moved()
    {
        using var board = new ProbedBoard();
        board.Arm(ProbedBoard.Usual with { MinTachPeriod = 2_000_000 / 600 });
        board.Spin(780);

        board.Drive(ProbedBoard.Usual.EscStop, 3000, 300_000);
        Assert.That(board.SaysArmed, Is.True);

        board.Drive(2100, 3000, 30_000);
        AssertStopped(board, BoardStopCause.Speed);
    }

    [Test]
    public void One_stray_edge_of_a_slow_tachometer_is_no_overspeed()
    {
        using var board = new ProbedBoard();
        board.Arm(ProbedBoard.Usual with { MinTachPeriod = 80_000 });
        board.Spin(20);
        board.Drive(3000, 3000, 200_000);

        // One more turn in a millisecond.
        board.Spin(1000);
        board.Wait(1000);
        board.Spin(20);
        board.Drive(3000, 3000, 200_000);

        Assert.That(board.Telemetry.Count(frame => frame.TachPeriod is > 0 and < 80_000), Is.GreaterThan(3));
        Assert.That(board.SaysArmed, Is.True);
    }

    // With interrupts off a hang leaves no mark, and a bootloader clears the reset flags: it then looks like any restart.
    [TestCase(true, true, 6)]
    [TestCase(true, false, 6)]
    [TestCase(false, false, 6)]
    [TestCase(false, true, 0)]
    public void A_hung_main_loop_resets_to_disarmed(bool interruptsOn, bool hasBootloader, int cause)
    {
        using var board = new ProbedBoard(hasBootloader);
        ArmMessage first = ProbedBoard.Usual with { Token = board.Latest.Token };
        board.Arm();
        board.Drive(3600, 3000, 50_000);
        double hung = board.NowMicros;

        board.Uno.Hang(interruptsOn);
        board.Drive(3600, 3000, 40_000);
        board.Send(FrameType.Arm, first);
        board.Drive(3600, 3000, 100_000);

        double relayOpened = board.Uno[Output.Relay].Single().End;
        TestContext.Out.WriteLine($"relay open after {(relayOpened - hung) / 1000:F2} ms");
        Assert.That(board.Uno.Counters.Resets, Is.EqualTo(1));
        Assert.That(relayOpened - hung, Is.LessThan(17_000));
        Assert.That(board.Uno[Output.Esc].Where(pulse => pulse.Start > relayOpened).Select(pulse => pulse.Width),
            Is.Not.Empty.And.All.EqualTo(1000).Within(2));
        AssertStopped(board, (BoardStopCause)cause);
    }

    private static void AssertStopped(ProbedBoard board, BoardStopCause cause)
    {
        Assert.That((board.SaysArmed, board.Uno.RelayClosed, board.Latest.StopCause), Is.EqualTo((false, false, cause)));
        Assert.That(board.Uno[Output.Esc][^1].Width, Is.EqualTo(ProbedBoard.StopMicros).Within(2));
    }

    /// <summary>Stops a running board at many phases of its pulses and its tick. <paramref name="stop"/> says when the clock starts.</summary>
    private static (double[] Esc, double[] Relay) Time(ProbedBoard board, ArmMessage settings, Func<double> stop)
    {
        var random = new Random(1);
        (double[] esc, double[] relay) = (new double[Trials], new double[Trials]);
        board.Spin(1100);
        for (int i = 0; i < Trials; i++)
        {
            board.Wait(random.Next(1000));
            board.Arm(settings);
            board.Drive(3600, 3000, random.Next(25_000, 45_000));
            Assert.That((board.Uno.RelayClosed, board.Uno[Output.Esc][^1].Width), Is.EqualTo((true, 1800.0)).Within(2));
            double from = stop();
            (esc[i], relay[i]) = (board.EscStoppedAt() - from, board.Uno[Output.Relay][^1].End - from);
        }

        TestContext.Out.WriteLine($"worst of {Trials}: ESC at stop after {esc.Max() / 1000:F2} ms, relay open after {relay.Max() / 1000:F2} ms");
        return (esc, relay);
    }
}
