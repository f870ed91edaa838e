using System.Globalization;
using System.Text.Json.Nodes;
using CsCheck;
using HilBench.Files;

namespace HilBench.Identification.Tests;

internal sealed class RecordTests
{
    private static readonly string Version1 = Checkout.File("tests/HilBench.Identification.Tests/Formats/v1/calibration.json");
    private static readonly string[] Oddities = ["null", "-1", "0", "\"x\"", "[]", "{}", "true", "1e300"];

    [Test]
    public void A_record_of_version_1_opens_whole()
    {
        JsonObject stored = Stored(), read = CalibrationRecord.Load(Version1).ToJson();

        // The coefficients are worked out again, so they may differ in the last digit.
        static double[] Take(JsonObject json) => [.. json["limit_curves"]["coefficients"].AsArray().Select(number => (double)number)];
        Assert.That(Take(read), Is.EqualTo(Take(stored)).Within(1e-8).Percent);
        stored["limit_curves"] = read["limit_curves"].DeepClone();
        Assert.That(stored.Where(part => part.Value is null
            || !JsonNode.DeepEquals(part.Value, JsonNode.Parse(read[part.Key].ToJsonString()))), Is.Empty);
    }

    [Test]
    public void A_lab_can_read_the_main_figures()
    {
        CalibrationRecord record = CalibrationRecord.Load(Version1);

        Assert.That((record.UnitName, record.IsVirtual), Is.EqualTo(("virtual-arm", true)));
        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(2.14e-5).Within(1).Percent);
        Assert.That(record.ThrustCoefficient.Value, Is.InRange(record.ThrustCoefficient.Low, record.ThrustCoefficient.High));
        Assert.That(record.LimitCurvesFor(600).Curves.EquilibriumSpeed, Is.EqualTo(600));
    }

    [Test]
    public void The_examples_pass_the_schema_and_open()
    {
        string[] examples = Directory.GetFiles(Checkout.File("calibration/examples"), "*.json");

        Assert.That(examples, Is.Not.Empty);
        Assert.That(examples.SelectMany(path => RecordSchema.Faults(File.ReadAllText(path))), Is.Empty);
        Assert.That(examples.Select(path => CalibrationRecord.Load(path).IsVirtual), Is.All.True);
    }

    [TestCase("inertia", """{ "value": 1, "unit": "g cm²", "ci95": [0.5, 2] }""")]
    [TestCase("inertia", """{ "value": 1, "unit": "kg m²", "ci95": [0.5] }""")]
    [TestCase("speed_range", """{ "min_rad_s": 100 }""")]
    [TestCase("warnings", "[null]")]
    public void The_schema_and_the_reader_both_refuse_a_wrong_part(string key, string json)
    {
        Assert.That(RecordSchema.Faults(Edited(key, json)), Is.Not.Empty);
        Assert.That(Refusal(Edited(key, json)), Does.Contain($"\"{key}\""));
    }

    [TestCase("format_version", "2", "Update HilBench")]
    [TestCase("format_version", "null", "not a calibration record")]
    [TestCase("thrust_coefficient", """{ "value": -1, "ci95": [-2, 0] }""", "out of its range")]
    [TestCase("thrust_coefficient", """{ "value": 3, "ci95": [1, 2] }""", "within its ci95")]
    [TestCase("thrust_coefficient", """{ "value": 1e999, "ci95": [1, 1e999] }""", "finite")]
    [TestCase("throttle_map", """{ "reference_voltage_v": 12, "throttles": [0.5, 0.2], "speeds_rad_s": [0, 100] }""", "rise")]
    public void A_damaged_record_is_refused_in_one_line(string key, string json, string cause) =>
        Assert.That(Refusal(Edited(key, json)), Does.Contain("record.json").And.Contain(cause).And.Not.Contain("\n"));

    [TestCase("", "not valid JSON")]
    [TestCase("{\n\"unit_name\": ", "record.json:2")]
    [TestCase("[1]", "not a calibration record")]
    [TestCase("""{ "format_version": 1, "verdict": "pass" }""", "not a calibration record")]
    public void Another_kind_of_file_is_refused(string text, string cause) => Assert.That(Refusal(text), Does.Contain(cause));

    [Test]
    public void Keys_from_a_later_release_are_passed_over() => Assert.That(Refusal(Edited("colour", """{ "hue": 3 }""")), Is.Null);

    [Test]
    public void Any_one_changed_value_opens_or_is_refused() =>
        Gen.Select(Gen.Int[0, 100_000], Gen.Int[0, Oddities.Length - 1].Select(i => Oddities[i])).Check(drawn =>
        {
            static IEnumerable<JsonNode> Below(JsonNode node) =>
                (node is JsonObject parts ? parts.Select(part => part.Value) : node as JsonArray ?? []).Where(child => child is not null)
                    .SelectMany(child => Below(child).Append(child));
            JsonObject json = Stored();
            JsonNode[] nodes = [.. Below(json)];
            nodes[drawn.Item1 % nodes.Length].ReplaceWith(JsonNode.Parse(drawn.Item2));

            Assert.That(() => Refusal(json.ToJsonString()), Throws.Nothing);
        }, cases: 400);

    [Test]
    public void The_locale_changes_nothing_in_a_record()
    {
        static string Json() => new Stand { Efficiency = 1.25, Ohms = 0.02 }.Record()
            .With(Logs.Signal.Thrust, (time, newtons) => newtons + (0.02 * time)).Fit().ToJson().ToJsonString();
        string plain = Json();
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        try
        {
            Assert.That(Json(), Is.EqualTo(plain).And.Contain("drifted by 0.5"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static JsonObject Stored() => JsonNode.Parse(File.ReadAllText(Version1)).AsObject();

    private static string Edited(string key, string json)
    {
        JsonObject record = Stored();
        record[key] = JsonNode.Parse(json);
        return record.ToJsonString();
    }

    /// <summary>Null if the text opens as a record that can be used and stored again.</summary>
    private static string Refusal(string text)
    {
        using var folder = new ScratchFolder();
        try
        {
            CalibrationRecord record = CalibrationRecord.Load(folder.Write("record.json", text));
            record.LimitCurvesFor(600);
            record.Save(folder.File("again.json"));
            return null;
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }
}
