using HilBench.Files;

namespace HilBench.Logs.Import.Tables;

/// <summary>
/// Stands between a file and the CSV parser. It enforces the limit on a line's length, keeps a stray quote from swallowing
/// the lines after it, and turns the blanks of an aligned table into single tabs. It never adds or removes a line.
/// </summary>
internal sealed class LineFilter(TextFile file, char separator) : TextReader
{
    public const int MaxLineLength = 65_536;

    /// <summary>The separator of a table whose columns are parted by any run of blanks.</summary>
    public const char Blanks = ' ';

    private readonly bool hasScatter = file.HasScatter;
    private readonly StreamReader source = file.Open();
    private readonly char[] block = new char[MaxLineLength + 1];
    private int next;
    private int ready;
    private int restStart;
    private int filled;

    public override int Peek() => next < ready || Fill() ? block[next] : -1;

    public override int Read() => next < ready || Fill() ? block[next++] : -1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (next == ready && !Fill())
        {
            return 0;
        }

        int count = Math.Min(buffer.Length, ready - next);
        block.AsSpan(next, count).CopyTo(buffer);
        next += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }

    private static int CollapseBlanks(Span<char> text)
    {
        int length = 0;
        bool gap = false;
        foreach (char letter in text)
        {
            if (letter is ' ' or '\t')
            {
                gap = length > 0 && text[length - 1] is not ('\r' or '\n');
                continue;
            }

            if (gap && letter is not ('\r' or '\n'))
            {
                text[length++] = '\t';
            }

            gap = false;
            text[length++] = letter;
        }

        return length;
    }

    private bool Fill()
    {
        do
        {
            int rest = filled - restStart;
            block.AsSpan(restStart, rest).CopyTo(block);
            filled = rest + source.ReadBlock(block.AsSpan(rest));
            restStart = filled < block.Length ? filled : block.AsSpan().LastIndexOfAny('\r', '\n') + 1;
            if (restStart == 0 && filled > 0)
            {
                // Zeros are what a card that lost power leaves after its last line.
                restStart = block[^1] == '\0' ? filled : throw new InputException(
                    file.Path, $"has a line longer than the limit of {MaxLineLength} characters. Check that it is a table, with one "
                        + "sample a line.");
            }

            Span<char> lines = block.AsSpan(0, restStart);
            DisarmStrayQuotes(lines);
            if (hasScatter)
            {
                Scatter.Blank(lines, separator);
            }

            (next, ready) = (0, separator == Blanks ? CollapseBlanks(lines) : lines.Length);
        }
        while (ready == 0 && filled > 0);
        return ready > 0;
    }

    // A pair of quotes may span lines only where it is plainly one short cell of text.
    private void DisarmStrayQuotes(Span<char> text)
    {
        for (int open = text.IndexOf('"'); open >= 0; open = text.IndexOf('"'))
        {
            Span<char> after = text[(open + 1)..];
            int close = after.IndexOf('"');
            bool paired = close >= 0 && (!after[..close].ContainsAny('\r', '\n') || IsOneCell(after, close));
            if (!paired)
            {
                text[open] = '\uFFFD';
            }

            text = paired ? after[(close + 1)..] : after;
        }
    }

    private bool IsOneCell(ReadOnlySpan<char> text, int close) =>
        close < 500 && text[..close].Count(separator) < 2
            && (close + 1 == text.Length || text[close + 1] == separator || text[close + 1] is '\r' or '\n');
}
