using System.Globalization;
using System.Text.RegularExpressions;

namespace HilBench.Logs.Import.Columns;

/// <summary>Turns a column's numbers into SI: (number − zero) × factor.</summary>
/// <param name="Factor">SI units for each of the column's.</param>
/// <param name="Words">For the note on what was read as what.</param>
/// <param name="Zero">The number that stands for no throttle.</param>
internal sealed partial record Scale(double Factor, string Words, double Zero = 0)
{
    /// <summary>The numbers count turns of the motor's field, so they have still to be divided by its pole pairs.</summary>
    public bool IsElectrical { get; init; }

    public static Scale Pulses { get; } = Between(1000, 2000, " µs");

    public static Scale DShot { get; } = Between(48, 2047, " (DShot)");

    public static Scale Between(double low, double high, string unit = "") => new(1 / (high - low), $"{low} to {high}{unit}", low);

    /// <summary>Takes a unit, a multiple of one such as <c>0.01A</c>, or for throttle a range such as <c>1100..1900</c>. Otherwise null.</summary>
    public static Scale? Of(Role role, string unit)
    {
        if (role == Role.Throttle)
        {
            return unit.Split("..") is [string from, string to] && Number(from) is { } low && Number(to) is { } high && high > low
                ? Between(low, high)
                : Units.Factor(role, unit) switch
                {
                    null => null,
                    1 => DShot,
                    > 0.005 => Between(0, 100, " %"),
                    > 0.0005 => Between(1, 2, " ms"),
                    _ => Pulses,
                };
        }

        if (role is Role.ThrustCoefficient or Role.PowerCoefficient)
        {
            return new Scale(1, "a pure number");
        }

        Match multiple = Multiple().Match(unit);
        (double? times, string name) = Units.Factor(role, unit) is null && multiple.Success
            ? (Number(multiple.Groups["number"].Value), multiple.Groups["unit"].Value)
            : (1, unit);
        return times * Units.Factor(role, name) is > 0 and double factor
            ? new Scale(factor, unit) { IsElectrical = Units.IsElectrical(name) }
            : null;
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && Math.Abs(value) < 1e12 ? value : null;

    [GeneratedRegex(@"^(?<number>[0-9.]+([eE][-+]?[0-9]+)?)\s*\*?\s*(?<unit>.+)$")]
    private static partial Regex Multiple();
}
