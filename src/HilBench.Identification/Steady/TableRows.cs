using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Tells a table of results from a logger's stream, by whether its rows repeat their settings, and picks the rows that are steady.</summary>
internal static class TableRows
{
    public const int MaxRows = 5000;

    private const double SameThrottle = 0.002, SameSpeed = 0.03;

    // Without a clock, it is a stream if a setting lasts ten rows or so. A slow logger shows each about twice or more.
    private const double StreamRepeats = 0.9, LoggerRepeats = 0.4;

    public static bool IsStream(Series speed, Series? throttle) => RepeatShare(speed, throttle, lenient: true) >= StreamRepeats;

    /// <summary>Every row, but for those in which the speed was on its way from one setting to the next.</summary>
    public static int[] Steady(Series speed, Series? throttle)
    {
        (double[] times, double[] values) = speed;
        bool IsNear(int row, int other) => other >= 0 && other < values.Length && Math.Abs(values[row] - values[other]) <= SameSpeed * values[row];
        bool KeepsThrottle(int row, int other) =>
            other >= 0 && other < values.Length && Math.Abs(throttle!.At(times[row]) - throttle.At(times[other])) < SameThrottle;
        bool isLogger = RepeatShare(speed, throttle, lenient: false) >= LoggerRepeats;

        // The next row has the same throttle, and a speed that has moved on.
        bool IsMoving(int row) => throttle is null
            ? isLogger && values[row] > 0 && !IsNear(row, row - 1) && !IsNear(row, row + 1)
            : KeepsThrottle(row, row + 1) && !IsNear(row, row + 1) && !(KeepsThrottle(row, row - 1) && IsNear(row, row - 1) && values[row] > 0);
        return [.. Sample.Spread(values.Length, MaxRows).Where(row => !IsMoving(row))];
    }

    /// <summary>Of the turning rows. A fine table's speeds are near each other too, but they never stay or turn back.</summary>
    private static double RepeatShare(Series speed, Series? throttle, bool lenient)
    {
        (double[] times, double[] values) = speed;
        int[] rows = [.. Sample.Spread(values.Length - 1, MaxRows).Select(row => row + 1).Where(row => values[row] != 0)];
        bool Wavers(int row) => row + 1 < values.Length && (values[row] - values[row - 1]) * (values[row + 1] - values[row]) <= 0;
        bool Repeats(int row) => throttle is not null
            ? Math.Abs(throttle.At(times[row]) - throttle.At(times[row - 1])) < SameThrottle
            : Math.Abs(values[row] - values[row - 1]) <= SameSpeed * Math.Abs(values[row]) && (lenient || Wavers(row));
        return rows.Length == 0 ? 0 : (double)rows.Count(Repeats) / rows.Length;
    }
}
