using System.Globalization;
using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Forms;

/// <summary>
/// APC's performance files (PER3_*.dat): a block for each speed, with a row for each airspeed. Every version begins its rows with
/// V, J, Pe, Ct, Cp, power in hp, torque in in-lbf and thrust in lbf.
/// </summary>
internal static partial class ApcFile
{
    public const string Format = "APC performance file";

    private const long MaxBytes = 16 << 20;
    private const int Airspeed = 0, AdvanceRatio = 1, Ct = 3, Cp = 4, Torque = 6, Thrust = 7;

    // Mach 0.7. Beyond it, the older files' Cp triples and jumps about, and would rule a fit for a speed that nobody flies at.
    private const double FastestTipMPerS = 238;

    public static bool Recognises(TextFile text) =>
        BlockTitle().IsMatch(text.Opening) && text.Opening.Contains("(In-Lbf)", StringComparison.OrdinalIgnoreCase);

    public static Recording Read(TextFile text, LogSource source, ImportOptions options)
    {
        string[] lines = text.ReadLines(MaxBytes, "an APC file");
        var still = new List<(double Speed, double[] Cells)>();
        int blocks = 0, inWind = 0;
        double speed = 0;
        foreach (string line in lines)
        {
            if (BlockTitle().Match(line) is { Success: true } title)
            {
                (speed, blocks) = (Rpm.ToRadPerS(double.Parse(title.Groups[1].Value, CultureInfo.InvariantCulture)), blocks + 1);
                continue;
            }

            double[] cells =
                [.. line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Take(Thrust + 1).Select(cell => Numbers.Parse(cell, '.'))];
            bool isStill = cells.Length > Thrust && cells[Airspeed] == 0 && cells[AdvanceRatio] == 0;
            if (isStill && speed > 0 && cells.All(double.IsFinite) && cells[Ct] > 0 && cells[Cp] > 0)
            {
                still.Add((speed, cells));
            }

            inWind += cells is [> 0, ..] && speed > 0 ? 1 : 0;
        }

        Match size = Size().Match(lines.First(line => !string.IsNullOrWhiteSpace(line)));
        double? diameter = size.Success ? Dimension.Length.Parse($"{size.Groups[1].Value} in", text.Path) : options.DiameterM;
        int transonic = still.RemoveAll(row => row.Speed * diameter / 2 > FastestTipMPerS);
        if (still.Count == 0)
        {
            throw new InputException(text.Path, "is an APC performance file with no whole row at V = 0. Download it again.");
        }

        // The loads have three decimals, which is nothing for a slow or small propeller. The coefficients keep their digits,
        // so they give each row's share, and the loads' sum gives the scale, whatever the fluid and the true diameter.
        bool isInWater = text.Opening.Contains("underwater", StringComparison.OrdinalIgnoreCase);
        double density = isInWater ? 1 : options.AirDensityKgM3 / PropellerCoefficients.SeaLevelDensity ?? 1;
        double[] rows = [.. still.Select((_, row) => (double)row)];
        Series Load(int coefficient, int load, double toSi)
        {
            double[] shares = [.. still.Select(row => row.Cells[coefficient] * row.Speed * row.Speed)];
            double scale = density * toSi * still.Sum(row => row.Cells[load]) / shares.Sum();
            return new Series(rows, [.. shares.Select(share => share * scale)]);
        }

        var signals = new Dictionary<Signal, Series>
        {
            [Signal.Speed] = new(rows, [.. still.Select(row => row.Speed)]),
            [Signal.Thrust] = Load(Ct, Thrust, Dimension.Force.Factor("lbf")!.Value),
            [Signal.Torque] = Load(Cp, Torque, Dimension.Torque.Factor("inlbf")!.Value),
        };
        return new Recording(source, signals)
        {
            HasTime = false,
            HasExactZero = true,
            DiameterM = diameter,
            AirDensityKgM3 = isInWater ? null : PropellerCoefficients.SeaLevelDensity,
            Notes =
            [
                $"The row at V = 0 was read from {still.Count} of {blocks} speeds. {ImportRemarks.Count(inWind, "row")} left out: not static."
                    + (transonic > 0 ? $" {ImportRemarks.Count(transonic, "speed")} left out: the tips pass Mach 0.7." : ""),
                isInWater ? "The loads are in water." : "The loads are for air at sea level, unless --air-density is given.",
            ],
            Warnings = ["APC computes these figures, and does not measure them. They reach speeds that few motors do: "
                + "give --equilibrium-speed for the coefficients at your own."],
        };
    }

    [GeneratedRegex(@"PROP RPM\s*=\s*([0-9]{1,7})")]
    private static partial Regex BlockTitle();

    [GeneratedRegex(@"^\s*([1-9][0-9]?(\.[0-9]+)?)x[0-9]")]
    private static partial Regex Size();
}
