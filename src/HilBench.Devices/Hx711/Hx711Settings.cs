using HilBench.Devices.Header;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Hx711;

/// <summary>One load cell on an HX711's channel A, at a gain of 128.</summary>
internal sealed record Hx711Settings(RigContext Rig, int DataPin, int ClockPin, SensorRole Role, SensorScale Scale) : PartSettings(Rig)
{
    public override string Name => $"hx711 on pins {DataPin} and {ClockPin}";

    public override IEnumerable<SensorRole> Measures => [Role];

    public static Hx711Settings Read(TomlSection section, RigContext rig)
    {
        section.Allow("type", "arm", "data_pin", "clock_pin", "thrust_scale", "torque_scale", "cell_rate");
        (Channel channel, SensorScale scale) =
            (SensorScale.Read(section["thrust_scale"], Dimension.Force), SensorScale.Read(section["torque_scale"], Dimension.Torque)) switch
            {
                ({ } thrust, null) => (Channel.Thrust, thrust),
                (null, { } torque) => (Channel.Torque, torque),
                _ => throw section.Error(
                    "an hx711 reads one cell. Give it either thrust_scale or torque_scale, like thrust_scale = \"2e-5 N\"."),
            };
        long period = Micros.FromSeconds(1 / (section["cell_rate"]?.Quantity(Dimension.Frequency, "10 Hz", "80 Hz") ?? 10));
        var role = new SensorRole(rig.ReadArm(section), channel, period);
        return new Hx711Settings(rig, ReadPin(section, "data_pin", rig), ReadPin(section, "clock_pin", rig), role, scale);
    }

    protected override IDevice Connect(IHardware hardware, IReadingSink readings) => Hx711Device.Connect(this, hardware, readings);
}
