using System.Globalization;

namespace HilBench.Logs;

/// <summary>The air's density as the rig's own sensor measured it during a run.</summary>
internal static class MeasuredAir
{
    // A sensor that reads 2 K warm and 1 hPa off, and a humidity left out of the given air, stay within this share.
    private const double Agreement = 0.015;
    private const int FewestSamples = 3;

    /// <summary>The median, which no damaged sample moves. Null where the rig has no such sensor, or it gave next to nothing.</summary>
    public static double? MeasuredAirKgM3(this Recording recording) => recording[Channel.AirDensity] is { Count: >= FewestSamples } density
        ? density.Values.Order().ElementAt(density.Count / 2)
        : null;

    /// <summary>The recording with its measured air as its own, in the place of any that was given before the run.</summary>
    public static Recording InMeasuredAir(this Recording recording)
    {
        if (recording.MeasuredAirKgM3() is not { } measured)
        {
            return recording;
        }

        string? doubt = recording.AirIsOwn ? Doubt(recording.AirDensityKgM3, measured, used: "measured") : null;
        return recording with
        {
            AirDensityKgM3 = measured,
            AirIsOwn = true,
            AirDoubt = doubt,
            Warnings = doubt is null ? recording.Warnings : [.. recording.Warnings, doubt],
        };
    }

    /// <summary>A warning where given and measured air disagree; otherwise null.</summary>
    /// <param name="given">In kg/m3.</param>
    /// <param name="measured">The same.</param>
    /// <param name="used">The word for the one that counts.</param>
    public static string? Doubt(double? given, double? measured, string used) => Math.Abs((given / measured) - 1 ?? 0) > Agreement
        ? string.Create(CultureInfo.InvariantCulture, $"The air was given as {given:F3} kg/m3, and measured as {measured:F3}. ")
            + $"The {used} air is used. A forecast's pressure is reduced to sea level, and a sensor near the computer or the motor reads warm."
        : null;
}
