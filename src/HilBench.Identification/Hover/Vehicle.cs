using System.Globalization;
using System.Text.RegularExpressions;
using HilBench.Files;

namespace HilBench.Identification;

/// <summary>A multirotor whose rotors are all alike and share its weight evenly.</summary>
/// <param name="MassKg">At take-off, with the battery.</param>
/// <param name="Rotors">How many lift it.</param>
/// <param name="Battery">Feeds them all.</param>
internal sealed record Vehicle(double MassKg, int Rotors, Battery Battery)
{
    public double HoverThrustN => MassKg * ThrustUnit.Gravity / Rotors;
}

/// <param name="NominalV">Its mean over a flight.</param>
/// <param name="CapacityC">In coulombs.</param>
/// <param name="Ohms">Of the whole pack and its leads. Zero where it was not given.</param>
internal sealed partial record Battery(double NominalV, double CapacityC, double Ohms = 0)
{
    // Of a lithium-polymer cell. A pack that is given by its voltage is taken to move in the same proportion.
    public const double NominalCellV = 3.7, FullCellV = 4.2, LowCellV = 3.5;

    /// <summary>The share of the capacity that a flight may use.</summary>
    public const double UsableShare = 0.8;

    private const double CoulombsPerMah = 3.6, MaxVolts = 1000, MaxMah = 1e7, MaxOhms = 10;
    private const string Form = "Give the cells or the nominal voltage, the capacity, and any resistance, like 4S,1500mAh or 21.6V,5Ah,60mohm.";

    public double FullV => NominalV * FullCellV / NominalCellV;

    public double LowV => NominalV * LowCellV / NominalCellV;

    public double CapacityMah => CapacityC / CoulombsPerMah;

    /// <summary>Reads <c>4S 1500mAh</c> or <c>21.6 V, 5 Ah, 60 mohm</c>, in any order.</summary>
    /// <exception cref="InputException">It is no such text.</exception>
    public static Battery Parse(string text, string place)
    {
        var parts = new Dictionary<Dimension, double>();
        foreach (Match part in Part().Matches(text))
        {
            string unit = part.Groups["unit"].Value;
            (Dimension? dimension, double? factor) = unit is "S" or "s"
                ? (Dimension.Voltage, NominalCellV)
                : new[] { Dimension.Voltage, Dimension.Charge, Dimension.Resistance }
                    .Select(each => (each, Factor: each.Factor(unit))).FirstOrDefault(each => each.Factor is not null);
            double number = double.Parse(part.Groups["number"].ValueSpan, CultureInfo.InvariantCulture);
            bool splitsACell = unit is "S" or "s" && !double.IsInteger(number);
            if (dimension is null || splitsACell || !parts.TryAdd(dimension, number * factor!.Value))
            {
                throw new InputException(place, $"\"{part.Value}\" has no place in \"{text}\". {Form}");
            }
        }

        bool hasLeftovers = Part().Replace(text, "").AsSpan().ContainsAnyExcept(" ,;");
        if (hasLeftovers || !parts.TryGetValue(Dimension.Voltage, out double volts) || !parts.TryGetValue(Dimension.Charge, out double coulombs))
        {
            throw new InputException(place, $"\"{text}\" is not a battery. {Form}");
        }

        var battery = new Battery(volts, coulombs, parts.GetValueOrDefault(Dimension.Resistance));
        return battery is { NominalV: >= 1 and <= MaxVolts, CapacityMah: >= 1 and <= MaxMah, Ohms: <= MaxOhms }
            ? battery
            : throw new InputException(place, $"\"{text}\" is outside 1 to 1000 V, 1 mAh to 10000 Ah, or 10 ohm. Check the numbers and their units.");
    }

    /// <summary>V = V₀ − R P/V. NaN where the pack cannot give that power.</summary>
    public double VoltsUnder(double restingV, double watts) => (restingV + Math.Sqrt((restingV * restingV) - (4 * Ohms * watts))) / 2;

    [GeneratedRegex(@"(?<number>[0-9]+(\.[0-9]+)?) *(?<unit>\p{L}+)")]
    private static partial Regex Part();
}
