namespace HilBench.Bench.Loop;

/// <summary>One run, from arming to a confirmed stop.</summary>
/// <param name="Activity">What to do while armed.</param>
/// <param name="Log">Takes the run log, and is closed at the end.</param>
internal sealed record RunRequest(IActivity Activity, Stream Log)
{
    /// <summary>More entries for the log's header, such as the job's name.</summary>
    public IReadOnlyDictionary<string, string> Info { get; init; } = new Dictionary<string, string>();

    /// <summary>The density of the air that was given for this run.</summary>
    public double? TodaysAirKgM3 { get; init; }

    /// <summary>Told of arming, trips and the stop, off the loop's thread.</summary>
    public Serilog.ILogger Events { get; init; } = Serilog.Core.Logger.None;

    /// <summary>Stops the motors in the next tick.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told the share done, in each tick. It must not block.</summary>
    public Action<double>? Progress { get; init; }
}
