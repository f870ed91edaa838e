using System.Text.Json.Serialization;

namespace HilBench.Identification;

/// <summary>
/// The shake of the motor's mount at one steady speed. Each figure is the root of the sum of the squares of the sensor's three axes, so it
/// does not depend on which way round that is mounted.
/// </summary>
/// <param name="SpeedRadS">Of the rotor.</param>
/// <param name="RmsMS2">Of all but gravity.</param>
/// <param name="OnceATurnMS2">The amplitude there, less the noise. Null where the sensor is too slow for it.</param>
/// <param name="TwiceATurnMS2">The same.</param>
/// <param name="NoiseMS2">The amplitude that the noise alone gives beside once a turn.</param>
/// <param name="Clipped">The sensor saturated, so the figures are too low.</param>
internal sealed record VibrationPoint(
    double SpeedRadS,
    [property: JsonPropertyName("rms_m_s2")] double RmsMS2,
    [property: JsonPropertyName("once_a_turn_m_s2")] double? OnceATurnMS2,
    [property: JsonPropertyName("twice_a_turn_m_s2")] double? TwiceATurnMS2,
    [property: JsonPropertyName("noise_m_s2")] double NoiseMS2,
    bool Clipped);

/// <summary>The record's part for a rig with an accelerometer.</summary>
/// <param name="SampleRateHz">As timed by the computer. Null where the sensor gave nothing.</param>
/// <param name="Points">By rising speed.</param>
/// <param name="Notes">What the sensor could not show, and what else colours its figures. A sentence or two each.</param>
internal sealed record Vibration(double? SampleRateHz, IReadOnlyList<VibrationPoint> Points, IReadOnlyList<string> Notes)
{
    public const string Key = "vibration";

    public bool IsSound() =>
        SampleRateHz is null or > 0
        && Notes.All(note => note is not null)
        && Points.All(point => point is { SpeedRadS: > 0, RmsMS2: > 0, NoiseMS2: > 0, OnceATurnMS2: null or >= 0, TwiceATurnMS2: null or >= 0 })
        && Sample.Rises([.. Points.Select(point => point.SpeedRadS)]);
}
