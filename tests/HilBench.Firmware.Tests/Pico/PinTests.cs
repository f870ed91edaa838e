using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Firmware.Tests.Emulation;
using HilBench.Firmware.Tests.Emulation.Pico;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>The pulses and the sensors: all that the Pico has in common with the Uno.</summary>
[Category("Pico")]
public sealed class PinTests
{
    [Test]
    public void Each_of_eight_outputs_has_its_own_period_and_every_pulse_has_a_width_that_was_asked_for()
    {
        using var board = new ProbedPico();
        var random = new Random(1);
        static ChannelSetup Pwm(int escPeriod, int servoPeriod) => new(EscMode.Pwm, (ushort)escPeriod, 2000, (ushort)servoPeriod, 0);
        PerChannel<ChannelSetup> channels = new(Pwm(4080, 40_000), Pwm(5000, 6000), Pwm(40_000, 6006), Pwm(8000, 20_000));
        board.Arm(ProbedPico.Usual with { Channels = channels });
        OutputMessage Any() => new((ushort)random.Next(800, 4041), (ushort)random.Next(800, 5201));
        PicoOutputMessage[] sent = [.. Enumerable.Range(0, 40).Select(_ => new PicoOutputMessage(new(Any(), Any(), Any(), Any())))];

        Array.ForEach(sent, outputs => board.Drive(outputs, random.Next(2000, 5000)));

        void AssertPulses(int pin, int period, IEnumerable<int> widths)
        {
            List<Pulse> pulses = board.Chip[pin];
            Assert.That(pulses.Select(pulse => widths.Min(width => Math.Abs((width / 2.0) - pulse.Width))), Is.Not.Empty.And.All.LessThan(0.1));
            Assert.That(pulses.Zip(pulses.Skip(1), (one, next) => next.Start - one.Start), Is.Not.Empty.And.All.EqualTo(period / 2.0).Within(0.1));
        }

        foreach (int arm in Enumerable.Range(0, EmulatedPico.Arms))
        {
            AssertPulses(EmulatedPico.EscPin(arm), channels[arm].EscPeriod, [2000, .. sent.Select(outputs => outputs.Channels[arm].Esc)]);
            AssertPulses(EmulatedPico.ServoPin(arm), channels[arm].ServoPeriod, sent.Select(outputs => (int)outputs.Channels[arm].Servo));
        }
    }

    [Test]
    public void Each_analogue_input_is_reported_as_itself()
    {
        using var board = new ProbedPico();

        foreach (int[] codes in new int[][] { [4095, 1, 2000], [0, 4095, 777] })
        {
            codes.CopyTo(board.Inputs.AdcCodes, 0);
            board.Wait(3000);
            Assert.That((board.Latest.Voltage, board.Latest.Current, board.Latest.Angle), Is.EqualTo((16 * codes[0], 16 * codes[1], 16 * codes[2])));
        }
    }

    [Test]
    public void Each_conversion_of_a_cell_is_reported_once_and_a_silent_cell_is_dead_after_half_a_second()
    {
        using var board = new ProbedPico();
        int[] counts = [1_193_046, -8_388_608, 8_388_607, 0, -1];

        foreach (int count in counts)
        {
            board.Chip.Next.Conversions = [count, ~count];
            board.Wait(12_500);
        }

        board.Wait(480_000);
        board.Chip.Next.Conversions = [5, null];
        board.Wait(3000);
        Assert.That(board.Latest.Status, Is.EqualTo(BoardStatus.None));
        board.Wait(10_000);

        List<PicoTelemetryMessage> reports = board.Link.Telemetry;
        Assert.That(reports.Where(one => one.Status.HasFlag(BoardStatus.NewThrust)).Select(one => one.Thrust), Is.EqualTo([.. counts, 5]));
        Assert.That(reports.Where(one => one.Status.HasFlag(BoardStatus.NewTorque)).Select(one => ~one.Torque), Is.EqualTo(counts));
        Assert.That(board.Latest.Status, Is.EqualTo(BoardStatus.TorqueCellDead));
    }

    [Test]
    public void Four_tachometers_are_timed_at_once()
    {
        using var board = new ProbedPico();
        double[] hertz = [50, 1100, 7001, 29_000];
        board.Arm(ProbedPico.Usual with { Channels = PerChannel.All(ProbedPico.Pwm) });
        Assert.That(board.Latest.Escs, Is.EqualTo(PerChannel.All(new EscReport { Period = EscReport.Still })));

        hertz.CopyTo(board.Inputs.TachometerHertz, 0);
        board.Wait(100_000);

        double Mean(int arm) => board.Link.Telemetry.TakeLast(50).Average(report => 2e6 / report.Escs[arm].Period);
        Assert.That(Enumerable.Range(0, 3).Select(Mean), Is.EqualTo(hertz[..3]).Within(0.1).Percent);

        // A period of 69 ticks is rounded to a whole one.
        Assert.That(Mean(3), Is.EqualTo(hertz[3]).Within(0.8).Percent);
    }

    [Test]
    public void A_storm_on_every_tachometers_wire_reads_as_overspeed_and_hangs_nothing()
    {
        using var board = new ProbedPico();
        board.Arm(ProbedPico.Usual with { Channels = PerChannel.All(ProbedPico.Pwm with { MinPeriod = 70 }) });

        Array.Fill(board.Inputs.TachometerHertz, 1e6);
        board.Chip.Next.Conversions = [1, 2];
        board.Drive(new PicoOutputMessage(PerChannel.All(new OutputMessage(3000, 0))), 25_000);

        Assert.That((board.Latest.StopCause, board.Chip.News.Resets, board.Link.Missed), Is.EqualTo((BoardStopCause.Speed, 0, 0)));
        Assert.That((board.Latest.BadFrames, board.Latest.Thrust, board.Latest.Torque), Is.EqualTo((0, 1, 2)));
    }
}
