using HilBench.Devices.Serial;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.Wiring;

/// <summary>A serial cable in memory. Bytes cross it at its baud rate, and the world's faults can cut or damage it.</summary>
internal sealed class MemoryLine : ISteppable
{
    private const int BitsPerByte = 10;

    private readonly VirtualWorld world;
    private readonly double bytesPerStep;
    private readonly Side host = new();
    private readonly Side device = new();

    public MemoryLine(VirtualWorld world, int baud)
    {
        this.world = world;
        bytesPerStep = baud * VirtualUnit.StepS / BitsPerByte;
    }

    public ISerialLink HostEnd => new End(host);

    public ISerialLink DeviceEnd => new End(device);

    /// <summary>Flips a bit in as many of the bytes as the world's error rate asks.</summary>
    public static void Damage(Span<byte> bytes, VirtualWorld world)
    {
        for (int i = 0; world.ByteErrorRate > 0 && i < bytes.Length; i++)
        {
            bytes[i] ^= (byte)(world.Random.NextDouble() < world.ByteErrorRate ? 1 << world.Random.Next(8) : 0);
        }
    }

    public void Step(long nowMicros)
    {
        Carry(host, device);
        Carry(device, host);
    }

    private void Carry(Side from, Side to)
    {
        if (from.Outgoing.Count == 0)
        {
            from.Allowance = 0;
            return;
        }

        from.Allowance += bytesPerStep;
        Span<byte> bytes = stackalloc byte[(int)from.Allowance];
        bytes = bytes[..from.Outgoing.Read(bytes)];
        from.Allowance %= 1;
        Damage(bytes, world);
        if (!world.LinksCut)
        {
            to.Incoming.TryWrite(bytes);
        }
    }

    private sealed class Side
    {
        // A fifth of a second of the busiest device.
        public ByteQueue Incoming { get; } = new(1 << 14);

        public ByteQueue Outgoing { get; } = new(1024);

        public double Allowance { get; set; }
    }

    private sealed class End(Side side) : ISerialLink
    {
        public string? Failure => null;

        public int Read(Span<byte> buffer) => side.Incoming.Read(buffer);

        public void Write(ReadOnlySpan<byte> frame) => side.Outgoing.TryWrite(frame);

        public void Dispose()
        {
        }
    }
}
