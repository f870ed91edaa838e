using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using HilBench.Files;

namespace HilBench.Verdicts.Checks;

/// <summary>The stored form of a check. Unknown keys are passed over and absent ones take their defaults, so that releases can add keys.</summary>
internal static class CheckJson
{
    public const int FormatVersion = 1;
    public const string FileName = "check.json";

    public static JsonSerializerOptions Options { get; } = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static JsonNode ToJson(this CheckOutcome outcome) => JsonSerializer.SerializeToNode(outcome, Options) ?? new JsonObject();

    public static void Save(this CheckOutcome outcome, string path) =>
        OutputFile.WriteText(path, JsonSerializer.Serialize(outcome, Options) + "\n");

    /// <exception cref="InputException">The file is missing, damaged, or from a later release.</exception>
    public static CheckOutcome Load(string path)
    {
        const string Damaged = "is damaged, or is no record of a check. Restore it, or read the run with hilbench report.";
        string text = InputFile.ReadText(path, maxBytes: 4 << 20);
        try
        {
            int version = JsonSerializer.Deserialize<Versioned>(text, Options)?.FormatVersion ?? 0;
            if (version > FormatVersion)
            {
                throw new InputException(path, $"has format version {version}, and this release reads up to {FormatVersion}. Update HilBench.");
            }

            return JsonSerializer.Deserialize<CheckOutcome>(text, Options) is { } outcome && IsWhole(outcome)
                ? outcome
                : throw new InputException(path, Damaged);
        }
        catch (JsonException error)
        {
            throw new InputException(path, Damaged, error);
        }
    }

    // The serializer refuses a null property, but lets one into a list.
    private static bool IsWhole(CheckOutcome outcome)
    {
        static bool Full(params IEnumerable<object?>[] lists) => lists.All(list => list.All(item => item is not null));
        return outcome.Units.Count > 0
            && Full(outcome.Units, outcome.Measurements, outcome.LikelyCauses, outcome.DiffersFromSiblings, outcome.Mission?.Trajectories ?? [])
            && Full([.. outcome.Units.SelectMany(unit => new[] { unit.Notes, unit.Warnings }), outcome.Mission?.Warnings ?? []])
            && Full(outcome.Mission?.Ranking ?? [], outcome.Mission?.Conditions ?? [])
            && (outcome.UnitName is null || outcome.Units.Any(unit => unit.Name == outcome.UnitName));
    }

    private sealed record Versioned(int FormatVersion);
}
