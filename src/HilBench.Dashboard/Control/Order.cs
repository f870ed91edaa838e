using HilBench.Dashboard.Telemetry;
using HilBench.Identification;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Runs;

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

    /// <summary>The script whose job it is. Null for a page's.</summary>
    public Page? Script { get; set; }

    /// <summary>Since that script last polled.</summary>
    public IdleTimer? SinceScript { get; set; }

    /// <summary>This and the next two are final once it is <see cref="Done"/>.</summary>
    public Outcome? Outcome { get; set; }

    /// <summary>What was latched when it ended.</summary>
    public Trip? Trip { get; set; }

    /// <summary>What it fitted.</summary>
    public IReadOnlyList<CalibrationRecord> Records { get; set; } = [];

    /// <summary>Completes once the bench is free again.</summary>
    public Task Done => done.Task;

    public Outcome? Execute() => work(this);

    public void Complete() => done.SetResult();
}
