using System.Collections.Concurrent;
using HilBench.Lab;
using HilBench.Verdicts.Runs;
using Serilog.Events;

namespace HilBench.Testing;

/// <summary>Watches a job, and may act at its turning points.</summary>
internal sealed class TestObserver : IJobObserver
{
    public ConcurrentQueue<string> Told { get; } = new();

    public int Armings => Told.Count(text => text.EndsWith(": armed", StringComparison.Ordinal));

    public CancellationToken Cancellation { get; init; }

    public Action<Stage>? BeforeStage { get; init; }

    /// <summary>Runs on the job's thread, where the fit is about to.</summary>
    public Action? AfterRun { get; init; }

    public T Show<T>(Stage stage, Func<Action<double>, T> work)
    {
        BeforeStage?.Invoke(stage);
        return work(_ => { });
    }

    public void Tell(LogEventLevel level, string text) => Told.Enqueue(text);

    public void Ended(RunSummary summary, RunFolder folder) => AfterRun?.Invoke();
}
