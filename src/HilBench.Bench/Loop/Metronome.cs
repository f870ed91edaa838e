using HilBench.Devices.Timing;

namespace HilBench.Bench.Loop;

/// <summary>Keeps the loop on absolute deadlines, and measures how well. A missed tick is skipped, never made up in a burst.</summary>
internal sealed class Metronome(IClock clock, long periodMicros)
{
    private readonly Histogram lateness = new();
    private readonly Histogram work = new();
    private long deadline;
    private long wokeAt;
    private long overruns;

    public long LatenessMicros { get; private set; }

    public LoopTiming Timing => new(
        1e6 / periodMicros, lateness.Count, overruns, lateness.PercentileS(0.5) ?? 0, lateness.PercentileS(0.99) ?? 0,
        Micros.ToSeconds(lateness.MaxMicros), work.PercentileS(0.5) ?? 0, work.PercentileS(0.99) ?? 0);

    /// <summary>Starts the deadlines and the figures afresh.</summary>
    public void Restart()
    {
        lateness.Clear();
        work.Clear();
        (deadline, overruns) = (clock.NowMicros, 0);
    }

    /// <returns>The time at which the tick begins.</returns>
    public long Wait()
    {
        deadline += periodMicros;
        clock.SleepUntil(deadline);
        wokeAt = clock.NowMicros;
        LatenessMicros = wokeAt - deadline;
        lateness.Add(LatenessMicros);
        overruns += LatenessMicros / periodMicros;
        deadline += LatenessMicros / periodMicros * periodMicros;
        return wokeAt;
    }

    public void EndTick() => work.Add(clock.NowMicros - wokeAt);
}
