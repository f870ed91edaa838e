using HilBench.Devices.Hx711;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Hx711;

/// <summary>
/// An HX711 at its two pins. A clock that stays high from one physics step to the next powers it down, and it misses a pulse that
/// follows another too closely.
/// </summary>
internal sealed class Hx711Twin : ISteppable
{
    private const int SettlingSamples = 4;
    private const long ShortestLevelNanos = 200;

    private readonly Hx711Settings wiring;
    private readonly VirtualHardware rig;
    private readonly VirtualWorld world;
    private readonly VirtualUnit unit;
    private readonly SupplyWatch supply;
    private readonly VirtualPins.Pin data;
    private readonly VirtualPins.Pin clock;
    private long nextSampleAt;
    private int counts;
    private int bitsLeft;
    private long edgeAtNanos = -ShortestLevelNanos;
    private bool wasHighEnough = true;

    public Hx711Twin(Hx711Settings wiring, VirtualHardware rig)
    {
        (this.wiring, this.rig, world) = (wiring, rig, rig.World);
        (unit, data, clock) = (world.Units[wiring.Role.Arm], rig.Pins[wiring.DataPin], rig.Pins[wiring.ClockPin]);
        supply = new SupplyWatch(0, unit);
        clock.Changed = ShiftOut;
    }

    public void Step(long nowMicros)
    {
        if (supply.JustDipped(nowMicros) || clock.Level == true || unit.Sensors.CellsDead || world.LinksCut)
        {
            (data.Level, bitsLeft, nextSampleAt) = (null, 0, nowMicros + (SettlingSamples * wiring.Role.PeriodMicros));
        }
        else if (nowMicros >= nextSampleAt)
        {
            counts = unit.Sensors.ReadCounts(wiring.Role.Channel, wiring.Scale);
            counts ^= world.ByteErrorRate > 0 && world.Random.NextDouble() < 3 * world.ByteErrorRate
                ? 1 << world.Random.Next(Hx711Device.DataBits)
                : 0;
            (data.Level, bitsLeft, nextSampleAt) = (false, Hx711Device.DataBits, nextSampleAt + wiring.Role.PeriodMicros);
        }
    }

    private void ShiftOut(bool rising)
    {
        long nowNanos = (1000 * world.NowMicros) + rig.SpunNanoseconds;
        bool hasLasted = nowNanos - edgeAtNanos >= ShortestLevelNanos;
        edgeAtNanos = nowNanos;
        wasHighEnough = rising ? wasHighEnough : hasLasted;
        if (rising && hasLasted && wasHighEnough)
        {
            data.Level = bitsLeft == 0 || (counts >> --bitsLeft & 1) != 0;
        }
    }
}
