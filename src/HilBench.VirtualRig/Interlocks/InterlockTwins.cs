using System.Device.Gpio;
using HilBench.Devices.Interlocks;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Interlocks;

/// <summary>A normally closed switch to ground. Open, it leaves the pin floating.</summary>
internal sealed class EmergencyStopTwin(VirtualPins.Pin pin, VirtualWorld world) : ISteppable
{
    public void Step(long nowMicros) => pin.Level = world.EmergencyStopOpen ? null : false;
}

/// <summary>A relay module, which is open while nothing drives its input. The shortest closing level closes it for a step.</summary>
internal sealed class RelayTwin : ISteppable
{
    private readonly VirtualPins.Pin pin;
    private readonly Action<bool> contact;
    private readonly bool closingLevel;
    private bool wasPulsed;

    public RelayTwin(RelaySettings wiring, VirtualHardware rig)
    {
        (pin, contact, closingLevel) = (rig.Pins[wiring.Pin], rig.Power.AddContact(), !wiring.ActiveLow);
        pin.Driven = high => wasPulsed |= high == closingLevel;
    }

    public void Step(long nowMicros)
    {
        contact(wasPulsed || (pin.Mode == PinMode.Output && pin.Level == closingLevel));
        wasPulsed = false;
    }
}

/// <summary>A watchdog relay, held closed by rising edges.</summary>
internal sealed class HeartbeatTwin : ISteppable
{
    private readonly Action<bool> contact;
    private long opensAt;

    public HeartbeatTwin(HeartbeatSettings wiring, VirtualHardware rig)
    {
        contact = rig.Power.AddContact();
        rig.Pins[wiring.Pin].Changed = rising => opensAt = rising ? rig.World.NowMicros + wiring.TimeoutMicros : opensAt;
    }

    public void Step(long nowMicros) => contact(nowMicros < opensAt);
}
