using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Firmware.Tests.Emulation;
using HilBench.Firmware.Tests.Emulation.Pico;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>What goes to a DShot ESC.</summary>
[Category("Pico")]
public sealed class FrameTests
{
    private static readonly PicoArmMessage AllDshot = ProbedPico.Usual with
    {
        Channels = new(ProbedPico.Dshot300, ProbedPico.Dshot600, ProbedPico.Dshot600, ProbedPico.Dshot300),
    };

    [Test]
    public void It_boots_with_every_output_low_and_obeys_no_output()
    {
        using var board = new ProbedPico();

        board.Drive(ProbedPico.Running, 50_000);

        Assert.That(Enumerable.Range(0, 30).Where(pin => board.Chip.IsHigh(pin) || board.Chip[pin].Count > 0), Is.Empty);
        Assert.That((board.SaysArmed, board.Latest.StopCause), Is.EqualTo((false, BoardStopCause.PowerOn)));
        Assert.That(board.Latest.Escs, Is.EqualTo(PerChannel.All(new EscReport { AgeMicros = ushort.MaxValue })));
    }

    [TestCase(0, 1 / 0.3)]
    [TestCase(1, 1 / 0.6)]
    public void A_bit_is_low_for_three_eighths_or_three_quarters_of_its_time(int arm, double bitUs)
    {
        using var board = new ProbedPico();
        board.Inputs.RecordsDshotEdges = true;
        board.Arm();

        board.Drive(ProbedPico.Running, 20_000);

        List<Pulse> highs = board.Chip[EmulatedPico.EscPin(arm)];
        List<DshotFrame> frames = board.Chip.Frames[arm];
        List<double> bits = [], zeros = [], ones = [];
        for (int i = 0; i < 16 * (frames.Count - 1); i++)
        {
            bool isOne = ((frames[i / 16].Word >> (15 - (i % 16))) & 1) == 1;
            (isOne ? ones : zeros).Add((highs[i + 1].Start - highs[i].End) / bitUs);
            if (i % 16 < 15)
            {
                bits.Add(highs[i + 1].End - highs[i].End);
            }
        }

        TestContext.Out.WriteLine($"bit {bits.Min():F4} to {bits.Max():F4} us, low for {zeros.Average():P1} and {ones.Average():P1}");
        Assert.That(bits, Has.Count.GreaterThan(250).And.All.EqualTo(bitUs).Within(0.1).Percent);
        Assert.That(zeros, Is.Not.Empty.And.All.EqualTo(0.375).Within(0.002));
        Assert.That(ones, Is.Not.Empty.And.All.EqualTo(0.75).Within(0.002));
        Assert.That(frames.Zip(frames.Skip(1), (one, next) => next.StartUs - one.StartUs), Is.All.EqualTo(1000).Within(50));
    }

    [Test]
    public void Frames_are_those_of_the_shared_examples()
    {
        Dictionary<string, DshotVector> examples = DshotVector.Load("dshot");
        using var board = new ProbedPico();
        board.Arm(AllDshot);

        foreach ((int esc, int value) in new[] { (1, 48), (999, 1046), (2000, 2047), (0, 0) })
        {
            board.Drive(new PicoOutputMessage(PerChannel.All(new OutputMessage((ushort)esc, 0))), 2000);
            Assert.That(board.Chip.Frames.Select(frames => frames[^1].Word), Is.All.EqualTo(examples[$"v{value}_t0_bidir"].Word));
        }

        Assert.That((DshotWire.StopWord, DshotWire.ExtendedTelemetryWord), Is.EqualTo((examples["v0_t0_bidir"].Word, examples["v13_t1_bidir"].Word)));
    }

    [Test]
    public void Every_throttle_goes_out_above_the_special_commands_and_one_out_of_range_is_ignored()
    {
        using var board = new ProbedPico();
        board.Arm(AllDshot);
        static PicoOutputMessage From(int first) => new(new(Esc(first), Esc(first + 1), Esc(first + 2), Esc(first + 3)));
        static OutputMessage Esc(int value) => new((ushort)value, 0);

        for (int first = 1; first <= 2000; first += 4)
        {
            board.Drive(From(first), 1000);
        }

        // In eleven bits, and after adding 47, these would be special commands.
        foreach (int first in new[] { 1998, 2002, 2049, 65_490, 65_532 })
        {
            board.Drive(From(first), 2000);
        }

        int[] words = [.. board.Chip.Frames.SelectMany(frames => frames).Select(frame => frame.Word).Distinct().Order()];
        Assert.That(words, Is.EqualTo(Enumerable.Range(48, 2000).Prepend(0).Select(value => DshotWire.Word(value << 1))));
        Assert.That(board.Chip.Frames.Select(frames => frames[^1].Value), Is.EqualTo(Enumerable.Range(2044, 4)));
    }

    [Test]
    public void Extended_telemetry_is_asked_for_ever_more_slowly_and_only_of_an_ESC_that_stands_still()
    {
        using var board = new ProbedPico();
        (board.Inputs.UsualReplies[0], board.Inputs.UsualReplies[1]) = (DshotWire.Still, DshotWire.Of(0x570));

        board.Configure(EscMode.Dshot600, EscMode.Dshot600, EscMode.Dshot600, EscMode.None);
        board.Wait(800_000);

        Assert.That(Requests(board, 0), Is.EqualTo([.. Enumerable.Range(1, 10), .. Enumerable.Range(251, 10), .. Enumerable.Range(751, 10)]));
        Assert.That(board.Chip.Frames[1].Concat(board.Chip.Frames[2]).Select(frame => frame.Word), Is.All.EqualTo(DshotWire.StopWord));
        Assert.That((board.Chip.RelayClosed, board.Chip[EmulatedPico.RelayPin].Count), Is.EqualTo((false, 0)));
    }

    [Test]
    public void The_asking_ends_with_the_first_extended_reply_and_starts_over_after_a_silence()
    {
        using var board = new ProbedPico();
        Reply[] obeying = [.. Enumerable.Repeat(DshotWire.Still, 7), DshotWire.Of(0xE00), .. Enumerable.Repeat(DshotWire.Still, 260)];
        board.Chip.Next.Replies[0].AddRange([.. obeying, .. new Reply[90], DshotWire.Still, .. new Reply[110], .. obeying[..20]]);

        board.Configure(EscMode.Dshot600, EscMode.None, EscMode.None, EscMode.None);
        board.Wait(500_000);

        Assert.That(Requests(board, 0), Is.EqualTo([.. Enumerable.Range(1, 7), .. Enumerable.Range(268 + 201 + 1, 7)]));
    }

    [Test]
    public void The_asking_starts_over_when_the_rotor_comes_to_rest_and_when_extended_telemetry_lapses()
    {
        using var board = new ProbedPico();
        Reply turning = DshotWire.Of(0x570), temperature = DshotWire.Of(0x228);
        board.Chip.Next.Replies[0].AddRange([turning, temperature, turning, DshotWire.Still, DshotWire.Still, temperature]);
        board.Inputs.UsualReplies[0] = DshotWire.Still;

        board.Configure(EscMode.Dshot600, EscMode.None, EscMode.None, EscMode.None);
        board.Wait(520_000);

        Assert.That(Requests(board, 0), Is.EqualTo([4, 5, .. Enumerable.Range(506, 10)]));
    }

    [Test]
    public void A_throttle_ends_a_request_at_once_though_the_rotor_has_not_moved()
    {
        using var board = new ProbedPico();
        board.Inputs.UsualReplies[0] = DshotWire.Still;
        board.Arm();

        board.Drive(ProbedPico.Running, 20_000);

        Assert.That(Requests(board, 0), Is.Not.Empty.And.All.LessThan(4));
        Assert.That(board.Chip.Frames[0].Skip(4).Select(frame => frame.Value), Is.All.EqualTo(1247));
    }

    [Test]
    public void Configure_is_repeatable_names_no_pulse_and_is_ignored_while_armed()
    {
        using var board = new ProbedPico();
        board.Inputs.UsualReplies[0] = DshotWire.Of(0x570);
        board.Configure(EscMode.Dshot300, EscMode.Pwm, EscMode.None, EscMode.None);
        Assert.That(board.Chip.Frames[0], Is.Empty);

        for (int i = 0; i < 20; i++)
        {
            board.Configure(EscMode.Dshot300, EscMode.None, EscMode.None, EscMode.None);
        }

        Assert.That((board.Latest.Escs[0].Good > 45, board.Latest.Escs[0].Bad, board.Latest.Escs[0].Missing), Is.EqualTo((true, 0, 0)));
        board.Arm();
        board.Drive(ProbedPico.Running, 2000);
        board.Configure(EscMode.None, EscMode.None, EscMode.None, EscMode.Dshot300);
        Assert.That((board.Chip.Frames[0][^1].Value, board.Chip.Frames[3].Count), Is.EqualTo((1247, 0)));
        Assert.That(board.Chip.Frames[0][^1].StartUs, Is.GreaterThan(board.NowUs - 1100));
    }

    /// <summary>The numbers of the frames that ask for extended telemetry.</summary>
    private static int[] Requests(ProbedPico board, int arm) =>
        [.. board.Chip.Frames[arm].Index().Where(frame => frame.Item.Word == DshotWire.ExtendedTelemetryWord).Select(frame => frame.Index)];
}
