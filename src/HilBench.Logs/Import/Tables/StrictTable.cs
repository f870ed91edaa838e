using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Logs.Import.Columns;
using HilBench.Logs.Import.Forms;
using nietras.SeparatedValues;

namespace HilBench.Logs.Import.Tables;

/// <summary>
/// A table in any of a log's forms, for a caller that must lose no row: every line below the names is handed over, or is a comment.
/// </summary>
internal sealed partial class StrictTable
{
    private readonly TextFile text;
    private readonly char separator = ',';
    private readonly char mark = '.';
    private readonly int firstRowLine;

    /// <param name="path">Text, or a workbook whose first sheet is read.</param>
    /// <param name="maxBytes">The largest size of its text.</param>
    /// <param name="comment">Is given each line that starts with #, and its place.</param>
    public StrictTable(string path, long maxBytes, Action<string, string> comment)
    {
        string[] lines = ReadLines(path, maxBytes);
        for (int i = 0; i < lines.Length; i++)
        {
            if (lines[i].Trim() is ['#', ..] line && !ErrorCell().IsMatch(line))
            {
                comment(line, $"{path}:{i + 1}");
                lines[i] = "";
            }
        }

        text = TextFile.Of(path, string.Join('\n', lines));
        int headerLine = Array.FindIndex(lines, line => !string.IsNullOrWhiteSpace(line)) + 1;
        if (Layout(text) is { HeaderLine: { } found, RowsAbove: 0 } layout)
        {
            (separator, mark, headerLine, firstRowLine) = (layout.Separator, layout.DecimalMark, found, layout.FirstRowLine);
            Headers = [.. layout.Headers.Reverse().SkipWhile(header => header.Text.Length == 0).Reverse()];
            if (layout.DecimalMarkIsGuessed)
            {
                throw new InputException(path, "nothing tells whether 1,234 is 1.234 or 1234 here. Save it with decimal points and no digit groups.");
            }
        }
        else if (headerLine > 0)
        {
            separator = ";\t".FirstOrDefault(lines[headerLine - 1].Contains, ',');
            Headers = [.. SampleLines.Split(lines[headerLine - 1], separator).Select((name, i) => Header.Parse(i, name))];
            firstRowLine = headerLine + 1;
        }

        HeaderPlace = $"{path}:{headerLine}";
    }

    /// <summary>Empty for a file with nothing in it.</summary>
    public IReadOnlyList<Header> Headers { get; } = [];

    public string HeaderPlace { get; }

    /// <param name="take">Is given a row's cells, with NaN for one that is no number, and its place.</param>
    public void ReadRows(Action<(string Text, double Value)[], string> take)
    {
        CellReader[] readers = [.. Headers.Select(header => new CellReader(new Candidate(header, new Meaning(Role.Tilt, 0, header.Unit)), mark))];
        using SepReader reader = SampleLines.Options(separator).From(new LineFilter(text, separator));
        int line = 0;
        foreach (SepReader.Row row in reader)
        {
            line = line == 0 ? 1 : row.LineNumberFrom;
            string[] cells = row[..].ToStringsArray();
            int width = Array.FindLastIndex(cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;
            if (line >= firstRowLine && width > 0)
            {
                take([.. cells[..width].Select((cell, i) => (cell.Trim(), i < readers.Length ? readers[i].Read(cell, line) : double.NaN))],
                    $"{text.Path}:{line}");
            }
        }

        if (readers.Select(each => each.Doubt).FirstOrDefault(doubt => doubt is not null) is { } mixed)
        {
            throw new InputException(text.Path, mixed);
        }
    }

    private static string[] ReadLines(string path, long maxBytes)
    {
        using FileStream file = InputFile.Open(path, maxBytes);
        byte[] start = TextEncodings.StartOf(file);
        TextFile whole = Workbook.Recognises(start)
            ? Workbook.Sheets(path, file, "1")[0]
            : new TextFile(path, file, TextEncodings.Detect(start, path));
        return whole.ReadLines(maxBytes, "this kind of file");
    }

    // Where no layout is found, the first line is the header, and the caller names the fault at its line.
    private static TableLayout? Layout(TextFile text)
    {
        try
        {
            return new TableLayout(text);
        }
        catch (InputException)
        {
            return null;
        }
    }

    // A spreadsheet's #N/A, #DIV/0!, #WERT! or #### where a row's first number should be.
    [GeneratedRegex(@"^#(N/A$|[¡¿]?\p{Lu}[\p{Lu}/0-9_.]*[!?]$|(#+|[¡¿]?\p{Lu}[\p{Lu}/0-9_.]*[!?]?)(\s*[,;\t|]\s*""?|(?<=N/A|[!?])\s+)[-+.#0-9])")]
    private static partial Regex ErrorCell();
}
