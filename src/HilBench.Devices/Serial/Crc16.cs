namespace HilBench.Devices.Serial;

/// <summary>A 16-bit CRC that is not reflected and has no final XOR.</summary>
internal sealed class Crc16(ushort polynomial, ushort start)
{
    private readonly ushort[] table = [.. Enumerable.Range(0, 256).Select(top => Remainder(top, polynomial))];

    public ushort Of(ReadOnlySpan<byte> bytes)
    {
        ushort crc = start;
        foreach (byte next in bytes)
        {
            crc = (ushort)((crc << 8) ^ table[(crc >> 8) ^ next]);
        }

        return crc;
    }

    private static ushort Remainder(int top, ushort polynomial)
    {
        int crc = top << 8;
        for (int bit = 0; bit < 8; bit++)
        {
            crc = (crc & 0x8000) != 0 ? (crc << 1) ^ polynomial : crc << 1;
        }

        return (ushort)crc;
    }
}
