using System.Globalization;
using HilBench.Files;

namespace HilBench.Identification;

/// <summary>How thrust is shown to a person. Records and JSON are always in newtons.</summary>
internal sealed record ThrustUnit(string Symbol, double PerNewton)
{
    /// <summary>Standard gravity, in m/s², which defines a gram of force.</summary>
    public const double Gravity = 9.80665;

    public static ThrustUnit Grams { get; } = new("g", 1000 / Gravity);

    public static ThrustUnit Newtons { get; } = new("N", 1);

    /// <exception cref="InputException">It is neither.</exception>
    public static ThrustUnit Parse(string text, string place) => text.Trim().ToLowerInvariant() switch
    {
        "g" or "gf" or "gram" or "grams" => Grams,
        "n" or "newton" or "newtons" => Newtons,
        _ => throw new InputException(place, $"\"{text}\" is not a unit that thrust is shown in. Give g or N."),
    };

    /// <summary>So many digits or more, and never an exponent.</summary>
    public static string Plain(double value, int digits = 3) => value.ToString($"F{Decimals(value, digits)}", CultureInfo.InvariantCulture);

    public static int Decimals(double value, int digits) =>
        value == 0 ? 0 : (int)Math.Clamp(digits - 1 - Math.Floor(Math.Log10(Math.Abs(value))), 0, 7);

    public string Text(double newtons) => $"{Plain(newtons * PerNewton)} {Symbol}";
}
