using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace HilBench.Verdicts.Flights;

/// <summary>Where the tilt of a rig's arm came from in a flight. JSON holds these names in lower case.</summary>
internal enum TiltSource
{
    Measured,

    /// <summary>The rig's servo moved, and nothing measured it.</summary>
    Estimated,

    /// <summary>The rig has no servo, so the airframe's model of one stood in.</summary>
    Modelled,

    /// <summary>The airframe's rotor does not tilt.</summary>
    Fixed,
}

/// <summary>What a flight cost one arm of the rig, as measured while the airframe flew.</summary>
/// <param name="MeanCurrentA">Without the sensor's zero.</param>
/// <param name="PeakCurrentA">Of the median of three samples.</param>
/// <param name="CurrentLimitA">The rig file's.</param>
/// <param name="LowestVoltageV">Of the median of three samples.</param>
/// <param name="ChargeMah">Less what braking gave back.</param>
/// <param name="EnergyWh">Likewise.</param>
/// <param name="FullThrottleS">Time at the rig's highest throttle, or at that where the ESC saturates.</param>
/// <param name="HeldBackS">Time in which the throttle was slowed, to keep to the rig's current, voltage, rise time or fall time.</param>
internal sealed record ArmCost(
    double MeanCurrentA, double PeakCurrentA, double CurrentLimitA, double LowestVoltageV,
    double ChargeMah, double EnergyWh, double FullThrottleS, double HeldBackS);

/// <summary>An entry of a flight's <c>arms_in_loop</c>. The properties' names, in snake case, are JSON keys.</summary>
/// <param name="Unit">The unit's name.</param>
/// <param name="AirframeArm">The arm that it stood for.</param>
internal sealed record ArmInLoop(string Unit, int AirframeArm)
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        RespectNullableAnnotations = true,
    };

    /// <summary>Null for a flight that never began, or that had no governor.</summary>
    [JsonPropertyName("governed_time_constant_s")]
    public double? LagS { get; init; }

    public TiltSource Tilt { get; init; }

    /// <summary>The first release's logs have only this of <see cref="Tilt"/>.</summary>
    public bool TiltEstimated
    {
        get => Tilt == TiltSource.Estimated;
        init => Tilt = value ? TiltSource.Estimated : Tilt;
    }

    /// <summary>Null in the first release's logs, whose forces all came from the speed.</summary>
    public ForceSummary? Force { get; init; }

    /// <summary>Null in those logs too, and for a flight that never began.</summary>
    public ArmCost? Cost { get; init; }

    [JsonIgnore]
    public string ThrustText => Source(Force?.Thrust, Force?.HasThrustCell);

    [JsonIgnore]
    public string TorqueText => Source(Force?.Torque, Force?.HasTorqueCell);

    /// <summary>Null for an entry that is damaged.</summary>
    public static ArmInLoop? Of(JsonNode? json)
    {
        try
        {
            return json?.Deserialize<ArmInLoop>(Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public JsonNode? ToJson() => JsonSerializer.SerializeToNode(this, Options);

    private static string Source(MeasuredLevel? level, bool? hasCell) => (level, hasCell) switch
    {
        ({ } measured, _) => $"cell and speed: {measured} of calibrated",
        (_, true) => "speed alone (no steady reading of the cell)",
        (_, false) => "speed alone (no cell)",
        _ => "speed alone",
    };
}
