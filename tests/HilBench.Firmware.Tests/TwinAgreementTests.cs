using HilBench.Devices.BenchBoard;
using HilBench.Firmware.Tests.Emulation;
using HilBench.VirtualRig.BenchBoard;

namespace HilBench.Firmware.Tests;

/// <summary>Every other test of the bench trusts the twin, so its rules must be the image's.</summary>
public sealed class TwinAgreementTests
{
    [Test]
    public void The_image_and_the_twin_answer_random_commands_alike()
    {
        using var board = new ProbedBoard();
        var twin = new BoardState(board.Latest.Token);
        var random = new Random(1);
        HashSet<BoardStopCause> causes = [];
        int moves = 0;

        // Mostly a usual value, and otherwise one on either side of a range's end.
        ushort Near(int usual, params int[] ends) => (ushort)(random.Next(5) > 0 ? usual : ends[random.Next(ends.Length)] + random.Next(-1, 2));
        for (long step = 0; step < 1000; step++)
        {
            // Timeouts lie halfway between steps, so that the image's own tick cannot decide which comes first.
            long now = step * 25_000;
            bool open = random.Next(25) == 0;
            OutputMessage before = twin.Output;
            board.Uno.Inputs = board.Uno.Inputs with { EmergencyStopOpen = open ? 1 : 0 };
            board.Wait(now + 8000 - board.NowMicros);
            twin.Watch(now, open);
            board.Sequence = (ushort)(board.Sequence + Near(0, -1, 32_766));
            switch (random.Next(12))
            {
                case 0:
                    BoardFrames.Send(board.Uno, FrameType.Stop, ++board.Sequence, []);
                    twin.Disarm(BoardStopCause.Commanded);
                    break;
                case < 5:
                    ushort timeoutMs = (ushort)(random.Next(10) > 0 ? 85 : random.Next(2) == 0 ? 19 : 1001);
                    var arm = new ArmMessage(
                        Near(twin.Token, twin.Token), timeoutMs, Near(5000, 4080), Near(2000, 800, 4960), Near(6006, 6000),
                        0, ushort.MaxValue, 0);
                    board.Send(FrameType.Arm, arm);
                    twin.Arm(arm, board.Sequence, now, open);
                    break;
                default:
                    var output = new OutputMessage(Near(random.Next(2000, 4000), 800, 4040, 4960), Near(random.Next(1000, 5000), 800, 5200));
                    board.Send(FrameType.Output, output);
                    twin.Set(output, board.Sequence, now);
                    break;
            }

            board.Wait(23_000);
            twin.Watch(now + 23_000, open);
            TelemetryMessage says = board.Latest;
            Assert.That(
                (board.Uno.RelayClosed, says.Token, says.Acknowledged), Is.EqualTo((twin.Armed, twin.Token, board.Sequence)), $"step {step}");
            Assert.That((board.SaysArmed, says.StopCause), Is.EqualTo((twin.Armed, twin.StopCause)), $"step {step}");
            Assert.That(board.Uno[Output.Esc][^1].Width, Is.EqualTo(twin.Output.Esc / 2.0).Within(0.5), $"step {step}");
            Assert.That(board.Uno[Output.Servo].LastOrDefault().Width, Is.EqualTo(twin.Output.Servo / 2.0).Within(0.5), $"step {step}");
            causes.Add(says.StopCause);
            moves += twin.Output == before ? 0 : 1;
        }

        Assert.That(causes, Is.SupersetOf(new[] { BoardStopCause.Commanded, BoardStopCause.Timeout, BoardStopCause.EmergencyStop }));
        Assert.That(moves, Is.GreaterThan(200));
    }
}
