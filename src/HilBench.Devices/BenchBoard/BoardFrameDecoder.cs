using System.Buffers.Binary;

namespace HilBench.Devices.BenchBoard;

/// <summary>Finds bench board frames in a stream of bytes, whatever noise lies between them.</summary>
/// <param name="protocol">Says how long a frame may be. Version 1 by default.</param>
internal sealed class BoardFrameDecoder(BoardProtocol? protocol = null)
{
    private readonly byte[] block = new byte[(protocol ?? BoardProtocol.Arduino).MaxDecodedBytes + 1];
    private int received;
    private int length;

    /// <summary>Runs of bytes that were no frame.</summary>
    public long Damaged { get; private set; }

    public FrameType Type => (FrameType)block[1];

    public ushort Sequence => BinaryPrimitives.ReadUInt16LittleEndian(block.AsSpan(2));

    public ReadOnlySpan<byte> Payload => block.AsSpan(1, length)[BoardFrames.HeaderBytes..^BoardFrames.CrcBytes];

    /// <summary>True when this byte completes a good frame, which can be read until the next call.</summary>
    public bool Push(byte next)
    {
        if (next != 0)
        {
            if (received < block.Length)
            {
                block[received] = next;
            }

            received = Math.Min(received + 1, block.Length + 1);
            return false;
        }

        bool good = received > 0 && Decode();
        Damaged += received > 0 && !good ? 1 : 0;
        received = 0;
        return good;
    }

    private bool Decode()
    {
        length = received - 1;
        if (length < BoardFrames.HeaderBytes + BoardFrames.CrcBytes || length >= block.Length)
        {
            return false;
        }

        int at = 0;
        while (at < received)
        {
            (block[at], at) = (0, at + block[at]);
        }

        ReadOnlySpan<byte> plain = block.AsSpan(1, length);
        return at == received
            && BoardFrames.Crc.Of(plain[..^BoardFrames.CrcBytes]) == BinaryPrimitives.ReadUInt16LittleEndian(plain[^BoardFrames.CrcBytes..]);
    }
}
