namespace HilBench.Firmware.Tests.Emulation.Pico;

/// <summary>An ESC's side of bidirectional DShot. ReplyTests holds it to replies that were worked out elsewhere.</summary>
internal static class DshotWire
{
    public const int StopWord = 0x000F;
    public const int ExtendedTelemetryWord = 0x01B5;

    private static readonly int[] Gcr = [0x19, 0x1B, 0x12, 0x13, 0x1D, 0x15, 0x16, 0x17, 0x1A, 0x09, 0x0A, 0x0B, 0x1E, 0x0D, 0x0E, 0x0F];

    public static Reply Still { get; } = Of(0xFFF);

    /// <summary>Twelve bits and their checksum, which is the same both ways.</summary>
    public static int Word(int bits) => (bits << 4) | (~(bits ^ (bits >> 4) ^ (bits >> 8)) & 0xF);

    public static Reply Of(int bits) => new(Levels(Word(bits)));

    /// <summary>The line starts low, and changes for each 1 of the word's code.</summary>
    public static string Levels(int word)
    {
        char[] levels = [.. new string('0', 21)];
        for (int i = 0; i < 20; i++)
        {
            int code = Gcr[(word >> (12 - (4 * (i / 5)))) & 0xF];
            levels[i + 1] = (char)(levels[i] ^ ((code >> (4 - (i % 5))) & 1));
        }

        return new string(levels);
    }
}
