using System.Text.Json;
using HilBench.Files;
using HilBench.Logs.RunLogs;

namespace HilBench.Lab.Points;

/// <param name="Mean">In SI, without wild samples.</param>
/// <param name="Spread">The standard deviation of one sample.</param>
internal sealed record MeanAndSpread(double Mean, double Spread);

/// <summary>One unit's steady readings, taken in manual drive at the word of a person or a script.</summary>
/// <param name="Unit">Its name.</param>
/// <param name="TimeS">When the readings ended, on the run log's clock.</param>
/// <param name="Throttle">Of the ESC's whole range.</param>
/// <param name="Readings">By <see cref="Readout.Key"/>. What was not measured is absent.</param>
/// <param name="Note">Whatever was typed with it.</param>
internal sealed record HandPoint(string Unit, double TimeS, double Throttle, IReadOnlyDictionary<string, MeanAndSpread> Readings, string Note)
{
    /// <summary>The run log's information message that lists them, as JSON.</summary>
    public const string InfoKey = "hand_points";

    public const double WindowS = 2;

    private static readonly JsonSerializerOptions Stored = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static string ToJson(IReadOnlyList<HandPoint> points) => JsonSerializer.Serialize(points, Stored);

    /// <exception cref="InputException">The log's list is damaged.</exception>
    public static IReadOnlyList<HandPoint> In(RunLog log)
    {
        try
        {
            return JsonSerializer.Deserialize<HandPoint[]>(log.Info(InfoKey) ?? "[]", Stored) ?? [];
        }
        catch (JsonException error)
        {
            throw new InputException(InfoKey, "is damaged in this run log. Its samples can still be had with hilbench export --to csv.", error);
        }
    }
}
