using System.Device.Gpio;
using HilBench.Devices.Header;
using HilBench.Files.Toml;

namespace HilBench.Devices.Interlocks;

/// <summary>
/// A relay in the ESCs' supply, closed while armed. A pin keeps its level when its process is killed, so this is no power cut
/// for that.
/// </summary>
internal sealed record RelaySettings(RigContext Rig, int Pin, bool ActiveLow) : PartSettings(Rig)
{
    public override string Name => $"relay on pin {Pin}";

    public override bool SwitchesEscPower => true;

    public static RelaySettings Read(TomlSection section, RigContext rig) =>
        new(rig, ReadPin(section.Allow("type", "pin", "active_low"), "pin", rig), section["active_low"]?.Flag() ?? false);

    protected override IDevice Connect(IHardware hardware, IReadingSink readings)
    {
        GpioController gpio = hardware.OpenGpio();
        gpio.OpenOutput(Pin, high: ActiveLow);
        return new RelayDevice(this, gpio, hardware, readings).Start(
            $"closed by a {(ActiveLow ? "low" : "high")} level", OutputDevice.PeriodMicros);
    }
}

internal sealed class RelayDevice(RelaySettings settings, GpioController gpio, IHardware hardware, IReadingSink readings)
    : OutputDevice(settings, hardware, readings)
{
    private bool closed;

    protected override bool Output(long nowMicros, bool on)
    {
        if (on == closed)
        {
            return false;
        }

        gpio.Set(settings.Pin, on != settings.ActiveLow);
        closed = on;
        return true;
    }
}
