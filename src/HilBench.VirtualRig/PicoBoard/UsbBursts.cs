using HilBench.Devices.Serial;

namespace HilBench.VirtualRig.PicoBoard;

/// <summary>A board's end of a USB link whose host collects frames only now and then. A frame that finds no room is dropped whole.</summary>
internal sealed class UsbBursts(ISerialLink line, long longestMicros, Random random) : ISerialLink
{
    // What a full-speed bus carries in a millisecond, with some to spare.
    private const int BytesPerStep = 768;

    private readonly ByteQueue held = new(8192);
    private long nextAt;

    public string? Failure => line.Failure;

    public int Read(Span<byte> buffer) => line.Read(buffer);

    public void Write(ReadOnlySpan<byte> frame) => held.TryWrite(frame);

    /// <summary>Call it once each physics step.</summary>
    public void Step(long nowMicros)
    {
        if (nowMicros >= nextAt)
        {
            Span<byte> bytes = stackalloc byte[BytesPerStep];
            line.Write(bytes[..held.Read(bytes)]);
            nextAt = held.Count > 0 ? nowMicros : nowMicros + random.NextInt64(longestMicros + 1);
        }
    }

    public void Dispose() => line.Dispose();
}
