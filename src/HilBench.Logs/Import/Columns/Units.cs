using HilBench.Files;

namespace HilBench.Logs.Import.Columns;

/// <summary>The units that a column of each role may have.</summary>
internal static class Units
{
    public const string ElectricalRpm = "erpm";

    /// <summary>As ESCs send it, and Betaflight logs it.</summary>
    public const string HundredsOfElectricalRpm = "100erpm";

    private static readonly Role[] AllRoles = Enum.GetValues<Role>();

    private static readonly Dictionary<string, string> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["millis"] = "ms",
        ["millisecond"] = "ms",
        ["milliseconds"] = "ms",
        ["micros"] = "us",
        ["microsecond"] = "us",
        ["microseconds"] = "us",
        ["minutes"] = "min",
        ["pct"] = "%",
        ["perc"] = "%",
        ["percentage"] = "%",
        ["gr"] = "g",
        ["gm"] = "g",
        ["gms"] = "g",
        ["gramm"] = "g",
        ["vdc"] = "v",
        ["rads"] = "rad/s",
        ["radps"] = "rad/s",
        ["rad/sec"] = "rad/s",
        ["rpms"] = "rpm",
        ["u/min"] = "rpm",
        ["tr/min"] = "rpm",
        ["min-1"] = "rpm",
    };

    /// <summary>How many SI units one <paramref name="unit"/> is in that role, or null. Electrical rpm counts as rpm here.</summary>
    public static double? Factor(Role role, string unit) => Spellings(unit).Select(spelling => role switch
    {
        Role.Time => Dimension.Time.Factor(spelling),
        Role.Throttle => spelling.Equals("dshot", StringComparison.OrdinalIgnoreCase) ? 1
            : Dimension.Share.Factor(spelling) ?? (Dimension.Time.Factor(spelling) is < 0.01 and double pulse ? pulse : null),
        Role.Speed => Dimension.RotationalSpeed.Factor(IsElectrical(spelling) ? "rpm" : spelling),
        Role.Voltage => Dimension.Voltage.Factor(spelling),
        Role.Current => Dimension.Current.Factor(spelling),
        Role.Power => Dimension.Power.Factor(spelling),
        Role.Thrust => Dimension.Force.Factor(spelling),
        Role.Torque => Dimension.Torque.Factor(spelling),
        Role.Tilt or Role.TiltCommand => Dimension.Angle.Factor(spelling),
        Role.Airspeed => spelling.ToUpperInvariant() switch { "M/S" => 1, "KM/H" => 1 / 3.6, "MPH" => 0.44704, "FT/S" => 0.3048, _ => null },
        _ => null,
    }).FirstOrDefault(factor => factor is not null);

    public static bool IsKnown(string unit) => unit.Length is > 0 and < 16 && AllRoles.Any(role => Factor(role, unit) is not null);

    public static bool IsElectrical(string unit) => unit.Equals(ElectricalRpm, StringComparison.OrdinalIgnoreCase);

    public static bool AreSame(string one, string other) =>
        one == other || AllRoles.Any(role => Factor(role, one) is { } factor && factor == Factor(role, other));

    /// <summary>The likeliest first, for the example in a message.</summary>
    public static string[] Usual(Role role) => role switch
    {
        Role.Time => ["s", "ms", "us"],
        Role.Throttle => ["us", "%", "dshot", "0..255"],
        Role.Speed => ["rpm", "rad/s", "Hz", ElectricalRpm],
        Role.Voltage => ["V", "mV"],
        Role.Current => ["A", "mA"],
        Role.Power => ["W", "mW"],
        Role.Thrust => ["gf", "N", "kgf", "lbf", "ozf"],
        Role.Torque => ["Nm", "Ncm", "Nmm", "gfcm", "ozin"],
        Role.Airspeed => ["m/s"],
        Role.Tilt or Role.TiltCommand => ["deg", "rad"],
        _ => ["1"],
    };

    // A file that went through the wrong code page has other letters, or "?", where its µ or · was.
    private static IEnumerable<string> Spellings(string unit)
    {
        yield return Synonyms.GetValueOrDefault(unit, unit);
        char[] odd = [.. unit.Where(letter => letter == '?' || !char.IsAscii(letter))];
        if (odd.Length > 0 && unit.Split(odd, StringSplitOptions.RemoveEmptyEntries) is { } parts)
        {
            yield return parts switch
            {
                ["s" or "S"] when unit[0] == odd[0] && !unit.Contains('°', StringComparison.Ordinal) => "us",
                [_, _] => string.Concat(parts),
                _ => "",
            };
        }
    }
}
