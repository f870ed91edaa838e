using HilBench.Files;
using HilBench.Logs.Import.Columns;
using nietras.SeparatedValues;

namespace HilBench.Logs.Import.Tables;

/// <summary>A table of text, read as a stream: only the numbers of the wanted columns are kept in memory.</summary>
internal sealed class DelimitedTable : Table
{
    // Taking a line of text apart is slow, and a logger may write one between any two rows.
    private const int MostTextsJudged = 2000;

    private static readonly string[] SummaryWords = ["total", "sum", "average", "avg", "mean", "median", "min", "max", "std", "grand total"];

    private readonly TextFile file;
    private readonly TableLayout layout;
    private readonly LineTally broken = new();
    private readonly LineTally wordy = new();
    private readonly LineTally summaries = new();
    private readonly LineTally ofOtherTable = new();
    private int line;
    private int textsJudged;
    private int? otherTableLine;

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
        Labels.Begin(Headers, candidates, layout.Titles);
        int rows = ReadRows(columns);
        if (rows == 0)
        {
            throw new InputException(Path,
                $"the log is empty: no row has a number under {candidates[0].Header} or the other columns that a fit needs. "
                + "Name another log, or choose the columns with --map.");
        }

        remarks.Notes.Add($"{ImportRemarks.Count(rows, "row")} read ({file.Part ?? $"{file.EncodingName}, {layout}"}).");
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

        if (otherTableLine is { } other)
        {
            remarks.Warnings.Add($"Line {other} begins a table with other columns or units, so its {ImportRemarks.Count(ofOtherTable.Count, "row")} "
                + "were not read. Save it as a file of its own.");
        }

        if (layout.RowsAbove > 0)
        {
            remarks.Notes.Add($"{ImportRemarks.Count(layout.RowsAbove, "row")} of numbers above the columns' names were not read.");
        }

        if (file.HasScatter)
        {
            remarks.Notes.Add("A number in brackets, or after a ±, was taken as the scatter of the value before it, and left out.");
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
        int rows = 0, firstLine = file.LinesBefore + layout.FirstRowLine;
        int[] labelled = Labels.Columns;
        foreach (SepReader.Row row in reader)
        {
            // Sep's own number for the first line is one too high when it reads no header.
            line = file.LinesBefore + (line == 0 ? 1 : row.LineNumberFrom);
            if (line < firstLine)
            {
                continue;
            }

            if (otherTableLine is not null)
            {
                Drop(row, ofOtherTable);
                continue;
            }

            if (!IsWhole(row))
            {
                JudgeText(row, columns, rows);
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
                JudgeText(row, columns, rows);
                continue;
            }

            for (int i = 0; i < labelled.Length; i++)
            {
                Labels.Cell(rows, i, labelled[i] < row.ColCount ? row[labelled[i]].Span : []);
            }

            rows = rows < MaxRows ? rows + 1 : throw TooManyRows();
            for (int i = 0; i < columns.Length; i++)
            {
                columns[i].Column.Add(values[i]);
            }
        }

        return rows;
    }

    /// <summary>A line that is no row may name the next rows' propeller, or begin another table.</summary>
    private void JudgeText(SepReader.Row row, CellReader[] columns, int rows)
    {
        if (Width(row) == 0 || textsJudged++ > MostTextsJudged)
        {
            return;
        }

        string text = row.Span.ToString();
        Header[] names = layout.AsHeaders(text);
        int roles = names.Select(name => Vocabulary.Recognise(name)?.Role).OfType<Role>().Distinct().Count();
        bool isHeader = roles >= 2 && names.Count(name => name.Text.Length > 0) >= Math.Min(layout.FewestCells, roles + 1) - 1
            && !names.Any(name => Cell.Split(name.Text).IsValue);
        if (!isHeader)
        {
            Labels.Title(rows, text);
        }
        else if (rows > 0 && layout.HeaderLine is not null && columns.Any(column => IsRenamed(column.Column.Header, names)))
        {
            otherTableLine = line;
        }
    }

    private static bool IsRenamed(Header header, Header[] names)
    {
        Meaning? before = Vocabulary.Recognise(header), now = header.Index < names.Length ? Vocabulary.Recognise(names[header.Index]) : null;
        bool isRepeated = header.Index < names.Length && names[header.Index].Words.SequenceEqual(header.Words);
        bool unitsDiffer = before is { Unit: [_, ..] old } && now is { Unit: [_, ..] unit } && !Units.AreSame(old, unit);
        return unitsDiffer || (!isRepeated && before?.Role != now?.Role);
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
