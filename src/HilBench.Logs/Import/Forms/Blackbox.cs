using System.Globalization;
using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Logs.Import.Columns;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Forms;

/// <summary>
/// Betaflight's blackbox, as blackbox_decode or Blackbox Explorer writes it. The firmware logs eRPM in hundreds, each motor's DShot
/// value, time in microseconds, and hundredths of a volt and of an ampere. Only blackbox_decode turns the last two into units.
/// </summary>
internal static partial class Blackbox
{
    private const int Rank = 70;

    public static bool Recognises(Table table) =>
        table.Headers.Any(header => Plain(header) == "loopiteration") || table.Headers.Count(header => Plain(header) is "motor[0]" or "erpm[0]") == 2;

    /// <summary>A column that someone has added, such as a thrust, is read by its name. The firmware's other fields are no signals.</summary>
    public static Meaning? Recognise(Header header)
    {
        string Unit(string unstated) => header.Unit.Length > 0 ? header.Unit : unstated;
        return Field().Match(Plain(header)).Value switch
        {
            "time" => new Meaning(Role.Time, Rank, Unit("us")),
            "motor[" => new Meaning(Role.Throttle, Rank, "dshot"),
            "erpm" => new Meaning(Role.Speed, Rank, Units.HundredsOfElectricalRpm),
            "vbatlatest" => new Meaning(Role.Voltage, Rank, Unit("0.01V")),
            "amperagelatest" => new Meaning(Role.Current, Rank, Unit("0.01A")),
            _ => Vocabulary.Recognise(header) is { Role: Role.Thrust or Role.Torque, Unit.Length: > 0 } added ? added : null,
        };
    }

    /// <summary>Takes the pole count from the settings that Blackbox Explorer writes above the table, unless the user gave one.</summary>
    public static ImportOptions Prepare(Table table, TextFile text, ImportOptions options, ImportRemarks remarks)
    {
        int motors = table.Headers.Count(header => Recognise(header)?.Role == Role.Speed);
        bool hasOther = options.Map.Any(choice => choice.Role is Role.Speed or Role.Thrust)
            || table.Headers.Any(header => Recognise(header)?.Role == Role.Thrust);
        if (motors == 0 && !hasOther && !options.ThrottleSuffices)
        {
            throw new InputException(table.Path, "is a blackbox log without eRPM. Log with bidirectional DShot on Betaflight 4.5 or later. "
                + "With debug_mode DSHOT_RPM_TELEMETRY, give --map speed=debug[0]:100erpm,throttle=motor[0].");
        }

        if (motors > 1)
        {
            remarks.Warnings.Add(ImportRemarks.InFlight);
        }

        if (options.Poles is null && motors > 0 && PoleSetting().Match(text.Opening) is { Success: true } setting)
        {
            remarks.Notes.Add($"The pole count of {setting.Groups[1].Value} is the log's own motor_poles.");
            return options with { Poles = int.Parse(setting.Groups[1].Value, CultureInfo.InvariantCulture) };
        }

        return options;
    }

    // A spreadsheet's user may have changed a name's case or spacing.
    private static string Plain(Header header) => string.Concat(Numbers.Narrow(header.Text).ToLowerInvariant().Split(' ', '_'));

    [GeneratedRegex(@"^(time(?=\(|$)|motor\[|erpm|vbatlatest|amperagelatest)")]
    private static partial Regex Field();

    [GeneratedRegex(@"motor_poles""?[,;:\t] *""?([1-9][0-9]?)\b")]
    private static partial Regex PoleSetting();
}
