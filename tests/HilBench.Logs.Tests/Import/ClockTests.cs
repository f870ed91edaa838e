namespace HilBench.Logs.Tests.Import;

internal sealed class ClockTests
{
    [TestCase("2024-12-31T23:59:59.5Z|2025-01-01T00:00:00Z|2025-01-01T00:00:01.25Z")]
    [TestCase("01/02/2024 23:59:59,5|02/02/2024 00:00:00,0|02/02/2024 00:00:01,25")]
    [TestCase("Feb 1 2024 11:59:59.500 AM|Feb 1 2024 12:00:00 PM|Feb 1 2024 12:00:01.250 PM")]
    [TestCase("2024-10-27T02:59:59.5+02:00|2024-10-27T02:00:00+01:00|2024-10-27T06:30:01.25+0530")]
    [TestCase("17:14:08:947|17:14:09:447|17:14:10:697")]
    [TestCase("59:59.5|00:00.0|00:01.25")]
    [TestCase("1700000000.25|1700000000.75|1700000002")]
    [TestCase("1700000000250|1700000000750|1700000002000")]
    [TestCase("45000.5|45000.500005787037|45000.50002025463")]
    public void Any_way_to_write_the_time_gives_the_same_seconds(string stamps) =>
        Assert.That(Read("Timestamp", stamps.Split('|'))[Signal.Speed].TimeS, Is.EqualTo(new[] { 0, 0.5, 1.75 }).Within(1e-5));

    [Test]
    public void A_count_that_could_be_seconds_or_milliseconds_is_not_guessed()
    {
        Recording read = Read("time", [0, 20, 40, 60]);

        Assert.That(read.HasTime, Is.False);
        Assert.That(read.Warnings, Has.One.Contains("--map time=col1:s (or ms, us)"));
    }

    [Test]
    public void Stamps_in_bursts_return_to_the_sensor_s_own_times_and_keep_a_real_gap()
    {
        // 100 Hz with a fifth of a second lost, stamped whenever a host looks, which is every 15.6 ms.
        double[] sampled = [.. Enumerable.Range(0, 1000).Where(i => i is < 400 or >= 420).Select(i => i * 0.01)];

        Recording read = Read("Time (s)", sampled.Select(time => Math.Ceiling(time / 0.0156) * 0.0156));

        double[] errors = [.. read[Signal.Speed].TimeS.Zip(sampled, (found, truth) => Math.Abs(found - truth))];
        Assert.That(errors.Average(), Is.LessThan(0.001), "The stamps themselves are 8 ms late on average.");
        Assert.That(errors.Max(), Is.LessThan(0.0156));
    }

    [Test]
    public void An_uneven_but_honest_clock_is_left_alone()
    {
        double[] times = [.. Enumerable.Range(0, 600).Select(i => (i * 0.02) + (i / 10 * 3.0))];

        Assert.That(Read("Time (s)", times)[Signal.Speed].TimeS, Is.EqualTo(times));
    }

    [TestCase(new[] { 0.0, 1, 2, 3, 0, 1, 2, 3 }, new[] { 0.0, 1, 2, 3, 4, 5, 6, 7 }, "restarts 1 time")]
    [TestCase(new[] { 0.0, 1, 2, 0, 4, 5, 6, 7 }, new[] { 0.0, 1, 2, 3, 4, 5, 6, 7 }, "1 stamp out of order")]
    [TestCase(new[] { 0.0, 1, 2, 900, 4, 5, 6, 7 }, new[] { 0.0, 1, 2, 3, 4, 5, 6, 7 }, "1 stamp out of order")]
    [TestCase(new[] { 0.0, 0, 0, 0, 1, 1, 1, 1, 2, 2 }, new[] { 0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5 }, "7 repeated stamps")]
    [TestCase(new[] { 7.0, 4, 2, 1 }, new[] { 0.0, 1, 3, 6 }, "newest row comes first")]
    public void A_faulty_clock_is_mended_and_the_user_is_told(double[] stamps, double[] mended, string note)
    {
        Recording read = Read("Time (s)", stamps);

        Assert.That(read[Signal.Speed].TimeS, Is.EqualTo(mended));
        Assert.That(read.Notes, Has.One.Contains(note));
    }

    [TestCase(new[] { 5.0, 5, 5, 5 })]
    [TestCase(new[] { 3.0, 1, 4, 1.5, 9, 2, 6 })]
    public void Stamps_that_are_no_clock_are_not_used_and_cost_no_row(double[] stamps)
    {
        Recording read = Read("Time (s)", stamps);

        Assert.That((read.HasTime, read[Signal.Speed].Count), Is.EqualTo((false, stamps.Length)));
    }

    private static Recording Read(string name, IEnumerable<double> stamps) => Read(name, stamps.Select(stamp => $"{stamp:R}"));

    private static Recording Read(string name, IEnumerable<string> stamps) =>
        Imported.One($"{name};rpm\n{string.Concat(stamps.Select((stamp, i) => $"{stamp};{1000 + i}\n"))}");
}
