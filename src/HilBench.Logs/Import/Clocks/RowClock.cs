using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Clocks;

/// <summary>Which rows of a table are used, in what order, and when each was sampled.</summary>
internal sealed class RowClock
{
    private readonly double[] times;

    // Null where every row is used, in the file's order.
    private readonly int[]? rows;

    private RowClock(double[] times, int[]? rows, bool hasTime)
    {
        this.times = times;
        this.rows = rows;
        HasTime = hasTime;
    }

    public bool HasTime { get; }

    public static RowClock Counting(int rows) => new([.. Enumerable.Range(0, rows).Select(row => (double)row)], null, hasTime: false);

    public static RowClock From(Candidate column, double secondsPerUnit, bool rowsAreSamples, ImportRemarks remarks)
    {
        ReadOnlySpan<double> stamps = column.Values;
        (int forward, int backward) = ClockRepair.Directions(stamps);
        bool newestFirst = backward > 10 * forward;
        int[]? rows = null;
        if (column.Readings < stamps.Length || newestFirst)
        {
            IEnumerable<int> stamped = Enumerable.Range(0, stamps.Length).Where(row => !double.IsNaN(column.Values[row]));
            rows = [.. newestFirst ? stamped.Reverse() : stamped];
        }

        double[] times = new double[column.Readings];
        double origin = stamps[rows?[0] ?? 0];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = (stamps[rows?[i] ?? i] - origin) * secondsPerUnit;
        }

        if (!ClockRepair.Repair(times, rowsAreSamples, remarks))
        {
            return Counting(stamps.Length);
        }

        if (times.Length < stamps.Length)
        {
            remarks.Notes.Add($"{ImportRemarks.Count(stamps.Length - times.Length, "row")} dropped: no time.");
        }

        if (newestFirst)
        {
            remarks.Notes.Add("Time: the newest row comes first, so the rows were reversed.");
        }

        return new RowClock(times, rows, hasTime: true);
    }

    /// <summary>Pairs a column with its times, and leaves out its gaps. Columns that have no gap share one array of times.</summary>
    public Series Pair(double[] column)
    {
        int count = 0;
        for (int i = 0; i < times.Length; i++)
        {
            count += double.IsNaN(column[rows?[i] ?? i]) ? 0 : 1;
        }

        if (rows is null && count == times.Length)
        {
            return new Series(times, column);
        }

        double[] values = GC.AllocateUninitializedArray<double>(count);
        double[] at = count == times.Length ? times : GC.AllocateUninitializedArray<double>(count);
        for (int i = 0, kept = 0; i < times.Length; i++)
        {
            double value = column[rows?[i] ?? i];
            if (!double.IsNaN(value))
            {
                (at[kept], values[kept]) = (times[i], value);
                kept++;
            }
        }

        return new Series(at, values);
    }
}
