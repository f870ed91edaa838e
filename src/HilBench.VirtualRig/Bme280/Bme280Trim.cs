using System.Buffers.Binary;

namespace HilBench.VirtualRig.Bme280;

/// <summary>One chip's factory trim, and the data sheet's integer formulas that turn its counts into weather.</summary>
internal static class Bme280Trim
{
    // Those of temperature and pressure are the worked example of Bosch's BMP280 data sheet.
    private const long T1 = 27504, T2 = 26435, T3 = -1000;
    private const long P1 = 36477, P2 = -10685, P3 = 3024, P4 = 2855, P5 = 140, P6 = -7, P7 = 15500, P8 = -14600, P9 = 6000;
    private const long H1 = 75, H2 = 358, H3 = 0, H4 = 329, H5 = 50, H6 = 30;

    public static void WriteTo(Span<byte> registers)
    {
        ReadOnlySpan<long> words = [T1, T2, T3, P1, P2, P3, P4, P5, P6, P7, P8, P9];
        for (int i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(registers[(0x88 + (2 * i))..], (ushort)words[i]);
        }

        // H4 and H5 have 12 bits each, and share a byte.
        registers[0xA1] = (byte)H1;
        ReadOnlySpan<long> bytes = [H2, H2 >> 8, H3, H4 >> 4, (H4 & 0xF) | (H5 << 4), H5 >> 4, H6];
        for (int i = 0; i < bytes.Length; i++)
        {
            registers[0xE1 + i] = (byte)bytes[i];
        }
    }

    /// <summary>The counts that a chip with this trim gives in such air.</summary>
    public static (int Temperature, int Pressure, int Humidity) Counts(double celsius, double pascals, double humidity)
    {
        int temperature = Convert(20, 5120 * celsius, 0, static (counts, _) => Fine(counts));
        long fine = Fine(temperature);
        return (temperature, Convert(20, -pascals, fine, static (counts, at) => -Pascals(counts, at)), Convert(16, humidity, fine, Humidity));
    }

    // Successive approximation, as in a converter.
    private static int Convert(int bits, double wanted, long fine, Func<long, long, double> rising)
    {
        int counts = 0;
        for (int bit = 1 << (bits - 1); bit > 0; bit >>= 1)
        {
            counts |= rising(counts | bit, fine) <= wanted ? bit : 0;
        }

        return counts;
    }

    // In 1/5120 °C.
    private static long Fine(long counts)
    {
        long offset = (counts >> 4) - T1;
        return ((((counts >> 3) - (T1 << 1)) * T2) >> 11) + ((((offset * offset) >> 12) * T3) >> 14);
    }

    private static double Pascals(long counts, long fine)
    {
        long warmth = fine - 128_000;
        long zero = (warmth * warmth * P6) + ((warmth * P5) << 17) + (P4 << 35);
        long scale = (((1L << 47) + ((warmth * warmth * P3) >> 8) + ((warmth * P2) << 12)) * P1) >> 33;
        long plain = (((1_048_576 - counts) << 31) - zero) * 3125 / scale;
        long bend = ((P9 * (plain >> 13) * (plain >> 13)) >> 25) + ((P8 * plain) >> 19);
        return (((plain + bend) >> 8) + (P7 << 4)) / 256.0;
    }

    // From 0 to 1.
    private static double Humidity(long counts, long fine)
    {
        long warmth = fine - 76_800;
        long zeroed = ((counts << 14) - (H4 << 20) - (H5 * warmth) + 16_384) >> 15;
        long scale = (((((((warmth * H6) >> 10) * (((warmth * H3) >> 11) + 32_768)) >> 10) + 2_097_152) * H2) + 8192) >> 14;
        long plain = zeroed * scale;
        return ((plain - (((((plain >> 15) * (plain >> 15)) >> 7) * H1) >> 4)) >> 12) / 102_400.0;
    }
}
