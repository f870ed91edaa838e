using System.Device.Gpio;
using HilBench.Devices.Header;
using HilBench.Files.Toml;

namespace HilBench.Devices.Interlocks;

/// <summary>A normally closed switch from a pin to ground. A pressed button and a cut wire both let the pin rise.</summary>
internal sealed record EmergencyStopSettings(RigContext Rig, int Pin) : PartSettings(Rig)
{
    public override string Name => $"e-stop on pin {Pin}";

    public static EmergencyStopSettings Read(TomlSection section, RigContext rig) =>
        new(rig, ReadPin(section.Allow("type", "pin"), "pin", rig));

    protected override IDevice Connect(IHardware hardware, IReadingSink readings)
    {
        GpioController gpio = hardware.OpenGpio();
        gpio.OpenPin(Pin, PinMode.InputPullUp);
        return new EmergencyStopDevice(this, gpio, hardware, readings).Start("normally closed", OutputDevice.PeriodMicros);
    }
}

internal sealed class EmergencyStopDevice(EmergencyStopSettings settings, GpioController gpio, IHardware hardware, IReadingSink readings)
    : WorkerDevice(settings, hardware, readings)
{
    private static readonly DeviceFault Open = new(DeviceFaultKind.EmergencyStop, "the e-stop is open. Release it, or close its loop.");

    private bool wasOpen;

    // Two looks running, so that a spike from the motor's leads stops nothing.
    protected override bool Work(long nowMicros)
    {
        bool open = gpio.IsHigh(settings.Pin);
        Report(open && wasOpen ? Open : null);
        wasOpen = open;
        return true;
    }
}
