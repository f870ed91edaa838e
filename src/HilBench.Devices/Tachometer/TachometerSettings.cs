using HilBench.Devices.Header;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Tachometer;

/// <summary>A pin that pulses as the rotor turns: an optical sensor, or a pick-up on a motor lead.</summary>
internal sealed record TachometerSettings(RigContext Rig, int Pin, int Arm, double RadPerPulse, long WindowMicros) : PartSettings(Rig)
{
    // Each edge is an interrupt. Edges that the kernel missed would read as a lower speed, and hide an over-speed.
    private const double MaxPulseHz = 5000;

    public override string Name => $"tachometer on pin {Pin}";

    public override IEnumerable<SensorRole> Measures => [new(Arm, Channel.Speed, WindowMicros)];

    public static TachometerSettings Read(TomlSection section, RigContext rig)
    {
        section.Allow("type", "arm", "pin", "tachometer_pulses", "window");
        int arm = rig.ReadArm(section);
        double radPerPulse = 2 * Math.PI / (section["tachometer_pulses"]?.Integer(1, 100) ?? (rig.Poles[arm] / 2));
        long window = rig.WholeTicks(Micros.FromSeconds(section["window"]?.Quantity(Dimension.Time, "2 ms", "50 ms") ?? 0.01));
        return rig.Limits.MaxSpeedRadPerS / radPerPulse is > MaxPulseHz and double hertz
            ? throw section.Error(
                $"max_speed gives {hertz:F0} pulses a second, and a pin is trusted to {MaxPulseHz}. "
                + "Use fewer pulses a turn, or a bench board.")
            : new TachometerSettings(rig, ReadPin(section, "pin", rig), arm, radPerPulse, window);
    }

    protected override IDevice Connect(IHardware hardware, IReadingSink readings) => new TachometerDevice(this, hardware, readings);
}
