using HilBench.Devices.BenchBoard;

namespace HilBench.Devices.Tests.BenchBoard;

public sealed class BoardClockTests
{
    // The last case is a USB adapter that holds bytes for up to 16 ms, and a slow loop.
    [TestCase(0.005, 5000, 1000)]
    [TestCase(-0.005, 5000, 1000)]
    [TestCase(0.0008, 1000, 1000)]
    [TestCase(-0.003, 20_000, 16_000)]
    public void The_boards_error_is_found_within_half_a_minute_and_its_samples_keep_their_spacing(double error, int pollMicros, int jitterMicros)
    {
        var clock = new BoardClock();

        List<(double Sent, long Stamped)> frames = Feed(clock, error, 30, pollMicros, jitterMicros);

        Assert.That(clock.Error, Is.EqualTo(error).Within(0.00025));
        double[] lags = [.. frames.TakeLast(1000).Select(frame => frame.Stamped - frame.Sent)];
        Assert.That(lags, Is.All.InRange(0, 6000));
        Assert.That(lags.Max() - lags.Min(), Is.LessThan(2500));
    }

    [Test]
    public void A_crystal_is_not_corrected_by_the_noise_of_measuring_it([Values(0, 0.00005, -0.00005)] double error)
    {
        var clock = new BoardClock();

        Feed(clock, error, 60, 5000, 1000);

        Assert.That(clock.Error, Is.Null);
    }

    [Test]
    public void A_host_that_stops_reading_for_a_while_does_not_spoil_the_figure([Values(3, 200)] int atS)
    {
        var clock = new BoardClock();
        List<double> figures = [];

        Feed(clock, 0.004, atS + 15, 5000, 1000, stall: (atS * 1e6, (atS + 1.8) * 1e6), after: () => figures.Add(clock.Error ?? 0.004));

        Assert.That(figures.Distinct(), Is.All.EqualTo(0.004).Within(0.001));
        Assert.That(clock.Error, Is.EqualTo(0.004).Within(0.0002));
    }

    [Test]
    public void Stalls_at_either_end_move_no_stamp_by_more_than_a_tick_and_invent_no_error([Values(0, 0.0003, 0.005, -0.005)] double error)
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var clock = new BoardClock();
            var random = new Random(seed);

            // A resonator's error must be measured first: unknown, it alone is a tick in a stall of 1 s.
            (double From, double To) stall = Math.Abs(error) > 0.001 ? (5e6, 5e6) : (1e5, 1e5);
            double read = 0, worstShift = 0, worstError = 0;
            for (uint stamp = 5000; stamp < 40e6; stamp += 5000)
            {
                double sent = 1234 + (stamp / (1 + error)), unstalled = Math.Ceiling((sent + 400 + random.Next(1000)) / 5000) * 5000;
                if (sent > stall.To && read <= unstalled)
                {
                    double from = unstalled + (1e6 * Math.Pow(random.NextDouble(), 3));
                    stall = (from, from + (1e6 * Math.Pow(random.NextDouble(), 2)));
                }

                // A far end makes up lost time at a finite pace: here from 2 to 100 times real time.
                double pace = seed % 2 == 0 ? 50 : 2500;
                read = Math.Max(read + (unstalled < read ? pace : 0), unstalled > stall.From ? Math.Max(unstalled, stall.To) : unstalled);
                clock.TryConvert(stamp, (long)read, out long time);

                // Without a stall, a stamp is up to a tick and a USB frame late.
                worstShift = Math.Max(worstShift, Math.Max(sent - time, time - sent - 6400));
                worstError = Math.Max(worstError, Math.Abs((clock.Error ?? error) - error));
            }

            Assert.That(worstShift, Is.LessThanOrEqualTo(5000), $"seed {seed}");
            Assert.That(worstError, Is.LessThanOrEqualTo(Math.Abs(error)), $"seed {seed}: worse than no correction");
        }
    }

    [Test]
    public void A_board_that_loses_time_is_followed_within_two_seconds_and_not_called_slow()
    {
        var clock = new BoardClock();
        long late = 0;

        for (uint stamp = 5000; stamp < 60e6; stamp += 5000)
        {
            long read = stamp + (stamp > 20e6 ? 60_000 : 0);
            clock.TryConvert(stamp, read, out long time);
            late = stamp > 22e6 ? Math.Max(late, read - time) : 0;
            Assert.That(clock.Error, Is.Null);
        }

        Assert.That(late, Is.Zero);
    }

    [TestCase(1_000_000u, 1_005_000u, true)]
    [TestCase(4_294_965_000u, 2704u, true)]
    [TestCase(1_000_000u, 5000u, false)]
    [TestCase(3_000_000_000u, 5000u, false)]
    public void A_wrap_is_told_from_a_restart(uint before, uint after, bool continuous)
    {
        var clock = new BoardClock();
        clock.TryConvert(before, 70_000, out _);

        Assert.That(clock.TryConvert(after, 75_000, out long time), Is.EqualTo(continuous));
        Assert.That(time, Is.EqualTo(75_000));
    }

    private static List<(double Sent, long Stamped)> Feed(
        BoardClock clock, double error, int seconds, int pollMicros, int jitterMicros,
        (double From, double To) stall = default, Action after = null)
    {
        var random = new Random(1);
        List<(double, long)> frames = [];
        double arrived = 0;
        for (uint stamp = 5000; stamp < seconds * 1e6; stamp += 5000)
        {
            double sent = 1234 + (stamp / (1 + error));
            arrived = Math.Max(arrived, sent + 400 + random.Next(jitterMicros));
            long polled = (long)Math.Ceiling((arrived > stall.From && arrived < stall.To ? stall.To : arrived) / pollMicros) * pollMicros;
            Assert.That(clock.TryConvert(stamp, polled, out long time));
            frames.Add((sent, time));
            after?.Invoke();
        }

        return frames;
    }
}
