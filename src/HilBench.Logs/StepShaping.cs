using System.Text.Json;

namespace HilBench.Logs;

/// <summary>
/// How the bench slowed a unit's large steps to keep them within its limits. Each conductance is g in I = I₀ + g·V·u·(u − u₀), where
/// the throttle u₀ would hold the present speed. Zero means that the unit stayed within the limits by itself.
/// </summary>
/// <param name="RiseSiemens">For steps up.</param>
/// <param name="FallSiemens">For steps down.</param>
/// <param name="MaxCurrentA">The rig's <c>max_current</c> then.</param>
internal sealed record StepShaping(double RiseSiemens, double FallSiemens, double MaxCurrentA)
{
    private static readonly JsonSerializerOptions Options =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, RespectRequiredConstructorParameters = true };

    /// <summary>Null for text that is absent or damaged.</summary>
    public static StepShaping? Parse(string? json)
    {
        try
        {
            return json is null ? null : JsonSerializer.Deserialize<StepShaping>(json, Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>An ESC that limits its own current hides how it would surge, so what was found says nothing of a lower limit.</summary>
    public bool HoldsFor(double maxCurrentA) => maxCurrentA >= MaxCurrentA && RiseSiemens >= 0 && FallSiemens >= 0;

    public string ToJson() => JsonSerializer.Serialize(this, Options);
}
