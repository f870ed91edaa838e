using System.Device.I2c;
using HilBench.Devices.Header;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Ina;

/// <summary>A kind of current and voltage monitor.</summary>
/// <param name="Type">As the rig file names it.</param>
/// <param name="MaxBusV">The most that it is rated for.</param>
/// <param name="MaxShuntV">Where its current reading saturates.</param>
/// <param name="Configure">Sets a chip up, for a shunt of so many ohms.</param>
internal sealed record InaModel(string Type, double MaxBusV, double MaxShuntV, Func<I2cDevice, double, IInaChip> Configure)
{
    public static InaModel Ina236 { get; } = new("ina236", 48, Ina236Chip.MaxShuntV, Ina236Chip.Configure);

    public static InaModel Ina219 { get; } = new("ina219", 26, 0.32, (chip, ohms) => new Ina219Chip(chip, ohms));
}

/// <summary>An INA236 or INA219 across a shunt in the ESC's supply.</summary>
internal sealed record InaSettings(RigContext Rig, InaModel Model, I2cAddress Chip, int Arm, double ShuntOhms, Channel[] Channels)
    : PartSettings(Rig)
{
    public const long PeriodMicros = 5000;

    /// <summary>
    /// About how long both chips are set to average. It is also a reading's mean age: half of it in the average, and half in the
    /// register.
    /// </summary>
    public const long AveragingMicros = 4500;

    public override string Name => $"{Model.Type} on {Chip}";

    public override string Mend => Chip.Mend;

    public override IEnumerable<SensorRole> Measures => Channels.Select(channel => new SensorRole(Arm, channel, PeriodMicros));

    public static InaSettings Read(InaModel model, TomlSection section, RigContext rig)
    {
        section.Allow([.. I2cAddress.Keys, "arm", "shunt", "measures"]);
        TomlValue shunt = section.Require("shunt", "\"2 mohm\"");
        double ohms = shunt.Quantity(Dimension.Resistance, "0.01 mohm", "10 ohm");
        Channel[] channels = RigContext.ReadChannels(section, Channel.Voltage, Channel.Current);
        if (channels.Contains(Channel.Current) && 1.05 * rig.Limits.MaxCurrentA * ohms > model.MaxShuntV)
        {
            throw shunt.Error(
                $"saturates this chip at {model.MaxShuntV / ohms:G3} A, so max_current could never trip. "
                + "Use a smaller shunt, or lower the limit.");
        }

        return rig.Limits.MaxVoltageV <= model.MaxBusV
            ? new InaSettings(rig, model, I2cAddress.Read(section, rig, 0x40), rig.ReadArm(section), ohms, channels)
            : throw section.Error(
                $"an {model.Type} is rated for {model.MaxBusV} V, and max_voltage is above that. Lower the limit, or use another sensor.");
    }

    protected override IDevice Connect(IHardware hardware, IReadingSink readings) =>
        new InaDevice(this, hardware.OpenI2c(Chip), hardware, readings).Start(Model.Type.ToUpperInvariant(), PeriodMicros);
}
