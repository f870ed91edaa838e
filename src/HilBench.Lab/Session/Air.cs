using System.Globalization;
using HilBench.Files;
using Iot.Device.Common;
using UnitsNet;

namespace HilBench.Lab;

/// <summary>The air at the rig, as a person gives it: a density, or the weather that makes one. All in SI units.</summary>
/// <param name="DensityKgM3">In place of the other three.</param>
/// <param name="TemperatureK">With the pressure.</param>
/// <param name="PressurePa">At the rig, and not reduced to sea level.</param>
/// <param name="Humidity">Relative, from 0 to 1. Without it the air is dry.</param>
internal sealed record Air(double? DensityKgM3, double? TemperatureK, double? PressurePa, double? Humidity)
{
    /// <summary>What a test bench can stand in, from a high mountain to an arctic winter.</summary>
    public static (double Min, double Max) AtABench { get; } = (0.4, 1.6);

    /// <summary>Another stand's file may be from a vacuum chamber or a pressure vessel.</summary>
    public static (double Min, double Max) InAChamber { get; } = (0.005, 5);

    /// <summary>Reads what was typed. A bare density is in kg/m3, and a bare humidity in percent; the other two need their unit.</summary>
    public static Air Parse(AirNames names, string? density, string? temperature, string? pressure, string? humidity)
    {
        static double? Read(string? text, Dimension dimension, string place, string bareUnit = "")
        {
            bool isBare = double.TryParse(text, CultureInfo.InvariantCulture, out _);
            return text is null ? null : dimension.Parse(isBare ? $"{text} {bareUnit}".Trim() : text, place);
        }

        return new Air(
            Read(density, Dimension.Density, names.Density, "kg/m3"), Read(temperature, Dimension.Temperature, names.Temperature),
            Read(pressure, Dimension.Pressure, names.Pressure), Read(humidity, Dimension.Share, names.Humidity, "%"));
    }

    /// <returns>In kg/m3. Null where nothing was given.</returns>
    /// <exception cref="InputException">A part is missing, superfluous or out of range.</exception>
    public double? Resolve(AirNames names, (double Min, double Max) range)
    {
        bool hasWeather = (TemperatureK ?? PressurePa ?? Humidity) is not null;
        if (hasWeather && DensityKgM3 is not null)
        {
            throw new InputException(names.Density, $"and the weather both give the air. Leave it out, or {names.Temperature} and the rest.");
        }

        double? density = hasWeather ? OfWeather(names) : DensityKgM3;
        if (density is { } given && !(given >= range.Min && given <= range.Max))
        {
            throw new InputException(
                hasWeather ? names.Pressure : names.Density,
                $"a density of {given:G4} kg/m3 is outside {range.Min} to {range.Max} kg/m3. Check the number and its unit.");
        }

        return density;
    }

    private static void Require(bool holds, string place, string range)
    {
        if (!holds)
        {
            throw new InputException(place, $"is outside {range}. Check the number and its unit.");
        }
    }

    private double OfWeather(AirNames names)
    {
        if (TemperatureK is not { } kelvin || PressurePa is not { } pascals)
        {
            throw new InputException(
                TemperatureK is null ? names.Temperature : names.Pressure,
                $"is missing. A density takes both {names.Temperature} and {names.Pressure}, as a barometer at the rig reads it.");
        }

        Require(double.IsFinite(kelvin) && Temperature.FromKelvins(kelvin).DegreesCelsius is >= -80 and <= 80, names.Temperature, "-80 to 80 degC");
        Require(pascals is >= 100 and <= 500_000, names.Pressure, "1 to 5000 hPa");
        Require(Humidity is null or (>= 0 and <= 1), names.Humidity, "0 to 100 %");
        return WeatherHelper.CalculateAirDensity(
            Pressure.FromPascals(pascals), Temperature.FromKelvins(kelvin), RelativeHumidity.FromPercent(100 * (Humidity ?? 0)))
            .KilogramsPerCubicMeter;
    }
}

/// <summary>What the four parts of <see cref="Air"/> are called where the person gave them, for messages.</summary>
internal sealed record AirNames(string Density, string Temperature, string Pressure, string Humidity);
