using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Firmware.Tests.Emulation.Pico;
using HilBench.VirtualRig.PicoBoard;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>Every other test of a Pico bench trusts the twin, so its rules must be the image's.</summary>
[Category("Pico")]
public sealed class TwinAgreementTests
{
    private const int StepUs = 8000;

    // Timeouts lie well between steps, so that the image's own tick cannot decide which comes first,
    // and early enough for a whole stop pulse to come before the pins are read.
    private const ushort TimeoutMs = 27;

    private readonly Random random = new(1);

    [Test]
    public void The_image_and_the_twin_answer_random_commands_alike()
    {
        using var board = new ProbedPico();
        var twin = new PicoState(board.Latest.Token);
        HashSet<BoardStopCause> causes = [];
        int moves = 0;

        for (int step = 0; step < 500; step++)
        {
            PerChannel<OutputMessage> before = twin.Outputs;
            bool open = board.Inputs.EmergencyStopOpen = random.Next(30) == 0;
            board.Wait(1100);
            twin.Watch((long)board.NowUs, open);
            Command(board, twin, open);

            board.Wait(StepUs - 1100);
            twin.Watch((long)board.NowUs, open);
            PicoTelemetryMessage says = board.Latest;
            Assert.That((board.Chip.RelayClosed, says.Token, says.Acknowledged), Is.EqualTo((twin.Armed, twin.Token, board.Sequence)), $"step {step}");
            Assert.That((board.SaysArmed, says.StopCause), Is.EqualTo((twin.Armed, twin.StopCause)), $"step {step}");
            for (int arm = 0; arm < EmulatedPico.Arms; arm++)
            {
                Assert.That(AtThePins(board.Chip, arm), Is.EqualTo((twin.Channels[arm].Mode, twin.Outputs[arm])), $"step {step}, arm {arm}");
            }

            causes.Add(says.StopCause);
            moves += twin.Outputs == before ? 0 : 1;
        }

        Assert.That(causes, Is.SupersetOf([BoardStopCause.Commanded, BoardStopCause.Timeout, BoardStopCause.EmergencyStop]));
        Assert.That(moves, Is.GreaterThan(100));
    }

    [Test]
    public void The_image_and_the_twin_ask_for_extended_telemetry_in_the_same_frames()
    {
        const int Frames = 1500;
        using var board = new ProbedPico();
        Array.ForEach(board.Chip.Next.Replies, queue => queue.AddRange(Stretches().Take(Frames)));

        board.Configure(EscMode.Dshot600, EscMode.Dshot600, EscMode.Dshot600, EscMode.Dshot600);
        board.Wait(1000 * Frames);

        int first = board.Link.Telemetry.FindIndex(frame => frame.Escs[0] != PicoChannel.Unheard);
        for (int arm = 0; arm < EmulatedPico.Arms; arm++)
        {
            var twin = new TelemetryRequests();
            List<int> words = [];
            for (int frame = 0; frame < Frames; frame++)
            {
                words.Add(twin.IsDue(1000 * frame, hasThrottle: false) ? DshotWire.ExtendedTelemetryWord : DshotWire.StopWord);
                twin.Note(1000 * frame, board.Link.Telemetry[first + frame].Escs[arm]);
            }

            Assert.That(words, Does.Contain(DshotWire.ExtendedTelemetryWord));
            Assert.That(board.Chip.Frames[arm].Take(Frames).Select(frame => frame.Word), Is.EqualTo(words), $"arm {arm}");
        }
    }

    private static (EscMode Mode, OutputMessage Output) AtThePins(EmulatedPico chip, int arm)
    {
        const double LongestPeriodUs = 3010;
        ushort Ticks(int pin) => chip[pin] is [.., var last] && last.End > chip.NowUs - LongestPeriodUs ? (ushort)Math.Round(2 * last.Width) : default;
        (ushort pulse, ushort servo) = (Ticks(EmulatedPico.EscPin(arm)), Ticks(EmulatedPico.ServoPin(arm)));
        if (chip.Frames[arm] is [.., var frame] && frame.StartUs > chip.NowUs - 1100)
        {
            return (frame.EndUs - frame.StartUs > 40 ? EscMode.Dshot300 : EscMode.Dshot600, new((ushort)Math.Max(0, frame.Value - 47), servo));
        }

        return (pulse == 0 ? EscMode.None : EscMode.Pwm, new(pulse, servo));
    }

    private static PerChannel<T> Each<T>(Func<int, T> make)
        where T : unmanaged => new(make(0), make(1), make(2), make(3));

    // Standstill, turning, extended telemetry and silence, in lengths on both sides of each of the board's waits.
    private IEnumerable<Reply> Stretches()
    {
        (Reply Reply, int Frames)[] kinds =
        [
            (DshotWire.Still, 3), (DshotWire.Still, 30), (DshotWire.Still, 520), (DshotWire.Of(0x570), 2),
            (DshotWire.Of(0x228), 1), (DshotWire.Of(0x228), 1), (null, 99), (null, 100),
        ];
        return random.GetItems(kinds, 100).SelectMany(kind => Enumerable.Repeat(kind.Reply, kind.Frames));
    }

    private void Command(ProbedPico board, PicoState twin, bool open)
    {
        long now = (long)board.NowUs;
        board.Sequence = (ushort)(board.Sequence + Near(0, -1, 32_766));
        switch (random.Next(16))
        {
            case 0:
                board.Send(FrameType.Stop);
                twin.Disarm(BoardStopCause.Commanded);
                break;
            case < 3:
                PerChannel<EscMode> modes = Each(_ => (EscMode)Near(random.GetItems([0, 2, 3], 1)[0], 1, 3));
                board.Send(FrameType.PicoConfigure, modes);
                twin.Configure(modes);
                break;
            case < 8:
                ushort timeoutMs = (ushort)(random.Next(20) > 0 ? TimeoutMs : random.Next(2) == 0 ? 19 : 1001);
                var arm = new PicoArmMessage(Near(twin.Token, twin.Token), timeoutMs, 0, ushort.MaxValue, Each(_ => Setup()));
                board.Send(FrameType.PicoArm, arm);
                twin.Arm(arm, board.Sequence, now, open);
                break;
            default:
                var outputs = new PicoOutputMessage(Each(channel => Output(twin.Channels[channel].Mode)));
                board.Send(FrameType.PicoOutput, outputs);
                twin.Set(outputs, board.Sequence, now);
                break;
        }
    }

    private ChannelSetup Setup()
    {
        var mode = (EscMode)Near(random.Next(4), 3);
        return mode == EscMode.Pwm
            ? new ChannelSetup(mode, Near(5000, 4080), Near(2000, 800, 4960), Near(6006, 6000), 0)
            : new ChannelSetup(mode, Near(0, 0), Near(0, 0), Near(6006, 6000), 0);
    }

    private OutputMessage Output(EscMode mode) => new(
        mode switch
        {
            EscMode.None => Near(0, 0),
            EscMode.Pwm => Near(random.Next(2000, 4000), 800, 4040, 4960),
            _ => Near(random.Next(2001), 0, 2000),
        },
        Near(random.Next(1000, 5000), 0, 800, 5200));

    // Mostly a usual value, and otherwise one on either side of a range's end.
    private ushort Near(int usual, params int[] ends) => (ushort)(random.Next(14) > 0 ? usual : ends[random.Next(ends.Length)] + random.Next(-1, 2));
}
