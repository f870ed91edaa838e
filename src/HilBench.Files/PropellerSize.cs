using System.Globalization;
using System.Text.RegularExpressions;

namespace HilBench.Files;

/// <summary>A propeller as its maker names it: diameter × pitch × blades, in inches unless it says otherwise. Or its diameter alone.</summary>
internal sealed partial record PropellerSize(double DiameterM, double? PitchM = null, int? Blades = null)
{
    public const double InchM = 0.0254;

    // Small propellers are also sold in millimetres, such as 57x20. No size in inches is that large.
    private const double LargestInches = 40;
    private const int MostBlades = 8;

    /// <summary>Reads <c>10x4.5</c>, <c>10 × 4.5 in</c>, <c>5x4.3x3</c>, <c>10x4.7SF</c>, <c>65x38 mm</c> or <c>254 mm</c>.</summary>
    /// <exception cref="InputException">The text is no such size; <paramref name="place"/> opens the message.</exception>
    public static PropellerSize Parse(string text, string place)
    {
        Match size = Size().Match(text);
        if (!size.Success)
        {
            return new PropellerSize(PlainLength(text, place));
        }

        double Number(string group) => double.Parse(size.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        string[] units = [.. size.Groups["unit"].Captures.Select(unit => unit.Value.Replace('″', '"').Replace('”', '"'))];
        if (units.Length == 0 && Number("diameter") > LargestInches)
        {
            throw new InputException(place, $"\"{text}\" is too large to be in inches. Add its unit, like \"65x38 mm\".");
        }

        // The first unit is the diameter's and the last the pitch's, so a single one serves both.
        double Metres(string? unit) => unit is null ? InchM : Dimension.Length.Parse($"1 {unit}", place);
        var propeller = new PropellerSize(
            Number("diameter") * Metres(units.FirstOrDefault()),
            Number("pitch") * Metres(units.LastOrDefault()),
            size.Groups["blades"].Success ? (int)Number("blades") : null);
        return propeller is { DiameterM: > 0, PitchM: > 0, Blades: null or (>= 2 and <= MostBlades) }
            ? propeller
            : throw new InputException(place, $"\"{text}\" is no propeller. Give diameter, pitch and 2 to {MostBlades} blades, like \"5x4.3x3\".");
    }

    private static double PlainLength(string text, string place)
    {
        try
        {
            return Dimension.Length.Parse(text, place);
        }
        catch (InputException error)
        {
            throw new InputException(
                place,
                $"\"{text}\" is not a number with a unit of length, nor a propeller's size. "
                    + "Write it like \"10x4.5\" or \"10 in\", with a decimal point.",
                error);
        }
    }

    // The letters at the end are a maker's series, such as E, MR or SF.
    [GeneratedRegex(
        """
        ^\s* (?<diameter>[0-9]{1,4}(\.[0-9]+)?) \s* (?<unit>inches|inch|in|mm|cm|["″”])?
        \s*[x×*]\s* (?<pitch>[0-9]{1,4}(\.[0-9]+)?) \s* (?<unit>inches|inch|in|mm|cm|["″”])?
        (\s*[x×*-]\s* (?<blades>[0-9]{1,2}) \s* (?<unit>inches|inch|in|mm|cm|["″”])?)?
        \s* (e|ep|mr|mrp|sf|sfp|r|p|cw|ccw)? \s*$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Size();
}
