using System.Text.Json;
using HilBench.Allocation;
using HilBench.Files;
using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Reads a stored record. Unknown keys are passed over and absent ones are null, so that releases can add keys.</summary>
internal sealed class RecordReader(string path, JsonElement root)
{
    private const string Mend = "Restore the file, or make it again with `hilbench fit`.";

    public static CalibrationRecord Parse(string text, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            return new RecordReader(path, document.RootElement).Record();
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"{path}:{error.LineNumber + 1}", "is not valid JSON. Name the calibration.json that `calibrate` or `fit` wrote.", error);
        }
    }

    private CalibrationRecord Record()
    {
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty(Figure.ThrustCoefficient.Key, out _)
            || Part<int?>("format_version") is not (int version and >= 1))
        {
            throw new InputException(path, "is not a calibration record. Name the calibration.json that `calibrate` or `fit` wrote.");
        }

        if (version > RecordJson.FormatVersion)
        {
            throw new InputException(path,
                $"has format version {version}, and this release reads up to {RecordJson.FormatVersion}. Update HilBench.");
        }

        return new CalibrationRecord
        {
            ToolVersion = Part<string>("tool_version") ?? "unknown",
            UnitName = Part<string>("unit_name") ?? throw new InputException(path, $"has no \"unit_name\". {Mend}"),
            IsVirtual = Part<bool?>("virtual"),
            WasStopped = Part<bool?>("stopped") ?? false,
            CheckVerdict = Part<string>(RecordJson.CheckVerdictKey),
            IsAccepted = Part<bool?>(RecordJson.AcceptedKey) ?? false,
            Place = path,
            RecordedAt = Part<DateTimeOffset?>("recorded_at"),
            Sources = Part<LogSource[]>("sources", NoneNull) ?? [],
            Conditions = Part<Conditions>("conditions", given => given is not ({ DiameterM: <= 0 } or { AirDensityKgM3: <= 0 })) ?? new(),
            Figures = Figures(),
            SpeedRange = Part<SpeedRange>("speed_range", range => range.MinRadS > 0 && range.MaxRadS >= range.MinRadS),
            HoverSpeedRadPerS = Part<double?>("hover_speed_rad_s", speed => speed > 0),
            ThrustCurve = Part<CoefficientCurve>("thrust_curve"),
            DragCurve = Part<CoefficientCurve>("drag_curve"),
            ThrustCell = Part<CellFit>("thrust_cell", cell => cell.Sign is 1 or -1),
            TorqueCell = Part<CellFit>("torque_cell", cell => cell.Sign is 1 or -1),
            PowerFit = Part<PowerFit>(RecordJson.PowerFitKey, fit =>
                NoneNull(fit.EfficiencyBySpeed) && fit.LossModel is { IdleW: >= 0, Linear: >= 0, Cubic: >= 0, Quartic: >= 0 }),
            ThrottleMap = Part<ThrottleMap>(RecordJson.ThrottleMapKey),
            ThrottleThrust = Part<ThrottleThrust>(ThrottleThrust.Key),
            ThrustPower = Part<ThrustPower>(ThrustPower.Key, law => law is { PowerAtOneNewtonW: > 0, Exponent: > 0 }),
            Braking = Part<Braking>("braking"),
            StepShaping = Part<StepShaping>("step_shaping", shaping => shaping is { RiseSiemens: >= 0, FallSiemens: >= 0, MaxCurrentA: > 0 }),
            ServoFit = Part<ServoFit>("servo_fit"),
            Feedback = Part<FeedbackFit>(FeedbackFit.Key, feedback => feedback.IsSound()),
            MeasuredEnvelope = Part<MeasuredEnvelope>(RecordJson.MeasuredEnvelopeKey),
            PowerEnvelope = Part<PowerEnvelope>(RecordJson.PowerEnvelopeKey, stored => stored.ToEnvelope() is not null),
            LimitCurves = Part<RecordJson.StoredCurves>(RecordJson.LimitCurvesKey, stored => stored.ToCurves() is LimitCurves)?.ToCurves(),
            Profile = Part<Profile>(Profile.Key, profile => profile.IsSound()),
            SteadyPoints = Part<PerformancePoint[]>(
                PerformancePoint.Key, points => points.Length <= PerformancePoint.MaxStored && points.All(point => point?.IsSound() == true)),
            SteadyPointsFound = Part<int?>(PerformancePoint.FoundKey, count => count > 0),
            Description = Part<UnitDescription>(RecordJson.DescriptionKey) ?? UnitDescription.None,
            Vibration = Part<Vibration>(Vibration.Key, vibration => vibration.IsSound()),
            NotIdentified = Part<Dictionary<string, string>>("not_identified", reasons => NoneNull(reasons.Values)) ?? [],
            Warnings = Part<string[]>("warnings", NoneNull) ?? [],
        };
    }

    private static bool NoneNull(IEnumerable<object?> items) => items.All(item => item is not null);

    private static bool InRange(Figure figure, double value) =>
        figure == Figure.MinCurrent || figure == Figure.MaxCurrent || value > 0
        || (value == 0 && (figure == Figure.DeadTime || figure == Figure.ServoDeadTime || figure == Figure.ServoBacklash
            || figure == Figure.StartDelay || figure == Figure.ThrustDeadTime || figure == Figure.NeutralThrottle
            || figure == Figure.SupplyResistance || figure == Figure.EscStartThrottle || figure == Figure.SpeedFloor));

    private Dictionary<Figure, Estimate> Figures()
    {
        var figures = new Dictionary<Figure, Estimate>();
        foreach (Figure figure in Figure.All.Concat(Figure.Occasional))
        {
            if (Part<Estimate>(figure.Key, stored => InRange(figure, stored.Value)) is not { } estimate)
            {
                continue;
            }

            if (root.GetProperty(figure.Key).TryGetProperty("unit", out JsonElement unit) && unit.ToString() != figure.Unit)
            {
                throw new InputException(path, $"\"{figure.Key}\" must be in the unit \"{figure.Unit}\". {Mend}");
            }

            figures[figure] = estimate;
        }

        return figures;
    }

    private T? Part<T>(string key, Func<T, bool>? isSound = null)
    {
        try
        {
            T? part = root.TryGetProperty(key, out JsonElement element) ? element.Deserialize<T>(RecordJson.Options) : default;
            return part is null || isSound is null || isSound(part) ? part : throw new ArgumentException("A value is out of its range.");
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            string cause = error is ArgumentException ? error.Message : "A key is missing from it, or has the wrong type.";
            throw new InputException(path, $"\"{key}\" is damaged. {cause} {Mend}", error);
        }
    }
}
