using System.Text.Json.Nodes;
using HilBench.Identification;

namespace HilBench.Bench.Tests.Checks;

/// <summary>The baseline that the first release stored for the tidy virtual unit.</summary>
internal static class FirstRelease
{
    private static readonly string Stored = Checkout.File("tests/HilBench.Lab.Tests/Formats/v1/workspace/virtual-arm/baseline.json");

    public static CalibrationRecord Baseline() => CalibrationRecord.Load(Stored);

    public static CalibrationRecord Baseline(Action<JsonNode> edit)
    {
        JsonNode json = JsonNode.Parse(File.ReadAllText(Stored));
        edit(json);
        return RecordReader.Parse(json.ToJsonString(), "baseline.json");
    }
}
