using System.Globalization;
using HilBench.Devices.PicoBoard;
using HilBench.Firmware.Tests.Emulation.Pico;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>What comes back from a DShot ESC. Arms 0 and 1 have DShot300, and arms 2 and 3 DShot600.</summary>
[Category("Pico")]
public sealed class ReplyTests
{
    // 1,088 µs for an electrical turn.
    private const int Turning = 0x510;

    private static readonly Heard HeardTurning = new(Verdict.Good, 2 * 1088);

    [Test]
    public void Every_reply_of_the_AM32_trace_gives_its_speed_at_both_rates_with_a_clock_5_percent_slow_and_fast()
    {
        const int PolePairs = 7;
        (double TimeS, int Word)[] replies = [.. File.ReadLines(Checkout.Shared("traces/am32-replies.hex")).Skip(1).Select(line => line.Split(' '))
            .Select(cells => (Number(cells[0]), int.Parse(cells[1], NumberStyles.HexNumber, CultureInfo.InvariantCulture)))];
        string[][] rows = [.. File.ReadLines(Checkout.Shared("traces/am32-edt.csv")).Skip(1).Select(line => line.Split(','))];
        double[] rowTimes = [.. rows.Select(row => Number(row[0]))];
        using ProbedPico board = Listening();
        var random = new Random(1);
        Reply[] WithClock(double rate) => [.. replies.Select(reply => new Reply(DshotWire.Levels(reply.Word), 1 / rate, 25 + (10 * random.NextDouble())))];

        Heard[][] heard = board.Play(WithClock(0.95), WithClock(1.05), WithClock(0.95), WithClock(1.05));

        // The table's next row shows each reply. Its speeds are rounded to 0.1 rpm, and it has no column for temperature or status.
        bool Agrees(Heard one, int index)
        {
            string[] row = rows[Math.Min(rows.Length - 1, ~Array.BinarySearch(rowTimes, replies[index].TimeS))];
            double rpm = one.Period == EscReport.Still ? 0 : 120e6 / one.Period / PolePairs;
            return one.Verdict == Verdict.Good && (CoarseType)one.CoarseType switch
            {
                CoarseType.None => Math.Abs(rpm - Number(row[2])) < 0.051,
                CoarseType.Voltage => one.Period == 0 && one.CoarseValue / 4.0 == Number(row[3]),
                CoarseType.Current => one.Period == 0 && one.CoarseValue == Number(row[4]),
                _ => one.Period == 0 && ((one.CoarseType << 8) | one.CoarseValue) == replies[index].Word >> 4,
            };
        }

        TestContext.Out.WriteLine($"{replies.Length} replies, {heard[0].Count(one => one.Period != 0)} of them speeds, on each of 4 wires");
        Assert.That(replies, Has.Length.GreaterThan(14_000));
        Assert.That(heard.Select(wire => wire.Where(Agrees).Count()), Is.All.EqualTo(replies.Length));
        Assert.That(board.Link.Missed, Is.Zero);
    }

    [Test]
    public void The_shared_examples_are_read_as_they_are_described()
    {
        Dictionary<string, DshotVector> examples = DshotVector.Load("dshot_reply");
        (string Name, Heard Heard)[] expected =
        [
            ("stopped", new(Verdict.Good, EscReport.Still)),
            .. new uint[] { 200, 450, 512, 1000, 1712, 9984, 65_280 }.Select(micros => ($"period_{micros}", new Heard(Verdict.Good, 2 * micros))),
            ("edt_temperature", new(Verdict.Good, 0, 2, 40)),
            ("edt_voltage", new(Verdict.Good, 0, 4, 99)),
            ("edt_current", new(Verdict.Good, 0, 6, 23)),
            ("edt_stress", new(Verdict.Good, 0, 12, 10)),
            ("edt_status", new(Verdict.Good, 0, 14, 0x45)),
            ("plain_checksum", new(Verdict.Bad)),
            ("zero_period", new(Verdict.Bad)),
        ];
        using ProbedPico board = Listening();

        Heard[][] heard = PlayAtBothRates(board, [.. expected.Select(one => new Reply(examples[one.Name].Levels))]);

        Assert.That(heard, Is.All.EqualTo(expected.Select(one => one.Heard)));
        Assert.That(examples.Values.Select(one => DshotWire.Levels(one.Word)), Is.EqualTo(examples.Values.Select(one => one.Levels)));
    }

    [Test]
    public void A_missing_reply_is_counted_and_the_last_speed_only_grows_older()
    {
        using ProbedPico board = Listening();
        Reply good = DshotWire.Of(Turning), heldLow = new(new string('0', 200), DelayUs: 3);

        Heard[][] heard = PlayAtBothRates(board, [good, null, heldLow, null]);

        Assert.That(heard, Is.All.EqualTo(Enumerable.Repeat(new Heard(Verdict.Missing), 3).Prepend(HeardTurning)));
        board.Wait(70_000);
        foreach (int arm in new[] { 0, 2 })
        {
            int report = board.Link.Telemetry.FindIndex(frame => frame.Escs[arm].Period != 0);
            DshotFrame answered = board.Chip.Frames[arm].First(frame => frame.ReplyEndUs > 0);
            double ageUs = answered.StartUs + 250 - answered.ReplyEndUs;
            IEnumerable<double> ages = board.Link.Telemetry.Skip(report).Take(70).Select(frame => (double)frame.Escs[arm].AgeMicros);
            Assert.That(ages, Is.EqualTo(Enumerable.Range(0, 70).Select(ms => Math.Min(ushort.MaxValue, ageUs + (1000 * ms)))).Within(2));
        }
    }

    [Test]
    public void A_damaged_reply_is_counted_and_gives_nothing_unless_it_is_another_good_reply()
    {
        var random = new Random(1);
        HashSet<string> good = [.. Enumerable.Range(1, 4095).Select(bits => DshotWire.Of(bits).Levels)];
        Reply[] damaged = [.. Enumerable.Range(0, 2400).Select(i => Damage(DshotWire.Of(random.Next(1, 4096)), i % 6, random))];
        using ProbedPico board = Listening();

        Heard[] heard = [.. board.Play([.. damaged.Chunk(600)]).SelectMany(wire => wire)];

        // No receiver can tell these from the truth. A reply is the 21 bits from the line's first fall.
        bool IsAnotherGoodReply(Reply reply) => good.Contains(reply.Levels.TrimStart('1').PadRight(21, '1')[..21]);
        Heard[] telling = [.. heard.Where((_, i) => !IsAnotherGoodReply(damaged[i]))];
        TestContext.Out.WriteLine($"{telling.Length} damaged replies; {heard.Length - telling.Length} more were good replies again");
        Assert.That(telling, Has.Length.GreaterThan(2100).And.All.EqualTo(new Heard(Verdict.Bad)));
    }

    [Test]
    public void A_reply_is_read_whenever_it_begins_and_through_slow_edges_and_a_spike_before_it()
    {
        string levels = DshotWire.Of(Turning).Levels, inTenths = string.Concat(levels.Select(level => new string(level, 10)));
        Reply[] replies =
        [
            new(levels, DelayUs: 5),
            new(levels, DelayUs: 125),
            new(levels, BitLength: 0.9),
            new(levels, BitLength: 1.1),
            new(inTenths.Replace("011", "000", StringComparison.Ordinal), BitLength: 0.1),
            new("0" + new string('1', 100) + inTenths, BitLength: 0.1, DelayUs: 10),
            new(levels + "10101"),
        ];
        using ProbedPico board = Listening();

        Heard[][] heard = PlayAtBothRates(board, replies);

        Assert.That(heard, Is.All.EqualTo(replies.Select(_ => HeardTurning)));
    }

    [Test]
    public void A_reply_that_the_report_cuts_short_or_that_has_a_spike_in_it_is_never_another_speed()
    {
        string levels = DshotWire.Of(Turning).Levels, inTenths = string.Concat(levels.Select(level => new string(level, 10)));
        Reply[] late = [.. Enumerable.Range(130, 100).Select(delay => new Reply(levels, DelayUs: delay))];
        Reply[] spiked = [.. Enumerable.Range(0, 100).Select(i => new Reply(Flip(inTenths, 2 * i, 3), BitLength: 0.1))];
        using ProbedPico board = Listening();

        Heard[][] heard = board.Play(late, spiked, late, spiked);

        Assert.That(heard.SelectMany(wire => wire).Distinct(), Is.EquivalentTo([HeardTurning, new(Verdict.Bad), new Heard(Verdict.Missing)]));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static ProbedPico Listening()
    {
        var board = new ProbedPico();
        board.Configure(EscMode.Dshot300, EscMode.Dshot300, EscMode.Dshot600, EscMode.Dshot600);
        return board;
    }

    private static Heard[][] PlayAtBothRates(ProbedPico board, Reply[] replies) => board.Play(replies, replies, replies, replies);

    private static string Flip(string levels, int from, int count) =>
        string.Concat(levels.Select((level, i) => i >= from && i < from + count ? (char)(level ^ 1) : level));

    // One bit flipped, a burst of them, a bit lost, a bit doubled, a reply cut short, and noise.
    private static Reply Damage(Reply reply, int kind, Random random)
    {
        (string levels, int at) = (reply.Levels, random.Next(1, 20));
        return new Reply(kind switch
        {
            0 => Flip(levels, random.Next(21), 1),
            1 => Flip(levels, at, random.Next(2, 6)),
            2 => levels.Remove(at, 1),
            3 => levels.Insert(at, levels[at..(at + 1)]),
            4 => levels[..at],
            _ => "01" + string.Concat(levels.Skip(2).Select(_ => random.Next(2))),
        });
    }
}
