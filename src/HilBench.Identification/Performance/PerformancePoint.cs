using System.Text.Json.Serialization;

namespace HilBench.Identification;

// The names of these properties, in snake case, are the record's JSON keys.

/// <summary>One row of the performance table: the means over a steady stretch. Null is not measured.</summary>
/// <param name="Throttle">0 to 1 of the ESC's range.</param>
/// <param name="SpeedRadS">Of the shaft.</param>
/// <param name="ThrustN">Tared, and positive whichever way the cell is mounted.</param>
/// <param name="TorqueNm">Likewise.</param>
/// <param name="VoltageV">Of the supply, under this load.</param>
/// <param name="CurrentA">From the supply, less the sensor's zero.</param>
/// <param name="PowerW">Voltage times current.</param>
internal sealed record PerformancePoint(
    double? Throttle, double? SpeedRadS, double? ThrustN, double? TorqueNm, double? VoltageV, double? CurrentA, double? PowerW)
{
    public const string Key = "steady_points";

    /// <summary>How many points there were, where the record holds only a sample of them.</summary>
    public const string FoundKey = "steady_points_found";
    public const int MaxStored = 200;

    // No stand gives this much of any SI unit, and the powers that a fit takes of it would overflow.
    private const double Largest = 1e20;

    // A ratio to a power that is lost in the current sensor's noise would be any number at all.
    private const double LeastPowerW = 1e-3;

    /// <summary>The middle of the stretch, on its log's clock.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? TimeS { get; init; }

    /// <summary>The stretch's length. Null for a row of a table.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Seconds { get; init; }

    /// <summary>The standard deviation of the readings behind each mean. Null for a row of a table.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PerformancePoint? Spread { get; init; }

    /// <summary>The thrust lies far off the other points' curve. The row is shown as it was read, and nothing is concluded from it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool OffCurve { get; init; }

    [JsonIgnore]
    public double? ShaftPowerW => TorqueNm * SpeedRadS;

    /// <summary>Shaft power over supply power: that of the ESC and motor together.</summary>
    [JsonIgnore]
    public double? Efficiency => OverPower(ShaftPowerW);

    /// <summary>In N/W.</summary>
    [JsonIgnore]
    public double? ThrustPerWatt => OverPower(ThrustN);

    /// <summary>From the spreads of its parts, taken as independent.</summary>
    [JsonIgnore]
    public double? EfficiencySpread =>
        Hypot(OverPower(Hypot(Spread?.TorqueNm * SpeedRadS, Spread?.SpeedRadS * TorqueNm)), Efficiency * OverPower(Spread?.PowerW));

    [JsonIgnore]
    public double? ThrustPerWattSpread => Hypot(OverPower(Spread?.ThrustN), ThrustPerWatt * OverPower(Spread?.PowerW));

    private double?[] Means => [Throttle, SpeedRadS, ThrustN, TorqueNm, VoltageV, CurrentA, PowerW];

    /// <summary>Whether a stored one can be used.</summary>
    public bool IsSound() =>
        Means.All(mean => mean is null or (> -Largest and < Largest))
        && Seconds is null or >= 0
        && (Spread is null || Spread.Means.All(deviation => deviation is null or (>= 0 and < Largest)));

    private static double? Hypot(double? first, double? second) => first is { } a && second is { } b ? double.Hypot(a, b) : null;

    private double? OverPower(double? value) => PowerW > LeastPowerW ? value / PowerW : null;
}
