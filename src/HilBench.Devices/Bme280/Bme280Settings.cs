using HilBench.Devices.Header;
using HilBench.Files.Toml;

namespace HilBench.Devices.Bme280;

/// <summary>A sensor of the air's temperature, pressure and humidity, and so of its density, for the whole rig.</summary>
internal sealed record Bme280Settings(RigContext Rig, I2cAddress Chip) : PartSettings(Rig)
{
    public const long PeriodMicros = 200_000;

    public override string Name => $"bme280 on {Chip}";

    public override string Mend => Chip.Mend;

    public override IEnumerable<SensorRole> Measures =>
        from channel in new[] { Channel.AirTemperature, Channel.AirPressure, Channel.AirHumidity, Channel.AirDensity }
        select new SensorRole(SensorRole.WholeRig, channel, PeriodMicros);

    public static Bme280Settings Read(TomlSection section, RigContext rig) => new(rig, I2cAddress.Read(section.Allow(I2cAddress.Keys), rig, 0x76));

    protected override IDevice Connect(IHardware hardware, IReadingSink readings) =>
        new Bme280Device(this, hardware.OpenI2c(Chip), hardware, readings).Start("BME280", PeriodMicros);
}
