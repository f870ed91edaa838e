using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Tables;

/// <summary>Where a text table's names and rows are, and how its cells are written.</summary>
internal sealed partial class TableLayout
{
    private readonly int linesBefore;

    public TableLayout(TextFile file)
    {
        (Separator, SampleLine[] lines) = SampleLines.Read(file);
        linesBefore = file.LinesBefore;
        SampleLine[] rows = [.. lines.Where(line => line.IsData)];
        if (rows.Length == 0)
        {
            throw lines.Count(line => line.Values > 0) < 2 && lines.Length < SampleLines.MaxLines
                ? Table.Empty(file.Path)
                : new InputException(file.Path, $"no table of two or more columns begins in its first {SampleLines.MaxLines} lines. "
                    + "Part the columns with commas, semicolons, tabs or spaces.");
        }

        int width = Commonest(rows.Select(row => row.Width));
        (string[] names, HeaderLine, FirstRowLine) = FindHeader(lines, width);
        SampleLine[] below = [.. rows.Where(row => row.Number >= FirstRowLine)];
        RowsAbove = rows.Count(row => row.Number < HeaderLine && row.Width == width);
        Titles = [.. lines.Where(line => line.Number < (HeaderLine ?? FirstRowLine) && line.Width > 0).Select(line => line.Text)];
        rows = below.Length > 0 ? below : throw Table.Empty(file.Path);
        FewestCells = Commonest(rows.Select(row => row.Width));
        MostCells = Math.Max(Commonest(rows.Select(row => row.Texts.Length)), names.Length);
        Headers =
            [.. Enumerable.Range(0, Math.Max(FewestCells, names.Length)).Select(i => Describe(i, names.ElementAtOrDefault(i) ?? "", rows))];
        RowLength = rows.Average(row => row.Text.Length + 1);

        string[] numbers = [.. rows.SelectMany(row => row.Cells).Select(cell => cell.Number)];
        int lead = CommaLead(numbers);
        bool hasCommas = numbers.Any(number => number.Contains(',', StringComparison.Ordinal));
        DecimalMark = lead > 0 || (lead == 0 && hasCommas && Separator != ',') ? ',' : '.';
        DecimalMarkIsGuessed = hasCommas && numbers.All(number => Numbers.MarkOf(number) is null);
    }

    public char Separator { get; }

    /// <summary>That of most cells. It serves a column until the column's own cells prove one.</summary>
    public char DecimalMark { get; }

    /// <summary>Every number with a comma looks like 1,234.</summary>
    public bool DecimalMarkIsGuessed { get; }

    /// <summary>Null where the columns have no names.</summary>
    public int? HeaderLine { get; }

    public int FirstRowLine { get; }

    /// <summary>Whole rows of numbers that stand above the names.</summary>
    public int RowsAbove { get; }

    /// <summary>The lines above the table.</summary>
    public IReadOnlyList<string> Titles { get; }

    /// <summary>A row with fewer cells has lost some, and there is no telling which.</summary>
    public int FewestCells { get; }

    /// <summary>A row with anything beyond this many cells is two rows run together.</summary>
    public int MostCells { get; }

    public IReadOnlyList<Header> Headers { get; }

    public double RowLength { get; }

    public override string ToString()
    {
        string separator = Separator switch { '\t' => "tabs", ';' => "semicolons", '|' => "bars", ',' => "commas", _ => "spaces" };
        string header = HeaderLine is { } line ? $"names on line {linesBefore + line}" : "no header";
        return $"{separator}, decimal {(DecimalMark == ',' ? "comma" : "point")}, {header}";
    }

    /// <summary>A later line, read as if it were the header.</summary>
    public Header[] AsHeaders(string line) =>
        [.. NamesIn(new SampleLine(0, line, SampleLines.Split(line, Separator)), FewestCells).Select((name, i) => Header.Parse(i, name))];

    private static T Commonest<T>(IEnumerable<T> values)
        where T : notnull => values.CountBy(value => value).OrderByDescending(pair => pair.Value).First().Key;

    private static Header Describe(int index, string name, SampleLine[] rows)
    {
        Cell[] cells = [.. rows.Select(row => row.Cells.ElementAtOrDefault(index)).Where(cell => cell.Number?.Length > 0)
            .DefaultIfEmpty(new Cell("", "", ""))];
        string label = Commonest(cells.Select(cell => cell.Label)), unit = Commonest(cells.Select(cell => cell.Unit));
        Header header = Header.Parse(index, name.Length > 0 ? name : label) with { CellLabel = label };
        return header with
        {
            Unit = unit.Length > 0 ? unit : header.Unit,
            DecimalMark = CommaLead(cells.Select(cell => cell.Number)) switch { > 0 => ',', < 0 => '.', _ => null },
        };
    }

    private static int CommaLead(IEnumerable<string> numbers) =>
        numbers.Sum(number => Numbers.MarkOf(number) switch { ',' => 1, '.' => -1, _ => 0 });

    private static bool IsUnitRow(string[] cells)
    {
        string[] units = [.. cells.Select(cell => cell.Trim('(', ')', '[', ']', ' ')).Where(cell => cell is not ("" or "-"))];
        return units.Length > 0 && units.Count(Units.IsKnown) * 2 >= units.Length;
    }

    // The header is the line that names the most signals. A title may name some too, but it is not as wide as the table.
    private (string[] Names, int? Line, int FirstRow) FindHeader(SampleLine[] lines, int width)
    {
        int lastRow = lines.Last(line => line.IsData).Number;
        int firstRow = lines.First(line => line.IsData && line.Width == width).Number;
        (SampleLine Line, string[] Names)[] texts = [.. lines
            .Where(line => line.Number < lastRow && line.Width > 0 && line.Values * 3 <= line.Width)
            .Select(line => (line, NamesIn(line, width)))];
        int best = -1, bestScore = 0;
        for (int i = 0; i < texts.Length; i++)
        {
            string[] cells = texts[i].Names;
            int named = cells.Count(name => name.Length > 0);
            bool fits = named >= 2 && (Separator == LineFilter.Blanks ? named == width || !lines[firstRow - 1].IsData : named * 2 >= width);
            int roles = cells.Select((name, column) => Vocabulary.Recognise(Header.Parse(column, name))?.Role).OfType<Role>().Distinct()
                .Count();
            int score = !fits ? 0 : roles > 0 ? 1 + roles : texts[i].Line.Number < firstRow && named >= width ? 1 : 0;
            if (score > bestScore || (score == bestScore && score > 0 && texts[i].Line.Number < firstRow))
            {
                (best, bestScore) = (i, score);
            }
        }

        if (best < 0)
        {
            return ([], null, firstRow);
        }

        // Between blanks, a missing unit leaves no empty cell, and would shift the others to the wrong names.
        int Filled(int i) => texts[i].Names.Count(name => name.Length > 0);
        bool UnitsFollow(int i) => i >= 0 && i + 1 < texts.Length && texts[i + 1].Line.Number == texts[i].Line.Number + 1
            && IsUnitRow(texts[i + 1].Names) && (Separator == LineFilter.Blanks ? Filled(i) == Filled(i + 1) : Filled(i) >= Filled(i + 1));
        best = UnitsFollow(best - 1) ? best - 1 : best;
        (SampleLine header, string[] names) = texts[best];
        return UnitsFollow(best)
            ? ([.. names.Select((name, i) => WithUnit(name, texts[best + 1].Names.ElementAtOrDefault(i)))], header.Number, header.Number + 2)
            : (names, header.Number, header.Number + 1);
    }

    private static string WithUnit(string name, string? cell) =>
        cell?.Trim('(', ')', '[', ']', ' ') is { Length: > 0 } unit and not "-"
            && !name.Contains(unit + ")", StringComparison.OrdinalIgnoreCase)
            ? $"{name} ({unit})"
            : name;

    private string[] NamesIn(SampleLine line, int width)
    {
        if (Separator != LineFilter.Blanks)
        {
            return [.. line.Texts.Select((text, i) => i == 0 ? text.TrimStart('#', '/', ' ') : text)];
        }

        // In an aligned table a name may hold single blanks, and its unit may stand apart from it.
        string text = line.Text.TrimStart('#', '%', '/', ' ').Trim();
        string[][] readings = [WideGap().Split(text), GapBeforeName().Split(text), line.Texts, text.Split(',', StringSplitOptions.TrimEntries)];
        return readings.FirstOrDefault(names => names.Length == width) ?? readings[1];
    }

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap();

    [GeneratedRegex(@"\s+(?![\s(\[])(?![^(\[]*[)\]])")]
    private static partial Regex GapBeforeName();
}
