using System.Globalization;

namespace HilBench.Lab.Starter;

/// <summary>An estimate, written with no more digits than it deserves.</summary>
internal static class Rounded
{
    public static double To(int digits, double value) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A value of a TOML file, in its quotes.</summary>
    public static string Quantity(double value, string unit, int digits = 3) =>
        $"\"{To(digits, value).ToString(Math.Abs(value) < 0.01 ? "0.###e0" : "0.#####", CultureInfo.InvariantCulture)} {unit}\"";
}
