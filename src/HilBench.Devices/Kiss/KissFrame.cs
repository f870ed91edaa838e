using System.Buffers.Binary;
using HilBench.Devices.Serial;

namespace HilBench.Devices.Kiss;

/// <summary>The serial telemetry of KISS, BLHeli_32 and AM32 ESCs: ten bytes, big-endian, with no header and a CRC-8.</summary>
internal readonly record struct KissFrame(int TemperatureC, double VoltageV, double CurrentA, int ConsumedMah, int Erpm)
{
    public const int Bytes = 10;

    /// <summary>Ten zero bytes pass the CRC, and so does one misaligned window in 256.</summary>
    public bool IsPlausible => VoltageV is >= 2 and <= 120 && TemperatureC >= -40;

    /// <summary>Null where the CRC fails.</summary>
    public static KissFrame? Decode(ReadOnlySpan<byte> bytes) => bytes.Length < Bytes || Crc8.Of(bytes[..(Bytes - 1)]) != bytes[Bytes - 1]
        ? null
        : new KissFrame((sbyte)bytes[0], Word(bytes, 1) / 100.0, Word(bytes, 3) / 100.0, Word(bytes, 5), Word(bytes, 7) * 100);

    /// <summary>The temperature and the charge used change slowly, whatever the motor does.</summary>
    public bool MayFollow(KissFrame earlier) =>
        Math.Abs(TemperatureC - earlier.TemperatureC) <= 10 && (ushort)(ConsumedMah - earlier.ConsumedMah) <= 100;

    public void Encode(Span<byte> bytes)
    {
        bytes[0] = (byte)TemperatureC;
        ReadOnlySpan<double> words = [VoltageV * 100, CurrentA * 100, (ushort)ConsumedMah, Erpm / 100.0];
        for (int i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteUInt16BigEndian(bytes[(1 + (2 * i))..], (ushort)Math.Clamp(Math.Round(words[i]), 0, ushort.MaxValue));
        }

        bytes[Bytes - 1] = Crc8.Of(bytes[..(Bytes - 1)]);
    }

    private static int Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);
}
