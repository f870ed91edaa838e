using System.Device.Pwm;
using HilBench.Devices.Header;
using HilBench.Devices.Signals;
using HilBench.Files.Toml;

namespace HilBench.Devices.Pulses;

/// <summary>The computer's own PWM hardware, through <c>/sys/class/pwm</c>.</summary>
internal sealed record KernelPwmSettings(RigContext Rig, int Chip, PulseOutput[] Outputs) : PartSettings(Rig)
{
    public override string Name => $"pwm on pwmchip{Chip}";

    public override string Mend => "Check chip and channel against /sys/class/pwm, and that you are in the gpio group.";

    public override IEnumerable<DriverRole> Drives => Outputs.Select(output => output.Role);

    public override PulseMap? ServoPulses(int arm) => Outputs.FirstOrDefault(output => output.Role == new DriverRole(arm, Actuator.Servo))?.Map;

    public override bool RunsOnWithoutHost => Outputs.Any(output => output.IsEsc);

    public static KernelPwmSettings Read(TomlSection section, RigContext rig)
    {
        int chip = section.Allow("type", "chip", "outputs")["chip"]?.Integer(0, 255) ?? 0;
        return new KernelPwmSettings(rig, chip, PulseOutput.ReadAll(section, rig, $"pwmchip{chip}"));
    }

    protected override IDevice Connect(IHardware hardware, IReadingSink readings)
    {
        PwmChannel[] channels = [.. Outputs.Select(output => hardware.OpenPwm(Chip, output.Channel, (int)output.Map.RateHz))];
        Array.ForEach(channels, channel => channel.Start());
        return new KernelPwmDevice(this, channels, hardware, readings).Start("kernel PWM");
    }
}

internal sealed class KernelPwmDevice(KernelPwmSettings settings, PwmChannel[] channels, IHardware hardware, IReadingSink readings)
    : PulseDevice(settings, settings.Outputs, hardware, readings)
{
    protected override void Write(int output, double pulseS) => channels[output].DutyCycle = pulseS * channels[output].Frequency;
}
