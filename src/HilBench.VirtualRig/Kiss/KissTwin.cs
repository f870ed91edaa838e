using HilBench.Devices.Kiss;
using HilBench.Devices.Serial;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Kiss;

/// <summary>
/// The telemetry wire of an AM32 that sends unasked. Like the real one, it is silent without power and in its tunes, and reports no negative
/// current.
/// </summary>
internal sealed class KissTwin(KissSettings wiring, ISerialLink link, VirtualWorld world) : ISteppable
{
    private readonly VirtualUnit unit = world.Units[wiring.Arm];
    private readonly SupplyWatch supply = new(500_000, world.Units[wiring.Arm]);
    private double consumedMah;
    private long nextFrameAt;

    public void Step(long nowMicros)
    {
        bool off = supply.JustDipped(nowMicros) || !supply.IsAwake(nowMicros) || !unit.Motor.Powered;
        consumedMah = off ? 0 : consumedMah + (Math.Max(0, unit.Motor.SupplyCurrentA) * VirtualUnit.StepS / 3.6);
        if (!off && unit.Motor.ToneHz == 0 && nowMicros >= nextFrameAt)
        {
            nextFrameAt = nowMicros + wiring.PeriodMicros;
            Span<byte> bytes = stackalloc byte[KissFrame.Bytes];
            int erpm = (int)(unit.Sensors.Read(Channel.Speed) * wiring.ErpmPerRadPerS);
            int celsius = (int)Math.Min(sbyte.MaxValue, unit.Heat.EscK - Channels.ZeroCelsiusK);
            new KissFrame(celsius, unit.Sensors.Read(Channel.Voltage), unit.Sensors.Read(Channel.Current), (int)consumedMah, erpm).Encode(bytes);
            link.Write(bytes);
        }
    }
}
