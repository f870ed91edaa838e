using System.Device.Spi;
using System.Numerics;
using HilBench.Devices.Header;
using Iot.Device.Adxl345;
using static HilBench.Devices.Adxl345.Adxl345Registers;
using Binding = Iot.Device.Adxl345.Adxl345;

namespace HilBench.Devices.Adxl345;

/// <summary>
/// Drains an ADXL345's queue of samples. The chip samples evenly by a clock of its own, which may be some percent off, so the samples are
/// spread over the time in which they came. Where any may have been lost, the log gets a gap as long as the queue, so no fit reads across it.
/// </summary>
internal sealed class Adxl345Device : WorkerDevice
{
    public const long RoundMicros = 2000;

    // The queue may be full after this many periods, on a chip whose clock is fast.
    private const int PeriodsUntilFull = 29;

    // Its samples would make an endurance run's log gigabytes long, so after a while only the start of each cycle is logged.
    private const long LogsAllMicros = 180_000_000;
    private const long CycleMicros = 30_000_000;
    private const long LoggedInCycleMicros = 1_000_000;

    private readonly Adxl345Settings settings;
    private readonly SpiDevice bus;
    private readonly Binding chip;
    private readonly Vector3[] batch = new Vector3[FifoDepth + 1];
    private long? countedAt;
    private long gapEndsAt;
    private long armedAt;

    public Adxl345Device(Adxl345Settings settings, SpiDevice bus, IHardware hardware, IReadingSink readings)
        : base(settings, hardware, readings)
    {
        (this.settings, this.bus) = (settings, bus);

        // SPI has no acknowledgement, and the binding looks for no chip: it would read zeros from an empty bus.
        if (ReadRegister(Id) is not KnownId and var id)
        {
            throw new IOException($"its ID reads 0x{id:x2}, and not 0x{KnownId:x2}");
        }

        // The binding knows only 10 bits. Its scale for ±2 g, 256 counts to the g, is also that of all 13 bits at ±16 g.
        chip = new Binding(bus, GravityRange.Range02);
        Configure();
    }

    private byte RateCode => (byte)(FastestRate - int.Log2(FastestRateHz / settings.RateHz));

    public override void Arm(long nowMicros)
    {
        Volatile.Write(ref armedAt, nowMicros);
        base.Arm(nowMicros);
    }

    protected override bool Work(long nowMicros)
    {
        int count = Math.Min(batch.Length, ReadRegister(FifoStatus) & EntriesMask);
        (long? since, long until) = (countedAt, Clock.NowMicros);
        for (int i = 0; i < count; i++)
        {
            batch[i] = chip.Acceleration;
        }

        // After a restart the chip stands by, at 100 Hz. A loose wire reads as zeros or as ones.
        if (ReadRegister(Rate) != RateCode)
        {
            Link.DamagedFrames++;
            Configure();
            return false;
        }

        bool isWhole = count < FifoDepth && Clock.NowMicros - since < PeriodsUntilFull * settings.PeriodMicros;
        if (!IsUnstalledSince(nowMicros) || !isWhole)
        {
            gapEndsAt = Clock.NowMicros + (FifoDepth * settings.PeriodMicros);
        }

        Link.LostFrames += isWhole || since is null ? 0 : 1;
        countedAt = count > 0 ? until : since;
        for (int i = 0; i < count; i++)
        {
            Publish(batch[i], since >= gapEndsAt && IsLogged(until) ? since + ((until - since) * (i + 1) / count) : null);
        }

        return count > 0;
    }

    private bool IsLogged(long nowMicros)
    {
        long armedMicros = nowMicros - Volatile.Read(ref armedAt);
        return armedMicros < LogsAllMicros || armedMicros % CycleMicros < LoggedInCycleMicros;
    }

    private void Publish(Vector3 gravities, long? timeMicros)
    {
        Publish(settings.Arm, Channel.VibrationX, gravities.X * Channels.GravityMPerS2, timeMicros);
        Publish(settings.Arm, Channel.VibrationY, gravities.Y * Channels.GravityMPerS2, timeMicros);
        Publish(settings.Arm, Channel.VibrationZ, gravities.Z * Channels.GravityMPerS2, timeMicros);
    }

    private void Configure()
    {
        bus.Write([Format, FullResolution | Range16G]);
        bus.Write([FifoControl, StreamMode]);
        bus.Write([Power, Measure]);
        bus.Write([Rate, RateCode]);
        countedAt = null;
    }

    private byte ReadRegister(byte register)
    {
        Span<byte> reply = stackalloc byte[2];
        bus.TransferFullDuplex([(byte)(ReadFlag | register), 0], reply);
        return reply[1];
    }
}
