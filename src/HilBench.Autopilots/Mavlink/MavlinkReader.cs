using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace HilBench.Autopilots.Mavlink;

/// <summary>Cuts a stream into MAVLink 2 frames, in fixed memory. A signature is skipped, and not checked.</summary>
internal sealed class MavlinkReader
{
    private const byte SignedFlag = 1;

    private readonly byte[] buffer = new byte[8192];
    private readonly byte[] payload = new byte[MavlinkFrame.MaxPayloadBytes];
    private int start;
    private int end;

    /// <summary>Bytes that belonged to no frame, or to a damaged one.</summary>
    public long SkippedBytes { get; private set; }

    /// <summary>Of the frame that was read last. One that is not known here has had no checksum checked.</summary>
    public MessageId Id { get; private set; }

    public byte System { get; private set; }

    public byte Component { get; private set; }

    /// <summary>Where to put new bytes, once <see cref="Next"/> has given false. Then call <see cref="Added"/>.</summary>
    public Span<byte> Room()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        return buffer.AsSpan(end);
    }

    public void Added(int count) => end += count;

    /// <returns>False where it needs more bytes.</returns>
    public bool Next()
    {
        for (; start < end; start++, SkippedBytes++)
        {
            ReadOnlySpan<byte> rest = buffer.AsSpan(start..end);
            if (rest is not ([MavlinkFrame.Start] or [MavlinkFrame.Start, _] or [MavlinkFrame.Start, _, 0 or SignedFlag, ..]))
            {
                continue;
            }

            if (rest.Length < MavlinkFrame.HeaderBytes || rest.Length < LengthOf(rest))
            {
                return false;
            }

            if (Take(rest))
            {
                start += LengthOf(rest);
                return true;
            }
        }

        return false;
    }

    public T As<T>()
        where T : unmanaged, IMessage => MemoryMarshal.Read<T>(payload);

    private static int LengthOf(ReadOnlySpan<byte> frame) =>
        MavlinkFrame.HeaderBytes + frame[1] + MavlinkFrame.ChecksumBytes + (frame[2] == SignedFlag ? MavlinkFrame.SignatureBytes : 0);

    private bool Take(ReadOnlySpan<byte> frame)
    {
        var id = (MessageId)(frame[7] | (frame[8] << 8) | (frame[9] << 16));
        int payloadEnd = MavlinkFrame.HeaderBytes + frame[1];
        ushort checksum = BinaryPrimitives.ReadUInt16LittleEndian(frame[payloadEnd..]);
        if (MavlinkFrame.SeedOf(id) is { } seed && MavlinkFrame.Checksum(frame[1..payloadEnd], seed) != checksum)
        {
            return false;
        }

        Array.Clear(payload);
        frame[MavlinkFrame.HeaderBytes..payloadEnd].CopyTo(payload);
        (Id, System, Component) = (id, frame[5], frame[6]);
        return true;
    }
}
