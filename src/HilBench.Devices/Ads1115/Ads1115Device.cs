using System.Device.I2c;
using HilBench.Devices.Header;
using Iot.Device.Ads1115;

namespace HilBench.Devices.Ads1115;

/// <summary>
/// Each round collects one conversion and starts the next input's. The binding lends only its register fields: it spins on
/// the bus through two conversions for each change of input, which would hold up an ESC's pulses on the same bus.
/// </summary>
internal sealed class Ads1115Device(Ads1115Settings settings, I2cDevice chip, IHardware hardware, IReadingSink readings)
    : WorkerDevice(settings, hardware, readings)
{
    public const byte Conversion = 0;
    public const byte Configuration = 1;

    /// <summary>Written, it starts a conversion; read, it says that none is under way.</summary>
    public const int Idle = 0x8000;

    private const long HalfConversionMicros = 600;
    private const int ComparatorOff = 0b11;

    private readonly (MeasuringRange Field, double Volts) range = settings.SupplyV <= 4.096
        ? (MeasuringRange.FS4096, 4.096)
        : (MeasuringRange.FS6144, 6.144);
    private int turn;
    private long? startedAt;

    public IDevice Start()
    {
        Begin();
        return (chip.ReadWord(Configuration) | Idle) == Request()
            ? Start("ADS1115", Ads1115Settings.TurnMicros)
            : throw new IOException("the chip there is not an ADS1115");
    }

    protected override bool Work(long nowMicros)
    {
        // The result names no input, so it counts only if the chip still holds the request for this one.
        int state = chip.ReadWord(Configuration);
        if (state == (Request() & ~Idle))
        {
            return false;
        }

        bool done = state == Request();
        if (done)
        {
            AnalogInput input = settings.Inputs[turn];
            double volts = (short)chip.ReadWord(Conversion) * range.Volts / 32768;
            Publish(input.Arm, input.Channel, input.Scale.Value(volts), startedAt + HalfConversionMicros);
            turn = (turn + 1) % settings.Inputs.Length;
        }

        Link.DamagedFrames += done ? 0 : 1;
        Begin();
        return done;
    }

    private int Request() => Idle | (((int)InputMultiplexer.AIN0 + settings.Inputs[turn].Pin) << 12) | ((int)range.Field << 9)
        | ((int)DeviceMode.PowerDown << 8) | ((int)DataRate.SPS860 << 5) | ComparatorOff;

    private void Begin()
    {
        long before = Clock.NowMicros;
        startedAt = null;
        chip.WriteWord(Configuration, Request());
        long after = Clock.NowMicros;
        startedAt = IsUnstalledSince(before) ? after : null;
    }
}
