using System.Text;
using System.Text.RegularExpressions;
using HilBench.Files;

namespace HilBench.Logs.Import.Tables;

/// <summary>An open file of a known encoding, or a part of one, which can be read from its start more than once.</summary>
internal sealed partial class TextFile(string path, Stream stream, Encoding encoding)
{
    private const int OpeningLetters = 1 << 15;

    private bool? hasScatter;

    /// <summary>The file, and the part of it, for messages.</summary>
    public string Path => Part is null ? path : $"{path}, {Part}";

    public string FilePath => path;

    /// <summary>Such as <c>sheet "12 V"</c>. Null for a whole file.</summary>
    public string? Part { get; private init; }

    /// <summary>A part's own name.</summary>
    public string? Title { get; private init; }

    /// <summary>How many of the file's lines come before this part.</summary>
    public int LinesBefore { get; private init; }

    public long Bytes => stream.Length;

    public string EncodingName => encoding.WebName.ToUpperInvariant();

    /// <summary>The first of the text, by which its form is told.</summary>
    public string Opening => field ??= ReadOpening();

    public bool HasScatter => hasScatter ??= Scatter.IsUsedIn(Opening);

    /// <summary>Text that was taken out of a file, or made from it.</summary>
    public static TextFile Of(string path, string text, string? part = null, string? title = null, int linesBefore = 0) =>
        new(path, new MemoryStream(Encoding.UTF8.GetBytes(text)), Encoding.UTF8) { Part = part, Title = title, LinesBefore = linesBefore };

    public StreamReader Open()
    {
        stream.Position = 0;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16, leaveOpen: true);
    }

    /// <summary>For the forms that are never large.</summary>
    public string[] ReadLines(long maxBytes, string form)
    {
        if (Bytes > maxBytes)
        {
            throw new InputException(Path, $"is larger than the limit of {maxBytes >> 20} MiB for {form}. Cut it down to the table itself.");
        }

        using StreamReader reader = Open();
        return ColourCode().Replace(reader.ReadToEnd(), "").Split(["\r\n", "\r", "\n"], StringSplitOptions.None);
    }

    /// <summary>What a terminal's log has around coloured text.</summary>
    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex ColourCode();

    private string ReadOpening()
    {
        using StreamReader reader = Open();
        char[] letters = new char[OpeningLetters];
        return new string(letters, 0, reader.ReadBlock(letters));
    }
}
