using System.CommandLine;
using System.Globalization;
using HilBench.Files;

namespace HilBench.Cli;

/// <summary>Reads an option such as <c>--diameter 10in</c> into SI.</summary>
internal static class QuantityOption
{
    /// <param name="arguments">The command line.</param>
    /// <param name="option">Gives null where it is absent.</param>
    /// <param name="dimension">What it measures.</param>
    /// <param name="bareUnit">The unit of a number that has none. Null where that would be a guess.</param>
    /// <param name="min">In SI.</param>
    /// <param name="max">In SI.</param>
    /// <param name="range">Those two, as people say them.</param>
    public static double? Of(
        ParseResult arguments, Option<string> option, Dimension dimension, string? bareUnit, double min, double max, string range)
    {
        if (arguments.GetValue(option) is not { } text)
        {
            return null;
        }

        bool bare = bareUnit is not null && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        double value = dimension.Parse(bare ? $"{text} {bareUnit}" : text, option.Name);
        return value >= min && value <= max
            ? value
            : throw new InputException(option.Name, $"\"{text}\" is outside {range}. Check the number and its unit.");
    }
}
