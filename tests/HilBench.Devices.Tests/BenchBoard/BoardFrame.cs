using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;

namespace HilBench.Devices.Tests.BenchBoard;

/// <summary>A frame as a value, to compare and to tamper with.</summary>
internal sealed record BoardFrame(FrameType Type, ushort Sequence, string PayloadHex)
{
    public byte[] Payload => Convert.FromHexString(PayloadHex);

    public static BoardFrame Of<T>(FrameType type, ushort sequence, T message)
        where T : unmanaged => new(type, sequence, Convert.ToHexString(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in message))));

    public static List<BoardFrame> Decode(BoardFrameDecoder decoder, ReadOnlySpan<byte> bytes)
    {
        List<BoardFrame> frames = [];
        foreach (byte next in bytes)
        {
            if (decoder.Push(next))
            {
                frames.Add(new BoardFrame(decoder.Type, decoder.Sequence, Convert.ToHexString(decoder.Payload)));
            }
        }

        return frames;
    }

    public byte[] Encode()
    {
        byte[] bytes = new byte[BoardFrames.MaxEncodedBytes];
        return bytes[..BoardFrames.Encode(Type, Sequence, Payload, bytes)];
    }
}
