using System.Buffers.Binary;
using HilBench.Devices.Serial;

namespace HilBench.Devices.Vesc;

/// <summary>The first byte of a payload. The commands that rewrite firmware are left out, so that none can be sent.</summary>
internal enum VescCommand : byte
{
    FirmwareVersion = 0,
    GetValues = 4,
    SetDuty = 5,
    SetCurrent = 6,
    SetErpm = 8,
    Alive = 30,
    ForwardCan = 34,
    GetSelectedValues = 50,
}

/// <summary>VESC framing: 02, an 8-bit length (or 03 and a 16-bit one), the payload, its CRC-16/XMODEM, and 03. Big-endian.</summary>
internal sealed class VescFrames() : FrameScanner(MaxPayloadBytes + 6)
{
    public const int MaxPayloadBytes = 512;

    /// <summary>What a short frame adds to its payload.</summary>
    public const int OverheadBytes = 5;

    private const byte ShortStart = 2;
    private const byte LongStart = 3;
    private const byte End = 3;

    private static readonly Crc16 Crc = new(0x1021, 0);

    /// <summary>Returns the frame's length.</summary>
    public static int Encode(Span<byte> frame, ReadOnlySpan<byte> payload)
    {
        int header = payload.Length > byte.MaxValue ? LongStart : ShortStart;
        frame[0] = (byte)header;
        frame[1] = (byte)(payload.Length >> 8);
        frame[header - 1] = (byte)payload.Length;
        payload.CopyTo(frame[header..]);
        BinaryPrimitives.WriteUInt16BigEndian(frame[(header + payload.Length)..], Crc.Of(payload));
        frame[header + payload.Length + 2] = End;
        return header + payload.Length + 3;
    }

    /// <summary>Frames a command, for the VESC on the port or for one behind it on CAN. Returns the frame's length.</summary>
    public static int Encode(Span<byte> frame, int? canId, VescCommand command, int? argument = null)
    {
        Span<byte> payload = [(byte)VescCommand.ForwardCan, (byte)(canId ?? 0), (byte)command, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(payload[3..], argument ?? 0);
        return Encode(frame, payload[(canId is null ? 2 : 0)..(argument is null ? 3 : 7)]);
    }

    /// <summary>Takes the next good payload, which is never empty and stays valid until the next call.</summary>
    public bool TryRead(ISerialLink link, out ReadOnlySpan<byte> payload)
    {
        bool found = TryTake(link, out Span<byte> frame);
        payload = found ? frame[frame[0]..^3] : default;
        return found;
    }

    protected override int Measure(ReadOnlySpan<byte> bytes)
    {
        // The start byte is also the header's length.
        int header = bytes[0];
        if (header is not (ShortStart or LongStart))
        {
            return NoFrame;
        }

        if (bytes.Length < header)
        {
            return Incomplete;
        }

        int length = header == ShortStart ? bytes[1] : BinaryPrimitives.ReadUInt16BigEndian(bytes[1..]), total = header + length + 3;
        if (length < (header == ShortStart ? 1 : byte.MaxValue) || length > MaxPayloadBytes)
        {
            return NoFrame;
        }

        if (bytes.Length < total)
        {
            return Incomplete;
        }

        return bytes[total - 1] == End && Crc.Of(bytes.Slice(header, length)) == BinaryPrimitives.ReadUInt16BigEndian(bytes[(total - 3)..])
            ? total
            : NoFrame;
    }
}
