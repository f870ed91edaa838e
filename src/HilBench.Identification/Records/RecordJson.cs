using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using HilBench.Allocation;

namespace HilBench.Identification;

/// <summary>The record's stored form, which calibration/calibration.schema.json describes. Keys may be added, and never changed.</summary>
internal static class RecordJson
{
    public const int FormatVersion = 1;
    public const string CheckVerdictKey = "check_verdict";
    public const string AcceptedKey = "accepted";
    public const string DescriptionKey = "description";
    public const string PowerFitKey = "power_fit";
    public const string ThrottleMapKey = "throttle_map";
    public const string MeasuredEnvelopeKey = "measured_envelope";
    public const string PowerEnvelopeKey = "power_envelope";
    public const string LimitCurvesKey = "limit_curves";

    public static JsonSerializerOptions Options { get; } = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        Converters = { new EstimateConverter(), new FiniteConverter() },
    };

    public static JsonObject Write(CalibrationRecord record)
    {
        var json = new JsonObject
        {
            ["format_version"] = FormatVersion,
            ["tool_version"] = record.ToolVersion,
            ["unit_name"] = record.UnitName,
            ["virtual"] = record.IsVirtual,
            ["stopped"] = record.WasStopped,
            ["recorded_at"] = Node(record.RecordedAt),
            ["sources"] = Node(record.Sources),
            ["conditions"] = Node(record.Conditions),
        };
        if (record.CheckVerdict is { } verdict)
        {
            json[CheckVerdictKey] = verdict;
        }

        if (record.IsAccepted)
        {
            json[AcceptedKey] = true;
        }

        if (record.Description.Fields.Any())
        {
            json[DescriptionKey] = Node(record.Description);
        }

        foreach (Figure figure in Figure.All.Concat(Figure.Occasional.Where(record.Figures.ContainsKey)))
        {
            json[figure.Key] = record[figure] is { } estimate
                ? new JsonObject
                {
                    ["value"] = estimate.Value,
                    ["unit"] = figure.Unit,
                    ["ci95"] = new JsonArray(estimate.Low, estimate.High),
                }
                : null;
        }

        json["speed_range"] = Node(record.SpeedRange);
        json["hover_speed_rad_s"] = record.HoverSpeedRadPerS;
        json["thrust_curve"] = Node(record.ThrustCurve);
        json["drag_curve"] = Node(record.DragCurve);
        json["thrust_cell"] = Node(record.ThrustCell);
        json["torque_cell"] = Node(record.TorqueCell);
        json[PowerFitKey] = Node(record.PowerFit);
        json[ThrottleMapKey] = Node(record.ThrottleMap);
        if (record.ThrottleThrust is not null || record.ThrustPower is not null)
        {
            json[ThrottleThrust.Key] = Node(record.ThrottleThrust);
            json[ThrustPower.Key] = Node(record.ThrustPower);
        }

        json["braking"] = Node(record.Braking);
        json["step_shaping"] = Node(record.StepShaping);
        json["servo_fit"] = Node(record.ServoFit);
        json[MeasuredEnvelopeKey] = Node(record.MeasuredEnvelope);
        json[PowerEnvelopeKey] = Node(record.PowerEnvelope);
        json[LimitCurvesKey] = Node(record.LimitCurves is { } curves ? StoredCurves.Of(curves) : null);
        json[Profile.Key] = Node(record.Profile);
        json[PerformancePoint.Key] = Node(record.SteadyPoints);
        json[PerformancePoint.FoundKey] = record.SteadyPointsFound;
        if (record.Vibration is { } vibration)
        {
            json[Vibration.Key] = Node(vibration);
        }

        if (record.Feedback is { } feedback)
        {
            json[FeedbackFit.Key] = Node(feedback);
        }

        json["not_identified"] = Node(record.NotIdentified);
        json["warnings"] = Node(record.Warnings);
        return json;
    }

    private static JsonNode? Node<T>(T value) => JsonSerializer.SerializeToNode(value, Options);

    /// <summary>The points that define the curves. The nine coefficients follow from them, and are stored for other programs.</summary>
    internal sealed record StoredCurves(
        double MinSpeedRadS, double LowSpeedRadS, double EquilibriumSpeedRadS, double HighSpeedRadS, double MaxSpeedRadS,
        double UpperAtMinSpeed, double UpperAtHighSpeed, double LowerAtLowSpeed, double LowerAtMaxSpeed, IReadOnlyList<double> Coefficients)
    {
        public static StoredCurves Of(LimitCurves curves) => new(
            curves.MinSpeed, curves.LowSpeed, curves.EquilibriumSpeed, curves.HighSpeed, curves.MaxSpeed,
            curves.Upper(curves.MinSpeed), curves.Upper(curves.HighSpeed), curves.Lower(curves.LowSpeed), curves.Lower(curves.MaxSpeed),
            curves.Coefficients);

        public LimitCurves ToCurves() => new(
            MinSpeedRadS, LowSpeedRadS, EquilibriumSpeedRadS, HighSpeedRadS, MaxSpeedRadS,
            UpperAtMinSpeed, UpperAtHighSpeed, LowerAtLowSpeed, LowerAtMaxSpeed);
    }

    private sealed record StoredEstimate(double Value, double[] Ci95);

    private sealed class EstimateConverter : JsonConverter<Estimate>
    {
        public override Estimate Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<StoredEstimate>(ref reader, options) is { Ci95: [double low, double high] } stored
                ? low <= stored.Value && stored.Value <= high
                    ? new Estimate(stored.Value, low, high)
                    : throw new ArgumentException("The value must lie within its ci95.")
                : throw new ArgumentException("Its ci95 must hold two numbers.");

        public override void Write(Utf8JsonWriter writer, Estimate value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, new StoredEstimate(value.Value, [value.Low, value.High]), options);
    }

    // A number such as 1e999 would otherwise be read as infinity.
    private sealed class FiniteConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble() is var number && double.IsFinite(number) ? number : throw new ArgumentException("Numbers must be finite.");

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) => writer.WriteNumberValue(value);
    }
}
