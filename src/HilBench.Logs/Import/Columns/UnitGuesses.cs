using HilBench.Logs.Import.Clocks;

namespace HilBench.Logs.Import.Columns;

/// <param name="Scale">The unit that the numbers suggest.</param>
/// <param name="IsSafe">No other unit would give such numbers, so the guess needs no warning.</param>
internal sealed record UnitGuess(Scale Scale, bool IsSafe);

/// <summary>Works out the unit of a column that states none. Thrust, torque and speed are never guessed: any of their units is plausible.</summary>
internal static class UnitGuesses
{
    public static UnitGuess? For(Candidate column)
    {
        double[] sample = column.Sample();
        double middle = sample[sample.Length / 2], reach = Math.Max(column.Max, -column.Min);
        return column.Role switch
        {
            Role.Time => Time(column, middle),
            Role.Throttle when column.Header.Words.Contains("duty") && column is { Min: >= 4, Max: <= 12 } =>
                new UnitGuess(Scale.Between(5, 10, " % of a 50 Hz frame"), false),
            Role.Throttle => Throttle(sample[sample.Length / 50], column.Max),
            Role.Voltage => middle is > 1 and < 130 ? In(column, "V", safe: true)
                : middle is > 2500 and < 130_000 ? In(column, "mV", safe: false)
                : null,
            Role.Current => reach < 400 ? In(column, "A", safe: false) : null,
            Role.Tilt or Role.TiltCommand =>
                reach < 6.5 ? In(column, "rad", safe: false) : reach <= 360 ? In(column, "deg", safe: false) : null,
            _ => null,
        };
    }

    private static UnitGuess? In(Candidate column, string unit, bool safe) =>
        Scale.Of(column.Role, unit) is { } scale ? new UnitGuess(scale, safe) : null;

    private static UnitGuess? Time(Candidate column, double middle)
    {
        double step = ClockRepair.TypicalStep(column.Values);
        return middle switch
        {
            > 1e18 and < 4e18 => new UnitGuess(new Scale(1e-9, "ns since 1970"), true),
            > 1e15 and < 4e15 => new UnitGuess(new Scale(1e-6, "µs since 1970"), true),
            > 1e12 and < 4e12 => new UnitGuess(new Scale(1e-3, "ms since 1970"), true),
            > 1e9 and < 4e9 when step < 60 => new UnitGuess(new Scale(1, "s since 1970"), true),
            > 30_000 and < 70_000 when step < 1e-4 && column.Max - column.Min < 1 =>
                new UnitGuess(new Scale(86_400, "a spreadsheet's days"), true),
            _ => step < 0.5 ? In(column, "s", safe: true) : null,
        };
    }

    private static UnitGuess? Throttle(double low, double high) => high switch
    {
        <= 1.001 => new UnitGuess(Scale.Between(0, 1), true),
        <= 100.1 => new UnitGuess(Scale.Between(0, 100, " %"), high > 99),
        <= 255 => new UnitGuess(Scale.Between(0, 255), false),
        <= 2200 when low >= 850 && high > 1023 => new UnitGuess(Scale.Pulses, true),
        <= 1000 => new UnitGuess(Scale.Between(0, 1000), false),
        <= 2047 => new UnitGuess(Scale.DShot, false),
        <= 65_535 => new UnitGuess(Scale.Between(0, 65_535), false),
        _ => null,
    };
}
