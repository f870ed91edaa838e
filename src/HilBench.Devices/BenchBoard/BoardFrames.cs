using System.Buffers.Binary;
using System.Runtime.InteropServices;
using HilBench.Devices.Serial;

namespace HilBench.Devices.BenchBoard;

/// <summary>The bench board's framing: type, sequence number, payload and CRC, COBS-encoded between two zeros.</summary>
internal static class BoardFrames
{
    public const int HeaderBytes = 3;
    public const int CrcBytes = 2;

    /// <summary>In any version.</summary>
    public const int MaxDecodedBytes = 96;
    public const int MaxEncodedBytes = MaxDecodedBytes + 3;

    /// <summary>Pulses and periods are counted in half microseconds.</summary>
    public const double TicksPerSecond = 2e6;

    public static Crc16 Crc { get; } = new(0x1021, 0xFFFF);

    public static void Send<T>(ISerialLink link, FrameType type, ushort sequence, in T message)
        where T : unmanaged => Send(link, type, sequence, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in message)));

    public static void Send(ISerialLink link, FrameType type, ushort sequence, ReadOnlySpan<byte> payload)
    {
        Span<byte> frame = stackalloc byte[MaxEncodedBytes];
        link.Write(frame[..Encode(type, sequence, payload, frame)]);
    }

    /// <returns>How many bytes of <paramref name="frame"/> it filled.</returns>
    public static int Encode(FrameType type, ushort sequence, ReadOnlySpan<byte> payload, Span<byte> frame)
    {
        int length = HeaderBytes + payload.Length + CrcBytes;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, MaxDecodedBytes);
        Span<byte> plain = frame.Slice(2, length);
        plain[0] = (byte)type;
        BinaryPrimitives.WriteUInt16LittleEndian(plain[1..], sequence);
        payload.CopyTo(plain[HeaderBytes..]);
        BinaryPrimitives.WriteUInt16LittleEndian(plain[^CrcBytes..], Crc.Of(plain[..^CrcBytes]));

        // Under 254 bytes, COBS works in place: each zero, and one put in front, becomes the distance to the next.
        int end = length + 2, next = end;
        (frame[0], frame[1], frame[end]) = (0, 0, 0);
        for (int i = end - 1; i >= 1; i--)
        {
            if (frame[i] == 0)
            {
                (frame[i], next) = ((byte)(next - i), i);
            }
        }

        return end + 1;
    }
}
