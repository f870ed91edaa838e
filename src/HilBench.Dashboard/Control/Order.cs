using HilBench.Dashboard.Telemetry;
using HilBench.Reports.Pages;

namespace HilBench.Dashboard.Control;

/// <summary>How an order ended.</summary>
/// <param name="Text">In a sentence.</param>
/// <param name="Tone">Whether that is good news.</param>
/// <param name="Report">The route of its report, if it wrote one.</param>
internal sealed record Outcome(string Text, Tone Tone, string? Report = null);

/// <summary>Work for the thread that owns the bench. There is one at a time.</summary>
/// <param name="name">The job's name, as in run logs.</param>
/// <param name="label">What it is doing, as a person reads it.</param>
/// <param name="work">Runs on the bench's thread.</param>
internal sealed class Order(string name, string label, Func<Order, Outcome?> work)
{
    private static int count;
    private readonly TaskCompletionSource done = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private double progress;

    public int Id { get; } = Interlocked.Increment(ref count);

    public string Name => name;

    public string Label { get; set; } = label;

    /// <summary>The share done, 0 to 1.</summary>
    public double Progress { get => Volatile.Read(ref progress); set => Volatile.Write(ref progress, value); }

    /// <summary>Cancelled by any stop since the order was asked for.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>A person confirmed it as a job of the session, which ends with it.</summary>
    public bool IsConfirmed { get; set; }

    public ManualDrive? Manual { get; init; }

    public FlightSamples? Flight { get; init; }

    /// <summary>Completes once the bench is free again.</summary>
    public Task Done => done.Task;

    public Outcome? Execute() => work(this);

    public void Complete() => done.SetResult();
}
