using System.Globalization;
using System.Text.RegularExpressions;
using HilBench.Files;

namespace HilBench.Logs.Import;

/// <summary>
/// Turns the UIUC Propeller Data Site's coefficients back into forces. With n in turns a second and D the diameter,
/// thrust = CT ρ n² D⁴ and power = CP ρ n³ D⁵, so torque = CP ρ n² D⁵ / 2π.
/// </summary>
internal sealed partial record PropellerCoefficients(double DiameterM, double AirDensityKgM3)
{
    public const double SeaLevelDensity = 1.225;

    public static PropellerCoefficients For(string path, ImportOptions options, ImportRemarks remarks)
    {
        double diameter = options.DiameterM ?? DiameterInName(path, remarks);
        double density = options.AirDensityKgM3 ?? SeaLevelDensity;
        remarks.Notes.Add($"CT and CP were turned into thrust and torque for a diameter of {diameter:G4} m in air of {density:G4} kg/m³"
            + (options.AirDensityKgM3 is null ? " (sea level; --air-density changes it)." : "."));
        return new PropellerCoefficients(diameter, density);
    }

    public double[] Thrust(double[] ct, double[] speedRadPerS) => [.. ct.Zip(speedRadPerS, Force)];

    public double[] Torque(double[] cp, double[] speedRadPerS) =>
        [.. cp.Zip(speedRadPerS, (c, speed) => Force(c, speed) * DiameterM / Math.Tau)];

    // The site also names small propellers in millimetres, such as 57x20. No size in inches is that large.
    private static double DiameterInName(string path, ImportRemarks remarks)
    {
        Match size = Size().Match(Path.GetFileName(path));
        if (!size.Success || double.Parse(size.Groups["inches"].Value, CultureInfo.InvariantCulture) is not (>= 1 and <= 32 and double inches))
        {
            throw new InputException(
                path, "holds CT and CP, which mean nothing without the propeller's diameter. Give it, like --diameter 10in.");
        }

        remarks.Warnings.Add($"The diameter of {inches} in comes from \"{size.Value}\" in the file's name. If that is wrong, give --diameter.");
        return Dimension.Length.Parse($"{size.Groups["inches"].Value} in", path);
    }

    private double Force(double coefficient, double speedRadPerS) =>
        coefficient * AirDensityKgM3 * Math.Pow(speedRadPerS / Math.Tau, 2) * Math.Pow(DiameterM, 4);

    [GeneratedRegex(@"(?<![0-9.])(?<inches>[0-9]{1,3}(\.[0-9]+)?)[xX][0-9]+(\.[0-9]+)?")]
    private static partial Regex Size();
}
