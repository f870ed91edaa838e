using System.Device.I2c;
using HilBench.Devices.Header;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.Wiring;

/// <summary>
/// A chip on a virtual I2C bus. A cut bus acknowledges nothing. On a noisy one a damaged byte to the chip goes
/// unacknowledged, and a damaged byte from it arrives as if it were good.
/// </summary>
internal abstract class I2cTwin(I2cAddress address, VirtualWorld world, params VirtualUnit[] units) : I2cDevice, ISteppable
{
    private readonly SupplyWatch supply = new(0, units);

    public override I2cConnectionSettings ConnectionSettings { get; } = new(address.Bus, address.Address);

    protected byte Pointer { get; set; }

    protected long NowMicros => world.NowMicros;

    public virtual void Step(long nowMicros)
    {
        if (supply.JustDipped(nowMicros))
        {
            Reset();
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Acknowledge(1 + buffer.Length);
        Pointer = buffer[0];
        if (buffer.Length > 1)
        {
            Store(buffer[1..]);
        }
    }

    public override void Read(Span<byte> buffer)
    {
        Acknowledge(1);
        Load(buffer);
        MemoryLine.Damage(buffer, world);
    }

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        Write(writeBuffer);
        Read(readBuffer);
    }

    /// <summary>Puts the registers as they are at power-up.</summary>
    protected abstract void Reset();

    protected abstract void Store(ReadOnlySpan<byte> bytes);

    protected abstract void Load(Span<byte> bytes);

    private void Acknowledge(int bytes)
    {
        if (world.LinksCut || (world.ByteErrorRate > 0 && world.Random.NextDouble() < bytes * world.ByteErrorRate))
        {
            throw new IOException("no acknowledgement");
        }
    }
}

/// <summary>A chip with 16-bit, big-endian registers.</summary>
internal abstract class WordRegisterTwin(I2cAddress address, VirtualWorld world, params VirtualUnit[] units) : I2cTwin(address, world, units)
{
    protected static int Counts(double value, int min, int max) => (int)Math.Clamp(Math.Round(value), min, max);

    protected sealed override void Store(ReadOnlySpan<byte> bytes) => Store(Pointer, (bytes[0] << 8) | bytes[1]);

    protected sealed override void Load(Span<byte> bytes)
    {
        int word = Load(Pointer);
        (bytes[0], bytes[1]) = ((byte)(word >> 8), (byte)word);
    }

    protected abstract void Store(byte register, int word);

    protected abstract int Load(byte register);
}
