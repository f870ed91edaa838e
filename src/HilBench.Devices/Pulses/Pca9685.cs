using System.Device.I2c;
using HilBench.Devices.Header;
using HilBench.Devices.Signals;
using HilBench.Files;
using HilBench.Files.Toml;
using Iot.Device.Pwm;

namespace HilBench.Devices.Pulses;

/// <summary>A PCA9685: sixteen channels at one rate, timed by an oscillator that is often several percent off its 25 MHz.</summary>
internal sealed record Pca9685Settings(RigContext Rig, I2cAddress Chip, double OscillatorHz, PulseOutput[] Outputs) : PartSettings(Rig)
{
    public const double NominalOscillatorHz = 25e6;

    public override string Name => $"pca9685 on {Chip}";

    public override string Mend => Chip.Mend;

    public override IEnumerable<DriverRole> Drives => Outputs.Select(output => output.Role);

    public override PulseMap? ServoPulses(int arm) => Outputs.FirstOrDefault(output => output.Role == new DriverRole(arm, Actuator.Servo))?.Map;

    public override bool RunsOnWithoutHost => Outputs.Any(output => output.IsEsc);

    public static Pca9685Settings Read(TomlSection section, RigContext rig)
    {
        section.Allow([.. I2cAddress.Keys, "rate", "oscillator", "outputs"]);
        I2cAddress chip = I2cAddress.Read(section, rig, Pca9685.I2cAddressBase);
        return new Pca9685Settings(
            rig,
            chip,
            section["oscillator"]?.Quantity(Dimension.Frequency, "22 MHz", "28 MHz") ?? NominalOscillatorHz,
            PulseOutput.ReadAll(
                section, rig, $"the pca9685 on {chip}", section["rate"]?.Quantity(Dimension.Frequency, "50 Hz", "400 Hz") ?? 50));
    }

    protected override IDevice Connect(IHardware hardware, IReadingSink readings)
    {
        var device = new Pca9685Device(this, hardware.OpenI2c(Chip), hardware, readings);
        return device.Start($"PCA9685 at {device.RateHz:F1} Hz, with its oscillator taken as {OscillatorHz / 1e6:0.###} MHz");
    }
}

/// <summary>
/// The binding sets the chip up. Pulses bypass it, because it writes them a byte at a time, which can pass through
/// twice the width. The chip takes a channel's four bytes together when they come in one transfer.
/// </summary>
internal sealed class Pca9685Device : PulseDevice
{
    public const byte Mode1 = 0x00;
    public const byte FirstChannel = 0x06;
    public const byte Sleep = 0x10;
    public const byte AutoIncrement = 0x20;
    public const int FullOff = 0x1000;
    public const int CountsPerPeriod = 4096;

    private readonly Pca9685Settings settings;
    private readonly I2cDevice chip;

    public Pca9685Device(Pca9685Settings settings, I2cDevice chip, IHardware hardware, IReadingSink readings)
        : base(settings, settings.Outputs, hardware, readings)
    {
        (this.settings, this.chip) = (settings, chip);
        RateHz = Configure();
    }

    /// <summary>The nearest that the prescaler allows.</summary>
    public double RateHz { get; }

    protected override void Write(int output, double pulseS)
    {
        int counts = pulseS > 0 ? Math.Min(CountsPerPeriod - 1, (int)Math.Round(pulseS * RateHz * CountsPerPeriod)) : FullOff;
        chip.Write([(byte)(FirstChannel + (4 * settings.Outputs[output].Channel)), 0, 0, (byte)counts, (byte)(counts >> 8)]);
    }

    protected override bool IsConfigured()
    {
        Span<byte> mode = stackalloc byte[1];
        chip.WriteRead([Mode1], mode);
        bool configured = (mode[0] & (Sleep | AutoIncrement)) == AutoIncrement;
        if (HasRestarted(!configured))
        {
            Configure();
        }

        return configured;
    }

    // The binding assumes the nominal oscillator. Every channel goes off before the chip wakes, or an old throttle would resume.
    private double Configure()
    {
        double fast = settings.OscillatorHz / Pca9685Settings.NominalOscillatorHz;
        return new Pca9685(chip, settings.Outputs[0].Map.RateHz / fast, dutyCycleAllChannels: 0).PwmFrequency * fast;
    }
}
