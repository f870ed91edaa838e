using HilBench.Devices.BenchBoard;
using HilBench.Firmware.Tests.Emulation;

namespace HilBench.Firmware.Tests;

public sealed class PulseTests
{
    [Test]
    public void It_boots_disarmed_with_the_ESC_at_stop_the_servo_silent_and_the_relay_open()
    {
        using var board = new ProbedBoard();

        board.Drive(4000, 3000, 200_000);

        List<Pulse> esc = board.Uno[Output.Esc];
        Assert.That(esc.Select(pulse => pulse.Width), Is.Not.Empty.And.All.EqualTo(1000).Within(2));
        Assert.That(Periods(esc), Is.All.EqualTo(20_000).Within(2));
        Assert.That(board.Uno[Output.Servo], Is.Empty);
        Assert.That((board.Uno.RelayClosed, board.Uno[Output.Relay].Count), Is.EqualTo((false, 0)));
        Assert.That((board.SaysArmed, board.Latest.StopCause), Is.EqualTo((false, BoardStopCause.PowerOn)));
    }

    [TestCase(5000, 6006)]
    [TestCase(4080, 40_000)]
    [TestCase(40_000, 6000)]
    public void Every_pulse_is_within_2_us_of_a_command_while_the_board_is_busy(int escPeriod, int servoPeriod)
    {
        using var board = new ProbedBoard();
        var random = new Random(escPeriod);
        board.Spin(7001);
        board.Arm(ProbedBoard.Usual with { EscPeriod = (ushort)escPeriod, ServoPeriod = (ushort)servoPeriod });
        board.Drive(3000, 3000, 50_000);
        int longestEsc = Math.Min(5200, escPeriod - 40);
        List<(double At, int Esc, int Servo)> commands = [(0, 3000, 3000)];
        board.Uno[Output.Esc].Clear();
        board.Uno[Output.Servo].Clear();

        // A new pair at every phase of both pulses, and often the ends of the range.
        int Width(int longest) => Math.Clamp(random.Next(400, longest + 400), 800, longest);
        for (int i = 0; i < 600; i++)
        {
            commands.Add((board.NowMicros, Width(longestEsc), Width(5200)));
            board.Drive(commands[^1].Esc, commands[^1].Servo, random.Next(2000, 5000));
        }

        // A pulse may have the width of any command from a millisecond before it began until it ended.
        double Error(Pulse pulse, Func<(double At, int Esc, int Servo), int> ticks) => commands
            .Skip(commands.FindLastIndex(command => command.At < pulse.Start - 1000))
            .TakeWhile(command => command.At < pulse.End)
            .Min(command => Math.Abs(pulse.Width - (ticks(command) / 2.0)));
        List<Pulse> esc = board.Uno[Output.Esc], servo = board.Uno[Output.Servo];
        double worst = Math.Max(
            esc.Max(pulse => Error(pulse, command => command.Esc)), servo.Max(pulse => Error(pulse, command => command.Servo)));
        TestContext.Out.WriteLine($"worst of {esc.Count + servo.Count} pulses: {worst:F2} us");
        Assert.That(worst, Is.LessThanOrEqualTo(2));
        Assert.That(Periods(servo), Has.Length.GreaterThan(90).And.All.EqualTo(servoPeriod / 2.0).Within(2));

        // After the shortest gap the next pulse may be held back a little, and is never early.
        Assert.That(Periods(esc),
            Has.Length.GreaterThan(90).And.All.InRange((escPeriod / 2.0) - 2, (escPeriod / 2.0) + (escPeriod == 4080 ? 10 : 2)));
    }

    [TestCase(300, 1000)]
    [TestCase(1100, 1800)]
    public void A_stop_shortens_the_pulse_under_way_to_the_stop_width_or_not_at_all(int intoPulseMicros, int width)
    {
        using var board = new ProbedBoard();
        board.Arm(ProbedBoard.Usual with { EscPeriod = 40_000 });
        board.Drive(3600, 3000, 50_000);
        double rises = board.Uno[Output.Esc][^1].Start + 40_000;
        board.Wait(rises + intoPulseMicros - board.NowMicros);

        BoardFrames.Send(board.Uno, FrameType.Stop, 0, []);
        board.Wait(2000);

        Assert.That((board.Uno[Output.Esc][^1].Start, board.Uno[Output.Esc][^1].Width), Is.EqualTo((rises, (double)width)).Within(2));
    }

    [Test]
    public void The_servo_holds_its_angle_after_a_stop()
    {
        using var board = new ProbedBoard();
        board.Arm();
        board.Drive(3000, 4321, 50_000);

        board.Wait(300_000);

        Assert.That(board.SaysArmed, Is.False);
        Assert.That(board.Uno[Output.Servo][^1].Width, Is.EqualTo(2160.5).Within(2));
        Assert.That(board.Uno[Output.Servo][^1].End, Is.GreaterThan(board.NowMicros - 3100));
    }

    [Test]
    public void A_servo_width_of_zero_ends_the_pulses_without_a_stray_one()
    {
        using var board = new ProbedBoard();
        board.Arm();
        board.Wait(20_000);

        for (int i = 0; i < 10; i++)
        {
            board.Drive(2000, 3000, 10_000 + (i * 317));
            board.Drive(2000, 0, 45_000);
            Assert.That(board.Uno[Output.Servo][^1].End, Is.InRange(board.NowMicros - 48_000, board.NowMicros - 39_000));
        }

        Assert.That(board.Uno[Output.Servo].Select(pulse => pulse.Width), Is.All.EqualTo(1500).Within(2));
    }

    private static double[] Periods(List<Pulse> pulses) => [.. pulses.Zip(pulses.Skip(1), (one, next) => next.Start - one.Start)];
}
