using HilBench.Files;

namespace HilBench.Identification;

/// <summary>A record, and where it came from: a path, or a run's folder. That names it in errors, and tells units of one name apart.</summary>
internal sealed record ComparedRecord(string Place, CalibrationRecord Record);

/// <summary>Which of several units needs the least power for a thrust, and whether the difference is beyond the noise.</summary>
internal sealed class UnitComparison
{
    /// <summary>A plot has no more colours that can be told apart.</summary>
    public const int MaxUnits = 8;

    // Of the highest thrust that all reached. The first is the headline's: a vehicle with twice its weight in thrust hovers there.
    private static readonly double[] Shares = [0.5, 0.15, 0.3, 0.7, 0.9];

    /// <param name="records">Two to <see cref="MaxUnits"/>.</param>
    /// <param name="thrustN">Where the headline is judged. By default, at half of the highest thrust that all reached.</param>
    /// <exception cref="InputException">A record has no steady points, or there are too few or too many.</exception>
    public UnitComparison(IReadOnlyList<ComparedRecord> records, double? thrustN = null)
    {
        if (records.Count is < 2 or > MaxUnits)
        {
            throw new InputException("compare-units", $"takes 2 to {MaxUnits} units, and these files hold {records.Count}. Name more or fewer.");
        }

        IReadOnlyList<PerformancePoint>[] tables = [.. records.Select(each => each.Record.RequirePoints(each.Place))];
        int Having(Func<PerformancePoint, double?> power) => tables.Count(points => points.Any(point => point.ThrustN > 0 && power(point) > 0));
        AtShaft = Having(point => point.ShaftPowerW) > Having(point => point.PowerW);
        AirKgM3 = records.Select(each => each.Record.Conditions.OwnAirKgM3).FirstOrDefault(air => air is not null);
        Units = [.. records.Zip(Labels(records), (each, label) => new Contender(label, each.Record, AtShaft, AirKgM3))];

        double[] usual = [.. UsualThrusts([.. Units.Select(unit => unit.Curve).OfType<PowerCurve>()])];
        double[] thrusts = thrustN is { } chosen ? [chosen, .. usual] : usual;
        Standings = [.. thrusts.Distinct().Order().Select(thrust => Standing.At(thrust, Units))];
        Headline = Standings.FirstOrDefault(standing => standing.ThrustN == thrusts[0]);
    }

    public IReadOnlyList<Contender> Units { get; }

    /// <summary>More of the units have torque than supply power, so shaft power is compared: that of the propellers alone.</summary>
    public bool AtShaft { get; }

    /// <summary>The first air that a record knows. Every record that knows its own is carried to it.</summary>
    public double? AirKgM3 { get; }

    /// <summary>From the least thrust to the most.</summary>
    public IReadOnlyList<Standing> Standings { get; }

    /// <summary>Null where no thrust was asked for, and no two units share one.</summary>
    public Standing? Headline { get; }

    /// <summary>True if any unit is virtual, false if all were recorded here from devices, and otherwise null.</summary>
    public bool? IsVirtual =>
        Units.Any(unit => unit.Record.IsVirtual == true) ? true : Units.All(unit => unit.Record.IsVirtual == false) ? false : null;

    private static IEnumerable<double> UsualThrusts(PowerCurve[] all)
    {
        // Where one unit is far larger or smaller than the others, the most units that share a thrust are still compared.
        PowerCurve[] curves = all.Select(weakest => all.Where(curve => curve.Covers(weakest.MaxThrustN)).ToArray()).MaxBy(some => some.Length) ?? [];
        if (curves.Length < 2)
        {
            return [];
        }

        double low = curves.Max(curve => curve.MinThrustN), high = curves.Min(curve => curve.MaxThrustN);
        bool AllCover(double thrustN) => curves.All(curve => curve.Covers(thrustN));
        double[] round = [.. Shares.Select(share => InRoundGrams(share * high))];
        double headline = AllCover(round[0]) ? round[0] : (low + high) / 2;
        return round.Skip(1).Prepend(headline).Where(AllCover);
    }

    private static double InRoundGrams(double newtons)
    {
        double grams = newtons * ThrustUnit.Grams.PerNewton, step = Math.Pow(10, Math.Floor(Math.Log10(grams)) - 1);
        return Math.Round(grams / step) * step / ThrustUnit.Grams.PerNewton;
    }

    /// <summary>The units' names where those differ, or else their places, or else both with a number.</summary>
    private static string[] Labels(IReadOnlyList<ComparedRecord> records)
    {
        static string Short(string place)
        {
            string[] parts = place.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
            return parts is [.., var folder, CalibrationRecord.FileName or "run.ulg"] ? folder : parts.LastOrDefault(place);
        }

        string[] names = [.. records.Select(each => each.Record.UnitName)];
        string[] placed =
            [.. records.Select((each, i) => names.Count(name => name == names[i]) > 1 ? $"{Short(each.Place)} ({names[i]})" : names[i])];
        return placed.Distinct().Count() == placed.Length ? placed : [.. placed.Select((label, i) => $"{i + 1}: {label}")];
    }
}
