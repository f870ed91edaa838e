using System.Collections.Immutable;
using HilBench.Reports.Pages;
using Serilog.Events;

namespace HilBench.Dashboard.Control;

internal sealed record BenchEvent(DateTimeOffset At, string Text, Tone Tone);

/// <summary>The latest armings, trips, stops and warnings. Adding one never waits for a reader.</summary>
internal sealed class EventList(TimeProvider time, Action<string, Tone>? echo)
{
    private const int Kept = 12;

    private ImmutableList<BenchEvent> events = [];

    /// <summary>Newest first.</summary>
    public IReadOnlyList<BenchEvent> Latest => Volatile.Read(ref events);

    public void Add(LogEventLevel level, string text) =>
        Add(text, level switch { >= LogEventLevel.Error => Tone.Bad, LogEventLevel.Warning => Tone.Warning, _ => Tone.Plain });

    public void Add(string text, Tone tone = Tone.Plain)
    {
        var added = new BenchEvent(time.GetUtcNow(), text, tone);
        ImmutableInterlocked.Update(ref events, old => [added, .. old.Take(Kept - 1)]);
        echo?.Invoke(text, tone);
    }
}
