using System.Text;
using HilBench.Files;

namespace HilBench.Logs.Import.Tables;

/// <summary>Tells a file's encoding from its first bytes, and refuses what is not text.</summary>
internal static class TextEncodings
{
    public const int SampleBytes = 1 << 16;

    public static byte[] StartOf(Stream file)
    {
        byte[] start = new byte[Math.Min(file.Length, SampleBytes)];
        file.ReadExactly(start);
        return start;
    }

    public static Encoding Detect(ReadOnlySpan<byte> start, string path)
    {
        string? refusal = start switch
        {
            _ when start.StartsWith("H Product:Blackbox"u8) => "is a raw blackbox log. Turn it into CSV with blackbox_decode, and name that.",
            [0x1F, 0x8B, ..] => "is compressed. Unpack it and name the table inside.",
            _ => null,
        };
        if (refusal is not null)
        {
            throw new InputException(path, refusal);
        }

        Encoding encoding = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => Unmarked(start),
        };

        // A card that lost power pads its file with zeros, so those do not count.
        string text = encoding.GetString(start).Replace("\0", "", StringComparison.Ordinal);
        return text.Count(letter => letter < ' ' && !char.IsWhiteSpace(letter)) * 20 <= text.Length
            ? encoding
            : throw new InputException(path, "is neither a text table nor a run log. Export it as CSV from the program that made it.");
    }

    // Names and digits are ASCII in every code page. The few other letters that matter (µ, ·, °) are where Latin-1 has them.
    private static Encoding Unmarked(ReadOnlySpan<byte> start)
    {
        string text = Encoding.UTF8.GetString(start);
        int invalid = text.AsSpan().Count('\uFFFD');
        return invalid * 2 > text.Count(letter => !char.IsAscii(letter)) ? Encoding.Latin1 : Encoding.UTF8;
    }
}
