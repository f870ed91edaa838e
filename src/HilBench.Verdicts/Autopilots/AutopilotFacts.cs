using System.Text.Json;
using System.Text.Json.Serialization;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Verdicts.Autopilots;

/// <summary>How the autopilot answered, from its arming on.</summary>
/// <param name="RateHz">Of the physics.</param>
/// <param name="Steps">How many were flown.</param>
/// <param name="Late">Those in which the answer had not come, so that the last command was held.</param>
/// <param name="LongestHoldS">The longest time without an answer.</param>
internal sealed record AnswerTiming(double RateHz, long Steps, long Late, double LongestHoldS);

/// <summary>The delay that the bench put between the autopilot and the rig's arms. The devices' own comes on top.</summary>
/// <param name="InRealTime">Otherwise the times are those of the virtual clock.</param>
/// <param name="CommandMeanS">From a packet to the tick that commanded the devices with it, or with a newer one.</param>
/// <param name="CommandMaxS">The longest such wait.</param>
/// <param name="ReadingMeanS">From the arrival of a speed reading to the physics steps that used it.</param>
internal sealed record BenchDelay(bool InRealTime, double CommandMeanS, double CommandMaxS, double ReadingMeanS);

/// <summary>What a flight under an autopilot writes into its log at the end. The properties, in snake case, are JSON keys.</summary>
/// <param name="Autopilot">ArduPilot or PX4.</param>
/// <param name="Airframe">Its name.</param>
/// <param name="Unattended">HilBench flew it.</param>
/// <param name="MinThrottle">The lowest in flight, by the exported parameters.</param>
/// <param name="MaxThrottle">The highest, likewise.</param>
internal sealed record AutopilotFacts(string Autopilot, string Airframe, bool Unattended, double MinThrottle, double MaxThrottle)
{
    public const string Key = "autopilot_flight";

    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>It took off, landed and disarmed.</summary>
    public bool Completed { get; init; }

    /// <summary>Why the simulated flight failed, as a clause.</summary>
    public string? Divergence { get; init; }

    /// <summary>The autopilot's silence or fault, or the operator's stop. With a rig, the run's summary has it too.</summary>
    public Trip? Stop { get; init; }

    /// <summary>Null if it never armed.</summary>
    public AnswerTiming? Answers { get; init; }

    /// <summary>Null where no rig took part.</summary>
    public BenchDelay? BenchDelay { get; init; }

    public IReadOnlyList<ArmInLoop> ArmsInLoop { get; init; } = [];

    /// <summary>What was broken on purpose, with its time from the arming.</summary>
    public IReadOnlyList<string> Failures { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null where the log was cut before its end.</summary>
    public static AutopilotFacts? Of(RunLog log)
    {
        try
        {
            return log.Info(Key) is { } json ? JsonSerializer.Deserialize<AutopilotFacts>(json, Json) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void WriteTo(RunLogWriter log) => log.Info(Key, JsonSerializer.Serialize(this, Json));
}
