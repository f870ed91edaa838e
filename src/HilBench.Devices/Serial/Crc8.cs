namespace HilBench.Devices.Serial;

/// <summary>The CRC of SMBus and of KISS telemetry: polynomial 0x07, from zero, unreflected.</summary>
internal static class Crc8
{
    public static byte Of(ReadOnlySpan<byte> bytes)
    {
        byte crc = 0;
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (byte)((crc << 1) ^ (crc >= 0x80 ? 0x07 : 0));
            }
        }

        return crc;
    }
}
