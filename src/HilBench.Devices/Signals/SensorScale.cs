using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Signals;

/// <summary>A straight line from what a converter reads (volts at its pin, or counts) to the quantity.</summary>
internal sealed record SensorScale(double PerRaw, double RawAtZero = 0)
{
    /// <summary>Reads <c>NAME_scale</c>, the quantity for each volt, and <c>NAME_zero</c>, the volts at zero. Null without the scale.</summary>
    public static SensorScale? ReadAnalog(TomlSection section, string name, Dimension dimension)
    {
        if (section[$"{name}_zero"] is not { } zero)
        {
            return Read(section[$"{name}_scale"], dimension);
        }

        SensorScale? scale = Read(section.Require($"{name}_scale", $"\"{dimension.Example}\""), dimension);
        return scale is null ? null : scale with { RawAtZero = zero.Quantity(Dimension.Voltage) };
    }

    /// <summary>Reads the quantity for each raw unit. Null where the key is absent.</summary>
    public static SensorScale? Read(TomlValue? scale, Dimension dimension) => scale?.Quantity(dimension) switch
    {
        null => null,
        0 => throw scale.Error("is zero. Give the sensor's scale, or remove the line if there is no such sensor."),
        double perRaw => new SensorScale(perRaw),
    };

    public double Value(double raw) => (raw - RawAtZero) * PerRaw;

    public double Raw(double value) => (value / PerRaw) + RawAtZero;
}
