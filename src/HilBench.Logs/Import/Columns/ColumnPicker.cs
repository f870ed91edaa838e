using HilBench.Files;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Columns;

/// <summary>Settles which column fills each role and in what unit, and tells the user. What it cannot settle, it asks.</summary>
internal sealed class ColumnPicker(string path, UnitColumns unit, ImportOptions options, ImportRemarks remarks)
{
    private const double Agreement = 0.05, LeastTopErpm = 4000;

    public bool UsedPoles { get; private set; }

    /// <summary>The role's values in SI, one for each row, or null where no column has any.</summary>
    public double[]? Read(Role role) => Pick(role) is { } column ? Read(column) : null;

    public double[]? Read(Candidate column)
    {
        if (ScaleOf(column) is not { } scale)
        {
            return null;
        }

        if (!column.IsMapped && Units.IsElectrical(column.Unit) && Math.Max(column.Max, -column.Min) < LeastTopErpm)
        {
            remarks.Warnings.Add($"{column.Header} stays under {LeastTopErpm}. ESCs send electrical rpm in hundreds: if so here, "
                + $"give --map speed={column.Header.Key}:{Units.HundredsOfElectricalRpm}.");
        }

        double[] values = Convert(column, scale, out int placeholders, out double placeholder);
        string left = placeholders > 0 ? $"; {placeholders} of {placeholder} left out as \"no reading\"" : "";
        Describe(column, scale, $"{ImportRemarks.Count(column.Readings - placeholders, "reading")}{left}");
        return values;
    }

    public Candidate? Pick(Role role)
    {
        Candidate[] best = unit.Best(role);
        Candidate? chosen = best.Length < 2 ? best.FirstOrDefault() : Settle(role, best);
        foreach (Candidate other in unit.All.Where(other => other.Role == role && other != chosen))
        {
            string why = other.IsLive ? $"{chosen?.Header.Key} is used instead"
                : other.Readings == 0 ? "it holds no number"
                : $"it is {other.Max} throughout";
            (other.IsMapped ? remarks.Warnings : remarks.Notes).Add($"{other.Header} is not used as {role.Name()}: {why}.");
        }

        return chosen;
    }

    /// <summary>Null, with a warning, where the unit is unknown and the main fits can do without the column.</summary>
    public Scale? ScaleOf(Candidate column)
    {
        Role role = column.Role;
        if (Stated(column) is { } stated)
        {
            return stated;
        }

        string[] usual = Units.Usual(role);
        string mend = $"--map {role.Name()}={column.Header.Key}:{usual[0]} (or {string.Join(", ", usual[1..])})";
        if ((column.Unit.Length == 0 || role is Role.Throttle or Role.Time) && UnitGuesses.For(column) is { } guess)
        {
            if (!guess.IsSafe)
            {
                remarks.Warnings.Add(
                    $"{column.Header} states no unit, and was read as {guess.Scale.Words}. If that is wrong, say so with {mend}.");
            }

            return guess.Scale with { Words = $"{guess.Scale.Words}, going by its values" };
        }

        string cause = $"{column.Header} looks like {role.Name()}, but "
            + (column.Unit.Length == 0 ? "states no unit" : $"\"{column.Unit}\" is no unit of that")
            + $" (it runs from {column.Min:G4} to {column.Max:G4})";
        if (column.IsMapped || role is Role.Speed or Role.Thrust or Role.Torque or Role.Tilt or Role.TiltCommand)
        {
            throw new InputException(path, $"{cause}. Give the unit with {mend}, or leave it out with --map {role.Name()}=none.");
        }

        remarks.Warnings.Add($"{cause}, so it was not used. Give the unit with {mend}.");
        return null;
    }

    public void Describe(Candidate column, Scale scale, string readings)
    {
        LineTally bad = column.Unreadable;
        string unreadable = bad.Count > 0 ? $"; {ImportRemarks.Count(bad.Count, "cell")} left out as no number ({bad.Where})" : "";
        remarks.Notes.Add($"{column.Role.Name()}: {column.Header}, read as {scale.Words}; {readings}{unreadable}.");
        if (bad.Count * 20 > column.Readings)
        {
            remarks.Warnings.Add(
                $"{column.Header} has {ImportRemarks.Count(bad.Count, "cell")} with no number that could be read ({bad.Where}).");
        }
    }

    private static double[] Convert(Candidate column, Scale scale, out int placeholders, out double placeholder)
    {
        ReadOnlySpan<double> raw = column.Values;
        double[] values = GC.AllocateUninitializedArray<double>(raw.Length);
        (placeholders, placeholder) = (0, Placeholder(column));
        bool isThrottle = column.Role == Role.Throttle;

        // A reversible ESC's command may run from -1 to 1.
        double lowest = scale.Zero == 0 && column.Min < -0.05 * column.Max && column.Min != placeholder ? -1 : 0;
        (double absent, double zero, double factor) = (placeholder, scale.Zero, scale.Factor);
        for (int i = 0; i < raw.Length; i++)
        {
            double value = (raw[i] - zero) * factor;
            if (raw[i] == absent)
            {
                value = double.NaN;
                placeholders++;
            }

            values[i] = isThrottle ? Math.Clamp(value, lowest, 1) : value;
        }

        return values;
    }

    // Loggers write −1 or −999 for "no reading". A true reading of that size would have others near it, unless the cell counts in whole units.
    private static double Placeholder(Candidate column)
    {
        if (column.Min is not (-1 or -99 or -999 or -9999) || column.Role is Role.Tilt or Role.TiltCommand)
        {
            return double.NaN;
        }

        bool whole = true;
        foreach (double value in column.Values)
        {
            if (value > column.Min && value < column.Min * 0.4)
            {
                return double.NaN;
            }

            whole &= double.IsNaN(value) || double.IsInteger(value);
        }

        return whole && column is { Min: -1, Role: Role.Thrust or Role.Torque } ? double.NaN : column.Min;
    }

    private Scale? Stated(Candidate column)
    {
        Scale? scale = column.HoldsClockTimes ? new Scale(1, "times of day") : Scale.Of(column.Role, column.Unit);
        if (scale == Scale.Pulses && !column.IsMapped && column.Max <= 250)
        {
            return Scale.Between(125, 250, " µs (OneShot125)");
        }

        if (scale is not { IsElectrical: true })
        {
            return scale;
        }

        int poles = options.Poles ?? throw new InputException(
            path, $"{column.Header} is electrical rpm. Give the motor's number of magnets to turn it into shaft speed, like --poles 14.");
        UsedPoles = true;
        return new Scale(scale.Factor * 2 / poles, $"{scale.Words} of a motor with {poles} poles");
    }

    // Columns that tell the same story need no question: thrust in two units, or two meters on one battery.
    private Candidate Settle(Role role, Candidate[] tied)
    {
        if (role == Role.Time)
        {
            return tied.MaxBy(column => Clocks.ClockRepair.Directions(column.Values).Forward * (Stated(column) is null ? 1L : 2)) ?? tied[0];
        }

        int most = tied.Max(column => column.NonZeroReadings);
        Candidate[] full = [.. tied.Where(column => column.NonZeroReadings >= 0.8 * most)];
        Candidate first = full[0];
        Candidate? rival = full.Skip(1).FirstOrDefault(other => Math.Abs(Ratio(other, first) - 1) is not <= Agreement);
        if (rival is null)
        {
            return first;
        }

        string choices = string.Join(" or ", full.Select(column => column.Header));
        if (role is Role.Throttle or Role.Power)
        {
            remarks.Warnings.Add($"{role.Name()} could be {choices}. The first was used; choose with --map {role.Name()}={rival.Header.Key}.");
            return first;
        }

        // A tachometer sees the shaft itself, where the electrical probe rests on a pole count that someone typed.
        if (role == Role.Speed && full.FirstOrDefault(column => column.Header.Words.Contains("optical")) is { } optical)
        {
            Candidate other = optical == first ? rival : first;
            remarks.Warnings.Add($"{other.Header} reads {Ratio(other, optical):G3} times {optical.Header}: a pole count or a count of "
                + $"marks is wrong. The optical speed was used; for the other, give --map speed={other.Header.Key}.");
            return optical;
        }

        throw new InputException(
            path, $"{role.Name()} could be {choices}, and they differ. Choose one, like --map {role.Name()}={first.Header.Key}.");
    }

    private double Ratio(Candidate one, Candidate other)
    {
        double High(Candidate column)
        {
            double[] sizes = [.. column.Sample().Select(Math.Abs).Order()];
            Scale scale = Stated(column) ?? UnitGuesses.For(column)?.Scale ?? new Scale(1, "");
            return (sizes[sizes.Length * 3 / 4] - scale.Zero) * scale.Factor;
        }

        return High(one) / High(other);
    }
}
