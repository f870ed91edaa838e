using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using HilBench.Files;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Forms;

/// <summary>
/// Turns an Excel workbook's sheets into plain text with tabs, a line for each row. A formula gives the value that was saved with it.
/// </summary>
internal static class Workbook
{
    public const long MaxUnpackedBytes = 128 << 20;

    // Empty cells count, since one far corner makes a sheet that large.
    private const long MaxCells = 50_000_000;
    private const int MaxSheets = 200, LongestCell = 200;
    private const string Mend = "Save the table as CSV and name that.";

    // The library asks for Windows' code page 1252 even where no file needs it.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Recognises(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <param name="path">For messages.</param>
    /// <param name="file">An xlsx or xls file.</param>
    /// <param name="chosen">A sheet's name, or its place counted from 1. Null for all.</param>
    public static IReadOnlyList<TextFile> Sheets(string path, Stream file, string? chosen)
    {
        try
        {
            if (UnpackedBytes(file) > MaxUnpackedBytes)
            {
                throw new InputException(path, $"unpacks to more than the limit of {MaxUnpackedBytes >> 20} MiB for a workbook. {Mend}");
            }

            file.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
            return Read(path, reader, chosen);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // The library lets out whatever a damaged file causes in the XML, zip and number parsers beneath it.
            throw new InputException(path, $"is an archive, or a workbook that is damaged, locked or not Excel's. {Mend}", error);
        }
    }

    // .NET unpacks no more of an entry than the size that the archive states for it.
    private static double UnpackedBytes(Stream file)
    {
        file.Position = 0;
        if (file.ReadByte() != 'P')
        {
            return file.Length;
        }

        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        return archive.Entries.Sum(entry => (double)(ulong)entry.Length);
    }

    private static List<TextFile> Read(string path, IExcelDataReader reader, string? chosen)
    {
        if (reader.ResultsCount is 0 or > MaxSheets)
        {
            throw new InputException(path, $"has no sheet, or more than the limit of {MaxSheets}. {Mend}");
        }

        var names = new List<string>();
        do
        {
            names.Add(reader.Name);
        }
        while (reader.NextResult());

        int named = names.FindIndex(name => name.Trim().Equals(chosen?.Trim(), StringComparison.OrdinalIgnoreCase));
        int wanted = named < 0 && int.TryParse(chosen, CultureInfo.InvariantCulture, out int place) ? place - 1 : named;
        if (chosen is not null && (wanted < 0 || wanted >= names.Count))
        {
            throw new InputException(path, $"has no sheet \"{chosen}\". Choose among {string.Join(", ", names.Select(name => $"\"{name}\""))}.");
        }

        var sheets = new List<TextFile>();
        long cells = 0, letters = 0;
        reader.Reset();
        for (int sheet = 0; sheet < names.Count; sheet++, reader.NextResult())
        {
            if (chosen is not null && sheet != wanted)
            {
                continue;
            }

            cells += (long)reader.RowCount * reader.FieldCount;
            string text = cells <= MaxCells ? Text(path, reader, MaxUnpackedBytes - letters) : throw TooManyCells(path);
            letters += text.Length;
            sheets.Add(TextFile.Of(path, text, $"sheet \"{names[sheet]}\"", names[sheet]));
        }

        return sheets;
    }

    private static InputException TooManyCells(string path) =>
        new(path, $"has more than the limit of {MaxCells} cells, or of {MaxUnpackedBytes >> 20} MiB of text. {Mend}");

    private static string Text(string path, IExcelDataReader reader, long mostLetters)
    {
        var text = new StringBuilder();
        for (long cells = reader.FieldCount; reader.Read(); cells += Math.Max(reader.FieldCount, 1))
        {
            int end = text.Length;
            for (int column = 0; column < reader.FieldCount; column++)
            {
                string cell = Cell(reader, column);
                text.Append(column > 0 ? "\t" : "").Append(cell);
                end = cell.Length > 0 || column < Table.MaxColumns ? text.Length : end;
            }

            text.Length = end <= mostLetters && cells <= MaxCells ? end : throw TooManyCells(path);
            text.Append('\n');
        }

        return text.ToString();
    }

    private static string Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        double share when IsPercent(reader.GetNumberFormatString(column)) => string.Create(CultureInfo.InvariantCulture, $"{100 * share:G15}%"),
        DateTime moment => moment.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        TimeSpan span => string.Create(CultureInfo.InvariantCulture, $"{span.TotalSeconds} s"),
        string words => string.Concat(words.Take(LongestCell).Select(letter => char.IsControl(letter) ? ' ' : letter == '"' ? '″' : letter)),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    // A sign in quotes or after a backslash is only shown, and scales nothing.
    private static bool IsPercent(string? format) =>
        format is not null
            && format.Split('"').Where((_, i) => i % 2 == 0).Any(part => part.Replace("\\%", "", StringComparison.Ordinal).Contains('%'));
}
