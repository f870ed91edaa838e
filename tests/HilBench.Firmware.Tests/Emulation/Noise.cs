using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;

namespace HilBench.Firmware.Tests.Emulation;

/// <summary>Commands as bytes, to be spoilt on their way to a board.</summary>
internal static class Noise
{
    public static byte[] Encode<T>(FrameType type, int sequence, T message)
        where T : unmanaged => Encode(type, sequence, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in message)));

    public static byte[] Encode(FrameType type, int sequence, ReadOnlySpan<byte> payload)
    {
        byte[] frame = new byte[BoardFrames.MaxEncodedBytes];
        return frame[..BoardFrames.Encode(type, (ushort)sequence, payload, frame)];
    }

    /// <summary>Changes, drops or doubles one byte between the frame's two zeros.</summary>
    public static byte[] Damage(byte[] frame, Random random, bool mayDouble = true)
    {
        int at = random.Next(1, frame.Length - 1);
        byte[] instead = random.Next(4) switch
        {
            0 => [],
            1 when mayDouble => [frame[at], frame[at]],
            _ => [(byte)(frame[at] ^ random.Next(1, 256))],
        };
        return [.. frame[..at], .. instead, .. frame[(at + 1)..]];
    }
}
