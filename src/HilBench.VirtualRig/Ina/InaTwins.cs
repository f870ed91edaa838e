using HilBench.Devices.Ina;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Ina;

/// <summary>A monitor chip that averages by its own clock, and holds each result until the next.</summary>
internal abstract class InaTwin(InaSettings wiring, VirtualWorld world) : WordRegisterTwin(wiring.Chip, world, world.Units[wiring.Arm])
{
    private readonly VirtualSensors sensors = world.Units[wiring.Arm].Sensors;
    private (double Volts, double Amperes, int Count) sum;
    private long doneAt;

    protected double BusV { get; private set; }

    protected double ShuntV { get; private set; }

    public override void Step(long nowMicros)
    {
        base.Step(nowMicros);
        sum = (sum.Volts + sensors.Read(Channel.Voltage), sum.Amperes + sensors.Read(Channel.Current), sum.Count + 1);
        if (nowMicros >= doneAt)
        {
            (BusV, ShuntV, sum) = (sum.Volts / sum.Count, sum.Amperes / sum.Count * wiring.ShuntOhms, default);
            doneAt += InaSettings.AveragingMicros;
        }
    }
}

/// <summary>An INA236. Like the real one, it reads no current until its calibration register has been written.</summary>
internal sealed class Ina236Twin(InaSettings wiring, VirtualWorld world) : InaTwin(wiring, world)
{
    private const int PowerUpConfiguration = 0x4127;

    private int configuration = PowerUpConfiguration;
    private int calibration;

    protected override void Reset() => (configuration, calibration) = (PowerUpConfiguration, 0);

    protected override void Store(byte register, int word) => (configuration, calibration) = (register, word) switch
    {
        (0, >= 0x8000) => (PowerUpConfiguration, 0),
        (0, _) => (word, calibration),
        (5, _) => (configuration, word & 0x7FFF),
        _ => (configuration, calibration),
    };

    protected override int Load(byte register) => register switch
    {
        0 => configuration,
        1 => ShuntCounts(),
        2 => Counts(BusV / 1.6e-3, 0, short.MaxValue),
        4 => Counts(ShuntCounts() * (calibration / 2048.0), short.MinValue, short.MaxValue),
        5 => calibration,
        0x3E => 0x5449,
        0x3F => 0xA080,
        _ => 0,
    };

    private int ShuntCounts() => Counts(ShuntV / 2.5e-6, short.MinValue, short.MaxValue);
}

/// <summary>An INA219, in its widest ranges.</summary>
internal sealed class Ina219Twin(InaSettings wiring, VirtualWorld world) : InaTwin(wiring, world)
{
    private const int ConversionReady = 0b10;

    private int configuration = Ina219Chip.PowerUpConfiguration;

    protected override void Reset() => configuration = Ina219Chip.PowerUpConfiguration;

    protected override void Store(byte register, int word) =>
        configuration = register != Ina219Chip.Configuration ? configuration : word >= 0x8000 ? Ina219Chip.PowerUpConfiguration : word;

    protected override int Load(byte register) => register switch
    {
        Ina219Chip.Configuration => configuration,
        Ina219Chip.ShuntVoltage => Counts(ShuntV / 10e-6, -32_000, 32_000),
        Ina219Chip.BusVoltage => (Counts(BusV / 0.004, 0, 8000) << 3) | ConversionReady,
        _ => 0,
    };
}
