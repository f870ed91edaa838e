using System.Buffers.Binary;
using HilBench.Devices.Serial;

namespace HilBench.Devices.Dynamixel;

internal enum Instruction : byte
{
    Ping = 0x01,
    Read = 0x02,
    Write = 0x03,

    /// <summary>A servo's reply. Its first parameter is the error byte.</summary>
    Status = 0x55,
    SyncRead = 0x82,
    SyncWrite = 0x83,
    BulkRead = 0x92,
}

/// <summary>A packet, with its parameters unstuffed.</summary>
internal readonly ref struct DynamixelPacket(int id, Instruction instruction, ReadOnlySpan<byte> parameters)
{
    public int Id { get; } = id;

    public Instruction Instruction { get; } = instruction;

    public ReadOnlySpan<byte> Parameters { get; } = parameters;

    /// <summary>False for the echo of a request, which some half-duplex adapters give.</summary>
    public bool IsStatus => Instruction == Instruction.Status && !Parameters.IsEmpty;
}

/// <summary>Dynamixel Protocol 2.0 framing: FF FF FD 00, ID, length, instruction, parameters, CRC-16. Little-endian.</summary>
internal sealed class DynamixelFrames() : FrameScanner(MaxFrameBytes)
{
    public const int Broadcast = 254;

    /// <summary>What a frame adds to its parameters, before stuffing.</summary>
    public const int OverheadBytes = 10;

    private const int MaxFrameBytes = 1024;
    private const int BodyStart = 7;
    private const byte Stuffing = 0xFD;

    private static readonly Crc16 Crc = new(0x8005, 0);

    private static ReadOnlySpan<byte> Header => [0xFF, 0xFF, 0xFD, 0x00];

    /// <summary>Returns the frame's length. Stuffing can add a third to the parameters.</summary>
    public static int Encode(Span<byte> frame, int id, Instruction instruction, ReadOnlySpan<byte> parameters)
    {
        Header.CopyTo(frame);
        (frame[4], frame[BodyStart]) = ((byte)id, (byte)instruction);
        int length = BodyStart + 1;
        foreach (byte next in parameters)
        {
            frame[length++] = next;
            if (frame[BodyStart..length].EndsWith(Header[..3]))
            {
                frame[length++] = Stuffing;
            }
        }

        BinaryPrimitives.WriteUInt16LittleEndian(frame[5..], (ushort)(length + 2 - BodyStart));
        BinaryPrimitives.WriteUInt16LittleEndian(frame[length..], Crc.Of(frame[..length]));
        return length + 2;
    }

    /// <summary>Takes the next good packet, which stays valid until the next call.</summary>
    public bool TryRead(ISerialLink link, out DynamixelPacket packet)
    {
        if (!TryTake(link, out Span<byte> frame))
        {
            packet = default;
            return false;
        }

        Span<byte> body = frame[BodyStart..^2];
        int length = 0;
        for (int at = 0; at < body.Length; at++)
        {
            body[length++] = body[at];
            at += body[..length].EndsWith(Header[..3]) && body[(at + 1)..] is [Stuffing, ..] ? 1 : 0;
        }

        packet = new DynamixelPacket(frame[4], (Instruction)body[0], body[1..length]);
        return true;
    }

    protected override int Measure(ReadOnlySpan<byte> bytes)
    {
        if (!Header.StartsWith(bytes[..Math.Min(bytes.Length, Header.Length)]))
        {
            return NoFrame;
        }

        if (bytes.Length < BodyStart)
        {
            return Incomplete;
        }

        int total = BodyStart + BinaryPrimitives.ReadUInt16LittleEndian(bytes[5..]);
        return total is < OverheadBytes or > MaxFrameBytes ? NoFrame
            : bytes.Length < total ? Incomplete
            : Crc.Of(bytes[..(total - 2)]) == BinaryPrimitives.ReadUInt16LittleEndian(bytes[(total - 2)..]) ? total
            : NoFrame;
    }
}
