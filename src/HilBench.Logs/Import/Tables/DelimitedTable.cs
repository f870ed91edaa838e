using HilBench.Files;
using HilBench.Logs.Import.Columns;
using nietras.SeparatedValues;

namespace HilBench.Logs.Import.Tables;

/// <summary>A table of text, read as a stream: only the numbers of the wanted columns are kept in memory.</summary>
internal sealed class DelimitedTable : Table
{
    private static readonly string[] SummaryWords = ["total", "sum", "average", "avg", "mean", "median", "min", "max", "std", "grand total"];

    private readonly TextFile file;
    private readonly TableLayout layout;
    private readonly LineTally broken = new();
    private readonly LineTally wordy = new();
    private readonly LineTally summaries = new();
    private int line;

    public DelimitedTable(TextFile file)
        : base(file.Path)
    {
        this.file = file;
        layout = new TableLayout(file);
        CheckWidth();
    }

    public override IReadOnlyList<Header> Headers => layout.Headers;

    public override void Load(IReadOnlyList<Candidate> candidates, ImportRemarks remarks)
    {
        CellReader[] columns = [.. candidates.Select(candidate => new CellReader(candidate, layout.DecimalMark))];
        int rows = ReadRows(columns);
        if (rows == 0)
        {
            throw new InputException(Path,
                $"the log is empty: no row has a number under {candidates[0].Header} or the other columns that a fit needs. "
                + "Name another log, or choose the columns with --map.");
        }

        remarks.Notes.Add($"{ImportRemarks.Count(rows, "row")} read ({file.EncodingName}, {layout}).");
        (LineTally Lines, string Why)[] losses =
            [(broken, "too few or too many cells"), (wordy, "no number in a column that is used"), (summaries, "a summary")];
        remarks.Notes.AddRange(losses.Where(loss => loss.Lines.Count > 0)
            .Select(loss => $"{ImportRemarks.Count(loss.Lines.Count, "row")} dropped: {loss.Why} ({loss.Lines.Where}).")
            .DefaultIfEmpty("No row was dropped."));
        if (broken.Count * 20 > rows)
        {
            remarks.Warnings.Add(
                $"{broken.Count} of {rows + broken.Count} rows have too few or too many cells, and were dropped ({broken.Where}).");
        }

        remarks.Warnings.AddRange(columns.Select(column => column.Doubt).OfType<string>());
        if (layout.DecimalMarkIsGuessed)
        {
            remarks.Warnings.Add($"Numbers such as 1,234 were read as {(layout.DecimalMark == ',' ? "1.234" : "1234")}, though nothing in the "
                + "first rows proves it. If that is wrong, save the table with decimal points and no digit groups.");
        }
    }

    private static bool IsSummary(ReadOnlySpan<char> first) =>
        first.Length > 2 && char.IsAsciiLetter(first[0])
            && SummaryWords.Contains(first.TrimEnd(":s ").ToString(), StringComparer.OrdinalIgnoreCase);

    private static int Width(SepReader.Row row)
    {
        int width = row.ColCount;
        while (width > 0 && row[width - 1].Span.IsWhiteSpace())
        {
            width--;
        }

        return width;
    }

    private int ReadRows(CellReader[] columns)
    {
        int expected = (int)Math.Min(MaxRows, file.Bytes / layout.RowLength);
        foreach (CellReader column in columns)
        {
            column.Column.Reserve(expected);
        }

        using SepReader reader = SampleLines.Options(layout.Separator).From(new LineFilter(file, layout.Separator));
        int[] indices = [.. columns.Select(column => column.Column.Header.Index)];
        Span<double> values = new double[columns.Length];
        int rows = 0;
        foreach (SepReader.Row row in reader)
        {
            // Sep's own number for the first line is one too high when it reads no header.
            line = line == 0 ? 1 : row.LineNumberFrom;
            if (line < layout.FirstRowLine || !IsWhole(row))
            {
                continue;
            }

            bool any = false;
            for (int i = 0; i < columns.Length; i++)
            {
                values[i] = indices[i] < row.ColCount ? columns[i].Read(row[indices[i]].Span, line) : double.NaN;
                any |= !double.IsNaN(values[i]);
            }

            if (!any)
            {
                Drop(row, wordy);
                continue;
            }

            rows = rows < MaxRows ? rows + 1 : throw TooManyRows();
            for (int i = 0; i < columns.Length; i++)
            {
                columns[i].Column.Add(values[i]);
            }
        }

        return rows;
    }

    private bool IsWhole(SepReader.Row row)
    {
        if (row.ColCount < layout.FewestCells || (row.ColCount > layout.MostCells && Width(row) > layout.MostCells))
        {
            Drop(row, row.ColCount == 1 ? wordy : broken);
            return false;
        }

        if (IsSummary(row[0].Span))
        {
            Drop(row, summaries);
            return false;
        }

        return true;
    }

    // A blank line is not a row, so it is no loss.
    private void Drop(SepReader.Row row, LineTally tally)
    {
        if (Width(row) > 0)
        {
            tally.Add(line);
        }
    }
}
