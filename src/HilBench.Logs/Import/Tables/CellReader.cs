using HilBench.Logs.Import.Clocks;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Tables;

/// <summary>Turns the cells of one column into numbers, and counts those that hold something else.</summary>
internal sealed class CellReader(Candidate column, char mark)
{
    private readonly TimeOfDay? clock = column.Role == Role.Time ? new TimeOfDay() : null;

    public Candidate Column => column;

    public double Read(ReadOnlySpan<char> cell, long line) =>
        cell.IsEmpty ? double.NaN : Numbers.TryPlain(cell, mark, out double value) ? value : ReadUnusual(cell.Trim(), line);

    private double ReadUnusual(ReadOnlySpan<char> cell, long line)
    {
        if (cell.IsEmpty)
        {
            return double.NaN;
        }

        double value = clock?.Read(cell) ?? double.NaN;
        if (!double.IsNaN(value))
        {
            column.HoldsClockTimes = true;
            return value;
        }

        value = Numbers.Parse(cell, mark);
        if (double.IsNaN(value) && Cell.Split(cell.ToString()) is { Number.Length: > 0 } parts && Belongs(parts))
        {
            value = Numbers.Parse(parts.Number, mark);
        }

        if (double.IsNaN(value))
        {
            column.Unreadable.Add(line);
        }

        return value;
    }

    // A cell with another label or unit than its column's would be a number of something else.
    private bool Belongs(Cell cell) =>
        (cell.Label.Length == 0 || cell.Label == column.Header.CellLabel) && (cell.Unit.Length == 0 || Units.AreSame(cell.Unit, column.Header.Unit));
}
