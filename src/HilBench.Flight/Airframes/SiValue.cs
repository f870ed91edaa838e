using System.Globalization;
using HilBench.Files.Toml;

namespace HilBench.Flight;

/// <summary>Quantities that people write in one unit only, such as a thrust coefficient in N s².</summary>
internal static class SiValue
{
    public static double InSi(this TomlValue value, string unit, double min, double max)
    {
        string text = Plain(value.Content as string ?? ""), suffix = Plain(unit);
        if (!text.EndsWith(suffix, StringComparison.Ordinal)
            || !double.TryParse(text[..^suffix.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            throw value.Error($"must be a number followed by the unit {unit}. Write both in one pair of quotes.");
        }

        return number >= min && number <= max ? number : throw value.Error($"is out of range. Use a value from {min:G6} to {max:G6} {unit}.");
    }

    // A radian is a pure number, so N s²/rad² is N s².
    private static string Plain(string text) => string.Concat(text.Where(letter => letter is not (' ' or '^' or '·' or '*')))
        .Replace('²', '2').Replace("/rad2", "", StringComparison.Ordinal);
}
