using HilBench.Logs.Export;
using HilBench.Logs.Import;
using HilBench.Logs.RunLogs;
using HilBench.Logs.Tests.RunLogs;

namespace HilBench.Logs.Tests.Export;

internal sealed class RunLogCsvTests
{
    [Test]
    public void Each_moment_is_a_row_and_a_sensor_without_a_sample_leaves_its_cells_empty()
    {
        string[] lines = Csv(SampleRun.Bytes()).Split('\n');

        Assert.That(lines[0], Does.StartWith(
            "time (s),command[0].throttle (0..1),command[0].tilt (rad),command[0].speed (rad/s),speed[0] "
                + "(rad/s),speed[0].suspect,thrust[0] (N),"));
        Assert.That(lines[3], Is.EqualTo("0.005,0.0625,,,101,0,,,0.0625,,,201,0,,,,,1"));
        Assert.That(lines[4], Is.EqualTo("0.006,,,,,,0.25,0,,,,,,1.25,0,,,1"));
        Assert.That(lines, Has.Length.EqualTo(1 + (2 * SampleRun.Ticks) + 1));
    }

    [Test]
    public void An_event_stays_text_in_a_spreadsheet() =>
        Assert.That(Csv(SampleRun.Bytes()), Does.Contain(",\"'=armed, \"\"at last\"\"\",1\n"));

    [Test]
    public void A_topic_that_this_release_has_never_heard_of_gets_its_units_too()
    {
        var topic = new Topic("body", "x_m", "vx_m_s", "p_rad_s", "mz_nm", "qw");
        var stream = new MemoryStream();
        using (var writer = new RunLogWriter(stream, [topic], []))
        {
            writer.Write(writer.Subscribe(topic), 1, 0.1, 2, 3, 4e-9, 1);
        }

        Assert.That(Csv(stream.ToArray()), Is.EqualTo(
            "time (s),body[0].x (m),body[0].vx (m/s),body[0].p (rad/s),body[0].mz (N m),body[0].qw,event\n0.000001,0.1,2,3,4E-09,1,\n"));
    }

    [TestCase(true)]
    [TestCase(false)]
    public void The_table_imports_as_the_same_arms_and_still_says_that_it_was_virtual(bool isVirtual)
    {
        using var folder = new ScratchFolder();

        IReadOnlyList<Recording> arms =
            LogImport.Read(folder.Write("run.csv", Csv(SampleRun.Bytes(isVirtual: isVirtual))), new ImportOptions());

        Assert.That(arms.Select(arm => arm.IsVirtual == true), Is.EqualTo(new[] { isVirtual, isVirtual }));
        Assert.That(arms[1][Signal.Speed].Values, Is.EqualTo(Enumerable.Range(200, 10)));
        Assert.That(arms[1][Signal.Throttle].Values, Is.EqualTo(Enumerable.Range(0, 10).Select(tick => tick / 16.0)));
        Assert.That(arms[1][Signal.Thrust].TimeS[1], Is.EqualTo(0.006));
    }

    private static string Csv(byte[] log)
    {
        using var text = new StringWriter();
        RunLogCsv.Write(RunLog.Parse(log, "run.ulg"), text);
        return text.ToString();
    }
}
