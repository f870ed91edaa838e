using nietras.SeparatedValues;

namespace HilBench.Logs.Import.Tables;

/// <summary>One of a file's first lines, split at a separator that is being tried.</summary>
internal sealed class SampleLine(int number, string text, string[] texts)
{
    public int Number => number;

    public string Text => text;

    public string[] Texts => texts;

    public Cell[] Cells { get; } = [.. texts.Select(Cell.Split)];

    public int Values => Cells.Count(cell => cell.IsValue);

    /// <summary>The cells up to the last that holds anything.</summary>
    public int Width => Array.FindLastIndex(texts, cell => cell.Length > 0) + 1;

    /// <summary>Two numbers among many words are a sentence, or a header such as "Servo 1, Servo 2".</summary>
    public bool IsData => Values >= 2 && Values * 5 >= texts.Count(cell => cell.Length > 0);
}

/// <summary>The first lines of a file, from which its layout is worked out.</summary>
internal static class SampleLines
{
    public const int MaxLines = 1000;
    private const int EnoughRows = 60;
    private const string Separators = "\t;|, ";

    public static SepReaderOptions Options(char separator) => new(new Sep(separator == LineFilter.Blanks ? '\t' : separator))
    {
        HasHeader = false,
        DisableColCountCheck = true,
        Unescape = true,
    };

    /// <summary>The lines, split at the separator that makes the most numbers of them.</summary>
    public static (char Separator, SampleLine[] Lines) Read(TextFile file)
    {
        var texts = new List<string>();
        using (var reader = new LineFilter(file, file.HasScatter && file.Opening.AsSpan().ContainsAny(';', '\t') ? ';' : ','))
        {
            int rows = 0;
            while (texts.Count < MaxLines && rows < EnoughRows && reader.ReadLine() is { } line)
            {
                texts.Add(line.Trim('\0'));
                rows = line.Count(char.IsAsciiDigit) > line.Count(char.IsLetter) ? rows + 1 : rows;
            }
        }

        SampleLine[] SplitAt(char separator) => [.. texts.Select((text, i) => new SampleLine(i + 1, text, Split(text, separator)))];
        return Separators
            .Where(separator => separator == LineFilter.Blanks || texts.Any(text => text.Contains(separator, StringComparison.Ordinal)))
            .Select(separator => (Separator: separator, Lines: SplitAt(separator)))
            .MaxBy(tried => Score(tried.Lines) * (tried.Separator == LineFilter.Blanks ? 0.6 : 1));
    }

    // Blanks are marked down above, since they also stand inside dates and between digit groups.
    private static double Score(SampleLine[] lines) =>
        lines.Where(line => line.IsData)
            .Sum(line => line.Values * Math.Pow((double)line.Values / line.Texts.Count(text => text.Length > 0), 2));

    public static string[] Split(string line, char separator)
    {
        if (separator == LineFilter.Blanks)
        {
            return line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        }

        using SepReader reader = (Options(separator) with { Trim = SepTrim.All, InitialBufferLength = 1024 }).FromText(line);
        return reader.MoveNext() ? [.. reader.Current[..].ToStringsArray().Select(cell => cell.Trim())] : [];
    }
}
