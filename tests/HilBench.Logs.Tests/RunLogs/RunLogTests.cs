using System.Text;
using CsCheck;
using HilBench.Files;
using HilBench.Logs.Export;
using HilBench.Logs.RunLogs;

namespace HilBench.Logs.Tests.RunLogs;

internal sealed class RunLogTests
{
    [Test]
    public void Whatever_is_written_is_read_back()
    {
        var record = Gen.Select(Gen.Int[0, 5], Gen.Long[0, 1L << 40], Gen.OneOf(Gen.Float, Gen.Const(float.NaN)).Array[8]);
        Gen.Select(Gen.Int[1, 8].Array[2], record.Array[0, 60], Gen.String[Gen.Char[' ', '\u30FF'], 0, 40]).Check(
            sample =>
            {
                (int[] widths, var records, string text) = sample;
                Topic[] topics =
                    [.. widths.Select((width, t) => new Topic($"topic{t}", [.. Enumerable.Range(0, width).Select(f => $"f{f}_m")]))];
                RunLog log = Written(topics, writer =>
                {
                    LogChannel[] channels = [.. Enumerable.Range(0, 6).Select(c => writer.Subscribe(topics[c % 2], c / 2))];
                    foreach ((int c, long micros, float[] values) in records)
                    {
                        writer.Write(channels[c], micros, values.Take(widths[c % 2]).Select(value => (double)value).ToArray());
                    }

                    writer.Info("note", text);
                    writer.Event(1_500_000, text, isError: true);
                });

                Assert.That((log.UnreadBytes, log.Info("note"), log.Events.Single()), Is.EqualTo((0, text, new LogEvent(1.5, text, true))));
                for (int c = 0; c < 6; c++)
                {
                    var mine = records.Where(each => each.Item1 == c).ToArray();
                    LogTable table = log.Table(topics[c % 2], c / 2);
                    Assert.That(table?.TimesS() ?? [], Is.EqualTo(mine.Select(each => each.Item2 / 1e6)));
                    for (int f = 0; f < widths[c % 2]; f++)
                    {
                        Assert.That(table?.Column($"f{f}_m") ?? [], Is.EqualTo(mine.Select(each => (double)each.Item3[f])));
                    }
                }
            },
            cases: 60);
    }

    [Test]
    public void A_text_longer_than_one_message_comes_back_whole()
    {
        string text = "x" + new string('ü', 50_000);

        Assert.That(Written([], writer => writer.Info(InfoKeys.RigFile, text)).Info(InfoKeys.RigFile), Is.EqualTo(text));
    }

    [Test]
    public void A_log_cut_at_any_byte_opens_with_all_its_whole_records()
    {
        var ends = new List<int>();
        byte[] whole = SampleRun.Bytes(ends.Add);

        IEnumerable<int> cuts = Enumerable.Range(0, whole.Length + 1);

        Assert.That(
            cuts.Select(cut => RunLog.Parse(whole[..cut], "cut.ulg").Tables.Sum(table => table.Count)),
            Is.EqualTo(cuts.Select(cut => ends.Count(end => end <= cut))));
    }

    [Test]
    public void A_cut_log_warns_that_it_was_cut()
    {
        Assert.That(RunLog.Parse(SampleRun.Bytes()[..^40], "cut.ulg").Recordings()[0].Warnings, Has.One.Contains("cut short"));
        Assert.That(RunLog.Parse(SampleRun.Bytes(), "whole.ulg").Recordings()[0].Warnings, Is.Empty);
    }

    [Test]
    public void Damaged_bytes_give_a_log_or_a_refusal_and_never_a_crash()
    {
        byte[] whole = SampleRun.Bytes();
        int opened = 0;
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte).Array[1, 6].Check(
            damage =>
            {
                byte[] bytes = [.. whole];
                Array.ForEach(damage, hit => bytes[hit.Item1] = hit.Item2);
                try
                {
                    RunLog log = RunLog.Parse(bytes, "damaged.ulg");
                    Series[] all = [.. log.Recordings().SelectMany(recording => recording.Signals.Values)];
                    Assert.That(
                        all.All(series => series.Values.All(double.IsFinite) && series.TimeS.SequenceEqual(series.TimeS.Order())), Is.True);
                    Assert.That(RunLogCsv.Write(log, TextWriter.Null), Is.Positive);
                    opened++;
                }
                catch (InputException error)
                {
                    Assert.That(error.Message, Does.StartWith("damaged.ulg: "));
                }
            },
            cases: 1500);

        Assert.That(opened, Is.GreaterThan(750));
    }

    [Test]
    public void A_newer_format_is_refused_even_where_it_has_messages_that_this_one_lacks()
    {
        byte[] bytes = SampleRun.Bytes();
        int version = bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes(InfoKeys.FormatVersion)) + InfoKeys.FormatVersion.Length;
        bytes[version] = (byte)'2';
        byte[] withNewMessage = [.. bytes[..(version + 1)], 1, 0, (byte)'Z', 0, .. bytes[(version + 1)..]];

        Assert.That(() => RunLog.Parse(bytes, "new.ulg"), Throws.TypeOf<InputException>().With.Message.Contains("Install a newer HilBench"));
        Assert.That(
            () => RunLog.Parse(withNewMessage, "new.ulg"), Throws.TypeOf<InputException>().With.Message.Contains("Install a newer HilBench"));
    }

    [Test]
    public void A_flight_controller_s_own_log_is_refused_with_the_way_to_convert_it()
    {
        byte[] format = "esc_status:uint64_t timestamp;int32_t esc_rpm;"u8.ToArray();
        byte[] bytes = [.. "ULog"u8, 0x01, 0x12, 0x35, 1, .. new byte[8], (byte)format.Length, 0, (byte)'F', .. format];

        Assert.That(() => RunLog.Parse(bytes, "px4.ulg"), Throws.TypeOf<InputException>().With.Message.Contains("ulog2csv"));
    }

    [Test]
    public void A_full_disk_is_reported_and_nothing_is_written_after_it()
    {
        using var disk = new FullDisk();
        using var writer = new RunLogWriter(disk, [Topics.Speed], []);
        LogChannel speed = writer.Subscribe(Topics.Speed);

        writer.Flush();
        writer.Write(speed, 0, 1, 0);
        writer.Flush();

        Assert.That((writer.Failure, disk.Attempts), Is.EqualTo(("No space left on device", 1)));
    }

    [Test]
    public void A_stored_log_of_version_1_opens_whole()
    {
        IReadOnlyList<Recording> arms = RunLog.Read(Checkout.File("tests/HilBench.Logs.Tests/Formats/v1/two-arms.ulg")).Recordings();

        Assert.That(arms.Select(arm => (arm.UnitName, arm.IsVirtual, arm.DiameterM)),
            Is.EqualTo(new (string, bool?, double?)[] { ("left ü", true, 0.254), ("right", true, null) }));
        Assert.That(arms[1][Signal.Speed].Values, Is.EqualTo(Enumerable.Range(200, 10)));
        Assert.That(arms[0][Signal.Thrust].Values, Is.EqualTo(new[] { 0, 0.25, 0.5, 1, 1.25, 1.5, 1.75, 2, 2.25 }),
            "The suspect reading is left out.");
        Assert.That(arms[0].Phases, Is.EqualTo(new[] { new PhaseSpan(Phase.Staircase, 0, 0.045) }));
    }

    private static RunLog Written(Topic[] topics, Action<RunLogWriter> write)
    {
        var stream = new MemoryStream();
        using (var writer = new RunLogWriter(stream, topics, []))
        {
            write(writer);
        }

        return RunLog.Parse(stream.ToArray(), "run.ulg");
    }

    private sealed class FullDisk : MemoryStream
    {
        public int Attempts { get; private set; }

        public override void Write(byte[] buffer, int offset, int count)
        {
            if (count > 0)
            {
                Attempts++;
                throw new IOException("No space left on device");
            }
        }
    }
}
