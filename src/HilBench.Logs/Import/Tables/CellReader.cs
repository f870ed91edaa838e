using HilBench.Logs.Import.Clocks;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Tables;

/// <summary>Turns the cells of one column into numbers, and counts those that hold something else.</summary>
internal sealed class CellReader(Candidate column, char tableMark)
{
    private readonly TimeOfDay? clock = column.Role == Role.Time ? new TimeOfDay() : null;
    private readonly LineTally otherMark = new();

    // A spreadsheet rewrites only the columns that it took for numbers, so each column has a decimal mark of its own.
    private char mark = column.Header.DecimalMark ?? tableMark;
    private bool markIsProven = column.Header.DecimalMark is not null;
    private bool metUnproven;
    private bool metEither;

    public Candidate Column => column;

    /// <summary>Null unless the column has both decimal marks, and cells that read differently under each.</summary>
    public string? Doubt => otherMark.Count > 0 && metEither
        ? $"{column.Header} mixes decimal points and commas ({otherMark.Where}), so numbers such as 1.234 and 1,234 "
            + "may have been read a thousand times too large or small. Save the table with one decimal mark."
        : null;

    public double Read(ReadOnlySpan<char> cell, long line)
    {
        if (cell.IsEmpty)
        {
            return double.NaN;
        }

        if (!markIsProven && !column.HoldsClockTimes && cell.ContainsAny('.', ','))
        {
            Learn(cell.Trim(), line);
        }

        return Numbers.TryPlain(cell, mark, out double value) ? value : ReadUnusual(cell.Trim(), line);
    }

    private void Learn(ReadOnlySpan<char> cell, long line)
    {
        if (Numbers.MarkOf(cell) is not { } proven)
        {
            metUnproven = true;
        }
        else if (!double.IsNaN(Numbers.Parse(cell, proven)))
        {
            if (proven != mark)
            {
                otherMark.Add(line);
                metEither = metUnproven;
            }

            (mark, markIsProven) = (proven, true);
        }
    }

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
        if (double.IsNaN(value) && Cell.Split(cell.ToString()) is { Number.Length: > 0 } parts and not { Label: "", Unit: "" }
            && Belongs(parts))
        {
            return Read(parts.Number, line);
        }

        if (double.IsNaN(value))
        {
            column.Unreadable.Add(line);
        }
        else if (cell.Contains(mark == ',' ? '.' : ','))
        {
            char? proven = Numbers.MarkOf(cell);
            metEither |= proven is null;
            if (proven is not null && proven != mark)
            {
                otherMark.Add(line);
            }
        }

        return value;
    }

    // A cell with another label or unit than its column's would be a number of something else.
    private bool Belongs(Cell cell) =>
        (cell.Label.Length == 0 || cell.Label == column.Header.CellLabel)
            && (cell.Unit.Length == 0 || Units.AreSame(cell.Unit, column.Header.Unit));
}
