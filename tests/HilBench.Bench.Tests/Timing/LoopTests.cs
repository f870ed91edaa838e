using HilBench.Bench.Loop;
using HilBench.Devices.Timing;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Timing;

public sealed class LoopTests
{
    [Test]
    public void A_late_tick_does_not_move_the_deadlines_after_it()
    {
        var clock = new SteppedClock();
        var metronome = new Metronome(clock, 5000);
        metronome.Restart();

        long[] starts = [.. new[] { 1000, 7000, 17_000, 1000, 0 }.Select(work =>
        {
            long start = metronome.Wait();
            clock.NowMicros += work;
            return start;
        })];

        Assert.That(starts, Is.EqualTo(new[] { 5000, 10_000, 17_000, 34_000, 35_000 }));
        Assert.That((metronome.Timing.Overruns, metronome.Timing.LatenessMaxS), Is.EqualTo((2, 0.014)));
    }

    [Test]
    public void A_run_reports_its_links_round_trip_and_damage()
    {
        using var rig = VirtualBench.Open(faults: "noisy-link=0");

        RunSummary summary = rig.Run(Script.Hold(0.5, 5)).Summary;

        Assert.That(summary.Trip, Is.Null);
        Assert.That(summary.Links[0].RoundTripMedianS, Is.InRange(0.004, 0.011));
        Assert.That(summary.Warnings, Has.One.Contains("frames were damaged"));
    }

    private sealed class SteppedClock : IClock
    {
        public long NowMicros { get; set; }

        public void Spin(long nanoseconds) => throw new NotSupportedException();

        public void SleepUntil(long deadlineMicros) => NowMicros = Math.Max(NowMicros, deadlineMicros);
    }
}
