using System.Buffers.Binary;
using System.Device.Spi;
using System.Numerics;
using HilBench.Devices.Adxl345;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;
using MathNet.Numerics.Distributions;
using static HilBench.Devices.Adxl345.Adxl345Registers;

namespace HilBench.VirtualRig.Adxl345;

/// <summary>
/// An ADXL345 on a motor's mount. Like the real one it samples by its own clock, filters too weakly to stop aliasing, has errors of zero and
/// scale, is noisier and loses its last bit at the fast rates, clips, and drops its oldest sample when its queue is full. A cut bus reads zeros.
/// </summary>
internal sealed class Adxl345Twin : SpiDevice, ISteppable
{
    private const byte RegisterMask = 0x3F;
    private const byte PowerUpRate = 0x0A;
    private const double CountsPerG = 256;
    private const double NoiseCountsAt100Hz = 1.1;
    private const int LosesLastBitFromHz = 1600;

    private static readonly Vector3 Scale = new(1.03f, 1.04f, 0.98f);
    private static readonly Vector3 ZeroG = new(0.04f, -0.03f, 0.09f);

    private readonly byte[] registers = new byte[RegisterMask + 1];
    private readonly Queue<(short X, short Y, short Z)> queue = new(FifoDepth + 1);
    private readonly VirtualWorld world;
    private readonly VirtualUnit unit;
    private readonly VirtualShake shake;
    private readonly SupplyWatch supply;
    private readonly Random random;
    private (short X, short Y, short Z) latest;
    private double untilSampleS;

    public Adxl345Twin(Adxl345Settings wiring, VirtualWorld world)
    {
        (this.world, unit, random) = (world, world.Units[wiring.Arm], world.NewNoise());
        (shake, supply) = (new VirtualShake(unit, random), new SupplyWatch(0, unit));
        ConnectionSettings = new SpiConnectionSettings(wiring.Chip.Bus, wiring.Chip.ChipSelect);
        PowerUp();
    }

    public override SpiConnectionSettings ConnectionSettings { get; }

    private double RateHz => FastestRateHz / (double)(1 << (FastestRate - (registers[Rate] & FastestRate)));

    public void Step(long nowMicros)
    {
        if (supply.JustDipped(nowMicros))
        {
            PowerUp();
        }

        shake.Step(RateHz / 2);
        for (; untilSampleS < VirtualUnit.StepS; untilSampleS += 1 / (RateHz * (1 + unit.Truth.Shake.ClockError)))
        {
            if ((registers[Power] & Measure) != 0)
            {
                Sample(shake.At(untilSampleS));
            }
        }

        untilSampleS -= VirtualUnit.StepS;
    }

    public override void Read(Span<byte> buffer) => buffer.Clear();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (!world.LinksCut && (buffer[0] & RegisterMask) is Rate or Power or Format or FifoControl)
        {
            registers[buffer[0] & RegisterMask] = buffer[1];
        }
    }

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        readBuffer.Clear();
        if (world.LinksCut)
        {
            return;
        }

        int first = writeBuffer[0] & RegisterMask;
        registers[FifoStatus] = (byte)queue.Count;
        if (first == Data && queue.TryDequeue(out (short X, short Y, short Z) oldest))
        {
            BinaryPrimitives.WriteInt16LittleEndian(registers.AsSpan(Data), oldest.X);
            BinaryPrimitives.WriteInt16LittleEndian(registers.AsSpan(Data + 2), oldest.Y);
            BinaryPrimitives.WriteInt16LittleEndian(registers.AsSpan(Data + 4), oldest.Z);
        }

        registers.AsSpan(first, readBuffer.Length - 1).CopyTo(readBuffer[1..]);
        MemoryLine.Damage(readBuffer, world);
    }

    private void PowerUp()
    {
        Array.Clear(registers);
        queue.Clear();
        (registers[Id], registers[Rate]) = (KnownId, PowerUpRate);
    }

    private void Sample(Vector3 acceleration)
    {
        Vector3 gravities = (acceleration / (float)Channels.GravityMPerS2 * Scale) + ZeroG;
        latest = unit.Sensors.Frozen ? latest : (Counts(gravities.X), Counts(gravities.Y), Counts(gravities.Z));
        queue.Enqueue(latest);
        while (queue.Count > ((registers[FifoControl] & StreamMode) != 0 ? FifoDepth : 1))
        {
            queue.Dequeue();
        }
    }

    private short Counts(double gravities)
    {
        // Each step of the range doubles it. Without full resolution, the counts stay at 10 bits.
        int range = registers[Format] & Range16G, most = 512 << range;
        double noisy = Normal.Sample(random, gravities * CountsPerG, NoiseCountsAt100Hz * Math.Sqrt(RateHz / 100));
        int counts = (int)Math.Clamp(Math.Round(noisy), -most, most - 1);
        counts &= RateHz >= LosesLastBitFromHz ? ~1 : ~0;
        return (short)((registers[Format] & FullResolution) != 0 ? counts : counts >> range);
    }
}
