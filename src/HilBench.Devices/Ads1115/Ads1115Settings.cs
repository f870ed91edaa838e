using HilBench.Devices.Header;
using HilBench.Devices.Signals;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Ads1115;

/// <summary>One of the pins A0 to A3, and the sensor on it.</summary>
internal sealed record AnalogInput(int Pin, int Arm, Channel Channel, SensorScale Scale);

/// <summary>An ADS1115, which reads its inputs in turn. No input can pass the chip's supply.</summary>
internal sealed record Ads1115Settings(RigContext Rig, I2cAddress Chip, double SupplyV, AnalogInput[] Inputs) : PartSettings(Rig)
{
    /// <summary>A conversion at 860 a second, and the transfers around it.</summary>
    public const long TurnMicros = 2500;

    private static readonly ChannelRow[] Kinds = [Channel.Voltage.Row(), Channel.Current.Row(), Channel.Tilt.Row()];

    public override string Name => $"ads1115 on {Chip}";

    public override string Mend => Chip.Mend;

    public override IEnumerable<SensorRole> Measures =>
        Inputs.Select(input => new SensorRole(input.Arm, input.Channel, TurnMicros * Inputs.Length));

    public static Ads1115Settings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. I2cAddress.Keys, "supply", "inputs"]);
        I2cAddress chip = I2cAddress.Read(section, rig, 0x48);
        double supply = section["supply"]?.Quantity(Dimension.Voltage, "2 V", "5.5 V") ?? 3.3;
        return new Ads1115Settings(
            rig, chip, supply, [.. RigContext.Parts(section, "inputs").Select(part => ReadInput(part, rig, chip, supply))]);
    }

    protected override IDevice Connect(IHardware hardware, IReadingSink readings) =>
        new Ads1115Device(this, hardware.OpenI2c(Chip), hardware, readings).Start();

    private static AnalogInput ReadInput(TomlSection part, RigContext rig, I2cAddress chip, double supplyV)
    {
        part.Allow(["pin", "arm", .. Kinds.SelectMany(kind => new[] { $"{kind.Name}_scale", $"{kind.Name}_zero" })]);
        int pin = rig.Claim(part.Require("pin", "0"), 0, 3, $"pin of the ads1115 on {chip}"), arm = rig.ReadArm(part);
        AnalogInput[] sensors = [.. Kinds
            .Select(kind => SensorScale.ReadAnalog(part, kind.Name, kind.Dimension) is { } scale
                ? new AnalogInput(pin, arm, kind.Channel, scale)
                : null)
            .OfType<AnalogInput>()];
        if (sensors is not [AnalogInput input])
        {
            throw part.Error(
                "an input has one sensor. Give it one of voltage_scale, current_scale and tilt_scale, like tilt_scale = \"90 deg\".");
        }

        rig.Claim(arm, $"arm's {input.Channel.Word()} on this chip ({chip})", part.Place);
        (string Key, double Value)[] limits = input.Channel switch
        {
            Channel.Voltage => [("max_voltage", rig.Limits.MaxVoltageV)],
            Channel.Current => [("max_current", rig.Limits.MaxCurrentA)],
            _ => [("min_tilt", rig.Limits.MinTiltRad), ("max_tilt", rig.Limits.MaxTiltRad)],
        };
        bool Saturates(double value) => input.Scale.Raw(1.05 * value) is var volts && (volts < 0 || volts > supplyV);
        return limits.FirstOrDefault(limit => Saturates(limit.Value)).Key is { } key
            ? throw part.Error(
                $"this input's scale puts {key} outside 0 to {supplyV} V, so it could never trip. Lower the limit, or correct the scale.")
            : input;
    }
}
