using System.Text.RegularExpressions;

namespace HilBench.Logs.Import.Columns;

/// <summary>What a name says about its column. Of several columns in one role, the highest rank is used.</summary>
internal readonly record struct Meaning(Role Role, int Rank, string Unit);

/// <summary>The words that people and stands use for each role.</summary>
internal static partial class Vocabulary
{
    public const int UnitAloneRank = 10;

    // An ESC's duty follows its command, late and bent. It stands in for the throttle only where no command was logged.
    private const int DutyHandicap = 30;

    // Figures worked out from a signal, and settings: never the signal itself.
    private static readonly HashSet<string> Derived = Set("efficiency eff ratio max min std stdev stddev sd sigma var variance err error limit "
        + "coefficient coeff coef constant const offset tare enable enabled temp temperature count counts rate per predicted model fit "
        + "theoretical "
        + "expected sim simulated squared sq uncertainty delta diff gain scale peak ripple loading consumed consumption used suspect residual");

    private static readonly HashSet<string> Commands =
        Set("command commanded cmd goal target setpoint set sp desired des demand ref reference requested");

    // These add nothing to a name, so they cost it no rank.
    private static readonly HashSet<string> Neutral = Set("motor rotor prop propeller esc measured meas actual present avg average mean value "
        + "sensor signal total net in of the static data");

    private static readonly Entry[] Entries =
    [
        new(Role.Time, "time timestamp datetime millis micros seconds elapsed zeit tiempo temps tempo", "t ts clock stamp date sec secs ms",
            "unix epoch utc since start boot run today",
            "idle settling settle period step dt rise on off response delay loop remaining gnss gps"),
        new(Role.Throttle, "throttle thr throt pwm duty dshot gas", "esc pulse pulsewidth command cmd signal input level",
            "cycle width out output input percent command cmd", "servo frequency freq voltage current speed rpm"),
        new(Role.Speed, "rpm rpms erpm speed omega drehzahl rps", "velocity rotation revolutions rev vel n w",
            "electrical optical rotation rotational angular shaft mechanical speed velocity",
            "air wind airspeed tip ground fan servo flow gps vertical"),
        new(Role.Voltage, "voltage volt volts vbat vbatt vbus vin spannung voltaje tension", "v u battery batt bat vcc",
            "battery batt bat supply bus input pack dc latest", "phase cell shunt adc ref bec servo emf d q axis"),
        new(Role.Current, "current curr amps amp amperes amperage ibat strom corriente courant", "i a",
            "battery batt bat supply bus input pack dc draw latest", "phase d q axis time servo hours adc"),
        new(Role.Power, "power watts watt leistung", "p", "electrical electric elec input battery", "mechanical mech shaft output out hours"),
        new(Role.Thrust, "thrust schub empuje poussee", "force pull weight load loadcell lift fz mass f t", "force fz z cell",
            "fx fy x y drag torque"),
        new(Role.Torque, "torque drehmoment", "moment mz tz q tau", "mz z reaction", "mx my tx ty x y"),
        new(Role.Tilt, "tilt position angle pos", "theta", "servo feedback", "roll pitch yaw attack rotor"),
        new(Role.ThrustCoefficient, "ct", "", "", ""),
        new(Role.PowerCoefficient, "cp", "", "", ""),
        new(Role.Airspeed, "airspeed windspeed", "air wind j", "speed velocity", "density pressure"),
    ];

    private static readonly HashSet<string> Known =
        [.. Entries.SelectMany(entry => entry.Strong.Concat(entry.Weak).Concat(entry.Welcome).Concat(entry.Vetoes)), .. Derived,
            .. Commands, .. Neutral];

    public static Meaning? Recognise(Header header)
    {
        Meaning? best = null;
        foreach (Entry entry in header.Words.Any(Derived.Contains) ? [] : Entries)
        {
            if (Judge(entry, header) is { } meaning && meaning.Rank > (best?.Rank ?? 0))
            {
                best = meaning;
            }
        }

        return best;
    }

    /// <summary>The lower-case words in a run of letters, such as <c>motorRPM</c> or <c>TIMEUS</c>.</summary>
    public static IEnumerable<string> Separate(string letters)
    {
        string lower = letters.ToLowerInvariant();
        if (Known.Contains(lower) || Units.IsKnown(lower))
        {
            return [lower];
        }

        for (int cut = lower.Length - 1; cut >= 3; cut--)
        {
            if (Known.Contains(lower[..cut]) && lower[cut..] is { Length: > 1 } rest && (Known.Contains(rest) || Units.IsKnown(rest)))
            {
                return [lower[..cut], rest];
            }
        }

        return CamelHump().Split(letters).Select(word => word.ToLowerInvariant());
    }

    private static Meaning? Judge(Entry entry, Header header)
    {
        string[] words = header.Words;
        bool commanded = words.Any(Commands.Contains);
        if (words.Any(entry.Vetoes.Contains) || (commanded && entry.Role is not (Role.Throttle or Role.Tilt)))
        {
            return null;
        }

        string unit = UnitOf(entry.Role, header);
        bool unitFits = Units.Factor(entry.Role, unit) is not null || unit == Units.HundredsOfElectricalRpm;
        if (!unitFits && Units.IsKnown(unit))
        {
            return null;
        }

        int strange = words.Count(word => !entry.Has(word) && !Neutral.Contains(word) && !Commands.Contains(word)
            && Units.Factor(entry.Role, word) is null);
        int rank = words.Any(entry.Strong.Contains) ? 60
            : words.Any(entry.Weak.Contains) && strange == 0 && (unitFits || StandsWithoutUnit(entry.Role, words)) ? 35
            : unitFits && header.Unit.Length > 0 && UnitTellsRole(entry.Role, unit)
                && words.All(word => !Known.Contains(word) || Neutral.Contains(word))
                ? UnitAloneRank
            : 0;
        if (rank == 0 || (!unitFits && strange > 1))
        {
            return null;
        }

        // An ESC reports the motor's side of its bridge beside the supply's. Power needs the supply's.
        bool motorSide = entry.Role is Role.Voltage or Role.Current && words.Contains("motor");
        rank = rank == UnitAloneRank ? rank : rank + (unitFits ? 10 : 0) - Math.Min(20, 8 * strange) - (motorSide ? 6 : 0);
        rank -= entry.Role == Role.Throttle && !commanded && words.Contains("duty") ? DutyHandicap : 0;
        return new Meaning(entry.Role == Role.Tilt && commanded ? Role.TiltCommand : entry.Role, rank, unit);
    }

    private static string UnitOf(Role role, Header header)
    {
        string[] words = header.Words;
        if (role == Role.Speed && (words.Contains(Units.ElectricalRpm) || words is [.., "e", "rpm"]))
        {
            return header.Text.Replace(" ", "", StringComparison.Ordinal).Contains("/100", StringComparison.Ordinal)
                ? Units.HundredsOfElectricalRpm
                : Units.ElectricalRpm;
        }

        if (header.Unit.Length > 0)
        {
            return header.Unit;
        }

        // "speed_rad_s" and "torque_n_m" end in a unit of two words. A lone letter is a symbol, and no unit: "n" is not newtons.
        string[] endings = words.Length > 2 ? [$"{words[^2]}/{words[^1]}", words[^2] + words[^1]] : [];
        return endings.Concat(words.Reverse().Where(word => word.Length > 1 || words.Length > 1))
            .FirstOrDefault(word => Units.Factor(role, word) is not null) ?? (words is [_, .., string last] && Units.IsKnown(last) ? last : "");
    }

    private static bool StandsWithoutUnit(Role role, string[] words) => role switch
    {
        Role.Time => true,
        Role.Voltage => words is ["v"],
        Role.Current => words is ["i"] or ["a"],
        Role.Thrust => words.Any(word => word is "force" or "weight" or "loadcell" or "fz"),
        Role.Throttle => words.Any(word => word is "esc" or "pulse" or "pulsewidth"),
        Role.Airspeed => words is ["j"] || words.Length > 1,
        _ => false,
    };

    // "g" is also an acceleration, "Hz" also a sample rate, and "s" or "%" could be anything.
    private static bool UnitTellsRole(Role role, string unit) =>
        role is Role.Speed or Role.Voltage or Role.Current or Role.Thrust or Role.Torque
            && unit.ToUpperInvariant() is not ("G" or "KG" or "HZ" or "DEG/S");

    private static HashSet<string> Set(string words) => [.. words.Split(' ', StringSplitOptions.RemoveEmptyEntries)];

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})")]
    private static partial Regex CamelHump();

    /// <param name="role">What the words stand for.</param>
    /// <param name="strong">Any of these names the role.</param>
    /// <param name="weak">These name it only beside a unit that fits.</param>
    /// <param name="welcome">These may stand beside them at no cost.</param>
    /// <param name="vetoes">Any of these makes the column something else.</param>
    private sealed class Entry(Role role, string strong, string weak, string welcome, string vetoes)
    {
        public Role Role => role;

        public HashSet<string> Strong { get; } = Set(strong);

        public HashSet<string> Weak { get; } = Set(weak);

        public HashSet<string> Welcome { get; } = Set(welcome);

        public HashSet<string> Vetoes { get; } = Set(vetoes);

        public bool Has(string word) => Strong.Contains(word) || Weak.Contains(word) || Welcome.Contains(word);
    }
}
