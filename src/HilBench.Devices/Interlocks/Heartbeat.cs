using System.Device.Gpio;
using HilBench.Devices.Header;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Interlocks;

/// <summary>
/// A pin that changes level while the armed loop runs, for a watchdog relay that opens a timeout after the last rising edge.
/// </summary>
internal sealed record HeartbeatSettings(RigContext Rig, int Pin, long TimeoutMicros) : PartSettings(Rig)
{
    public override string Name => $"heartbeat on pin {Pin}";

    public override bool CutsPowerWithoutHost => true;

    public override bool SwitchesEscPower => true;

    public static HeartbeatSettings Read(TomlSection section, RigContext rig) => new(
        rig,
        ReadPin(section.Allow("type", "pin", "timeout"), "pin", rig),
        Micros.FromSeconds(section["timeout"]?.Quantity(Dimension.Time, "100 ms", "2 s") ?? 0.1));

    protected override IDevice Connect(IHardware hardware, IReadingSink readings)
    {
        GpioController gpio = hardware.OpenGpio();
        gpio.OpenOutput(Pin, high: false);
        return new HeartbeatDevice(this, gpio, hardware, readings).Start(
            $"for a relay that opens after {TimeoutMicros / 1000} ms", OutputDevice.PeriodMicros);
    }
}

internal sealed class HeartbeatDevice(HeartbeatSettings settings, GpioController gpio, IHardware hardware, IReadingSink readings)
    : OutputDevice(settings, hardware, readings)
{
    private const int EdgesPerTimeout = 10;

    private bool high;
    private long edgeTick;

    // The edges are timed by the loop's own ticks, so the worker alone can make none.
    protected override bool Output(long nowMicros, bool on)
    {
        if (on ? DrivenAt - edgeTick < settings.TimeoutMicros / EdgesPerTimeout : !high)
        {
            return false;
        }

        gpio.Set(settings.Pin, !high);
        (high, edgeTick) = (!high, DrivenAt);
        return true;
    }
}
