using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace HilBench.Identification.Tests;

/// <summary>The published schema, tightened so that a key which it does not describe is a fault too.</summary>
internal static class RecordSchema
{
    private static readonly JsonSchema Closed =
        JsonSchema.FromText(Close(JsonNode.Parse(File.ReadAllText(Checkout.File("calibration/calibration.schema.json")))).ToJsonString());

    public static IEnumerable<string> Faults(string json)
    {
        using var document = JsonDocument.Parse(json);
        return Closed.Evaluate(document.RootElement).IsValid
            ? []
            : [.. Closed.Evaluate(document.RootElement, new EvaluationOptions { OutputFormat = OutputFormat.List }).Details
                .SelectMany(detail => (detail.Errors ?? []).Select(error => $"{detail.InstanceLocation}: {error.Value}"))
                .Append("The record is invalid.")];
    }

    private static JsonNode Close(JsonNode node)
    {
        if (node is JsonObject schema)
        {
            foreach ((_, JsonNode child) in schema)
            {
                Close(child);
            }

            if (schema.ContainsKey("required"))
            {
                schema["additionalProperties"] = false;
            }
        }

        return node;
    }
}
