using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using HilBench.Logs.RunLogs;

namespace HilBench.Verdicts.Runs;

/// <summary>How well the loop kept time. Lateness is how long after its deadline a tick began; an overrun is a tick that was missed.</summary>
internal sealed record LoopTiming(
    double RateHz, long Ticks, long Overruns, double LatenessMedianS, double LatenessP99S, double LatenessMaxS, double WorkMedianS, double WorkP99S);

/// <summary>How one device's link did. The round trip is the delay from a command to the feedback that acknowledges it.</summary>
internal sealed record LinkSummary(
    string Device, string Identity, long GoodFrames, long DamagedFrames, long LostFrames, double? RoundTripMedianS, double? RoundTripP99S);

/// <summary>What one unit took from its supply over a run, less what braking gave back.</summary>
internal sealed record Consumption(string UnitName, double ChargeMah, double EnergyWh)
{
    /// <summary>The current was a DShot ESC's own, in whole amperes.</summary>
    public bool IsCoarse { get; init; }

    public override string ToString() => FormattableString.Invariant($"{UnitName} drew {ChargeMah:0.0} mAh and {EnergyWh:0.00} Wh")
        + (IsCoarse ? ", by its ESC's coarse current, which is rough and misses short peaks." : ".");
}

/// <summary>How a run ended. It is the last entry of the run log.</summary>
/// <param name="Trip">Null if the run went to its end.</param>
/// <param name="StopConfirmed">Every rotor was seen to slow after the stop.</param>
/// <param name="Timing">Of the ticks that were armed.</param>
/// <param name="Links">One for each device.</param>
/// <param name="Warnings">What looked wrong without stopping the run.</param>
internal sealed record RunSummary(Trip? Trip, bool StopConfirmed, LoopTiming Timing, IReadOnlyList<LinkSummary> Links, IReadOnlyList<string> Warnings)
{
    public const string StopUnconfirmed = "stop unconfirmed: a rotor was not seen to slow down. Cut the power before you go near the rig.";

    private const double MaxOverrunShare = 0.01;
    private const double MaxLatenessS = 0.025;
    private const double MaxRoundTripS = 0.05;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>What the bench did that a person should know, and that is no fault.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>One for each unit that was driven.</summary>
    public IReadOnlyList<Consumption> Consumption { get; init; } = [];

    /// <summary>One for each DShot ESC. Its frames are its replies.</summary>
    public IReadOnlyList<LinkSummary> Escs { get; init; } = [];

    /// <summary>It ended in a trip, or in a stop that was not seen.</summary>
    [JsonIgnore]
    public bool Stopped => Trip is not null || !StopConfirmed;

    /// <summary>Why the timing was too poor to trust a flight, or null if it was good enough.</summary>
    public string? TimingProblem =>
        Timing.Overruns > MaxOverrunShare * Timing.Ticks ? $"{Timing.Overruns} of {Timing.Ticks + Timing.Overruns} ticks were missed"
        : Timing.LatenessMaxS > MaxLatenessS ? $"one tick was {Timing.LatenessMaxS * 1000:F0} ms late"
        : Links.FirstOrDefault(
            link => link.RoundTripP99S > MaxRoundTripS) is { } slow ? $"{slow.Device} took {slow.RoundTripP99S * 1000:F0} ms to answer"
        : null;

    /// <summary>Null for a log that was cut short, or that no rig took part in.</summary>
    public static RunSummary? Of(RunLog log)
    {
        try
        {
            return log.Info(InfoKeys.Summary) is { } json ? JsonSerializer.Deserialize<RunSummary>(json, Options) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public JsonNode ToJson() => JsonSerializer.SerializeToNode(this, Options) ?? new JsonObject();
}
