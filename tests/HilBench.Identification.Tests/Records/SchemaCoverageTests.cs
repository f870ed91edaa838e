using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;

namespace HilBench.Identification.Tests;

/// <summary>Some keys are written only for rare rigs, so the record's types are held against the schema, and not just a few records.</summary>
internal sealed class SchemaCoverageTests
{
    private static readonly JsonNode Schema = JsonNode.Parse(File.ReadAllText(Checkout.File("calibration/calibration.schema.json")));

    [Test]
    public void The_schema_lists_every_figure() =>
        Assert.That(Figure.All.Concat(Figure.Occasional).Select(figure => figure.Key).Where(key => Schema["properties"][key] is null), Is.Empty);

    [TestCase("Sources", "sources")]
    [TestCase("Conditions", "conditions")]
    [TestCase("Description", "description")]
    [TestCase("SpeedRange", "speed_range")]
    [TestCase("ThrustCurve", "thrust_curve")]
    [TestCase("ThrustCell", "thrust_cell")]
    [TestCase("PowerFit", "power_fit")]
    [TestCase("ThrottleMap", "throttle_map")]
    [TestCase("ThrottleThrust", "thrust_map")]
    [TestCase("ThrustPower", "thrust_power")]
    [TestCase("Braking", "braking")]
    [TestCase("StepShaping", "step_shaping")]
    [TestCase("ServoFit", "servo_fit")]
    [TestCase("MeasuredEnvelope", "measured_envelope")]
    [TestCase("PowerEnvelope", "power_envelope")]
    [TestCase("Profile", "profile")]
    [TestCase("SteadyPoints", "steady_points")]
    [TestCase("Vibration", "vibration")]
    [TestCase("Feedback", "feedback")]
    public void The_schema_lists_every_key_that_a_part_can_write(string property, string key)
    {
        Type type = typeof(CalibrationRecord).GetProperty(property, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).PropertyType;

        Assert.That(Unlisted(type, Schema["properties"][key], key, []), Is.Empty);
    }

    private static IEnumerable<string> Unlisted(Type type, JsonNode schema, string path, Type[] outer)
    {
        schema = (string)schema?["$ref"] is { } reference ? Schema["$defs"][reference.Split('/')[^1]] : schema;
        JsonTypeInfo info = RecordJson.Options.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);
        return info.Kind switch
        {
            _ when schema is null => [path],
            JsonTypeInfoKind.Enumerable => Unlisted(info.ElementType, schema["items"], path, outer),

            // A point's spread is a point again, of which only the means are filled in.
            JsonTypeInfoKind.Object when !outer.Contains(type) => info.Properties.Where(part => part.Get is not null)
                .SelectMany(part => Unlisted(part.PropertyType, schema["properties"]?[part.Name], $"{path}.{part.Name}", [.. outer, type])),
            _ => [],
        };
    }
}
