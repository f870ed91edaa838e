using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace HilBench.Autopilots.Mavlink;

/// <summary>MAVLink 2's framing: a header, the payload without its trailing zeros, and a checksum.</summary>
internal static class MavlinkFrame
{
    public const byte Start = 0xFD;
    public const int HeaderBytes = 10, ChecksumBytes = 2, SignatureBytes = 13, MaxPayloadBytes = 255;
    public const int MaxBytes = HeaderBytes + MaxPayloadBytes + ChecksumBytes + SignatureBytes;

    /// <returns>The frame's length.</returns>
    public static int Write<T>(Span<byte> frame, in T message, byte sequence, byte system, byte component)
        where T : unmanaged, IMessage
    {
        ReadOnlySpan<byte> payload = MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in message));
        payload = payload[..Math.Max(1, payload.LastIndexOfAnyExcept((byte)0) + 1)];
        int id = (int)T.Id, end = HeaderBytes + payload.Length;
        ReadOnlySpan<byte> header = [Start, (byte)payload.Length, 0, 0, sequence, system, component, (byte)id, (byte)(id >> 8), (byte)(id >> 16)];
        header.CopyTo(frame);
        payload.CopyTo(frame[HeaderBytes..]);
        BinaryPrimitives.WriteUInt16LittleEndian(frame[end..], Checksum(frame[1..end], SeedOf(T.Id).GetValueOrDefault()));
        return end + ChecksumBytes;
    }

    /// <summary>CRC-16/MCRF4XX of all that follows the start byte, and then of the message's seed.</summary>
    public static ushort Checksum(ReadOnlySpan<byte> bytes, byte seed)
    {
        ushort crc = 0xFFFF;
        foreach (byte each in bytes)
        {
            crc = Add(crc, each);
        }

        return Add(crc, seed);
    }

    /// <summary>MAVLink's CRC_EXTRA, a hash of the message's definition. Null for a message that is not known here.</summary>
    public static byte? SeedOf(MessageId id) => id switch
    {
        MessageId.Heartbeat => 50,
        MessageId.LocalPosition => 185,
        MessageId.CommandLong => 152,
        MessageId.CommandAck => 143,
        MessageId.AttitudeTarget => 22,
        MessageId.SetPositionTarget => 143,
        MessageId.PositionTarget => 140,
        MessageId.HilActuatorControls => 47,
        MessageId.HilSensor => 108,
        MessageId.HilGps => 124,
        MessageId.StatusText => 83,
        _ => null,
    };

    private static ushort Add(ushort crc, byte next)
    {
        const int ReflectedPolynomial = 0x8408;
        int sum = crc ^ next;
        for (int bit = 0; bit < 8; bit++)
        {
            sum = (sum >> 1) ^ ((sum & 1) * ReflectedPolynomial);
        }

        return (ushort)sum;
    }
}
