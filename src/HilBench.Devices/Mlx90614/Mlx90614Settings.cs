using HilBench.Devices.Header;
using HilBench.Files.Toml;

namespace HilBench.Devices.Mlx90614;

/// <summary>An infrared thermometer that looks at one arm's motor.</summary>
internal sealed record Mlx90614Settings(RigContext Rig, I2cAddress Chip, int Arm) : PartSettings(Rig)
{
    public const long PeriodMicros = 100_000;

    public override string Name => $"mlx90614 on {Chip}";

    public override string Mend => $"{Chip.Mend} Its bus may run at 100 kHz at most.";

    public override IEnumerable<SensorRole> Measures => [new(Arm, Channel.MotorTemperature, PeriodMicros)];

    public static Mlx90614Settings Read(TomlSection section, RigContext rig) =>
        new(rig, I2cAddress.Read(section.Allow([.. I2cAddress.Keys, "arm"]), rig, 0x5A), rig.ReadArm(section));

    protected override IDevice Connect(IHardware hardware, IReadingSink readings) =>
        new Mlx90614Device(this, hardware.OpenI2c(Chip), hardware, readings).Start("MLX90614", PeriodMicros);
}
