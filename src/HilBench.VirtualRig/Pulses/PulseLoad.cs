using HilBench.Devices.Pulses;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.Pulses;

/// <summary>The ESC or servo at the end of a pulse wire. It learns of a new width only with the next pulse.</summary>
internal sealed class PulseLoad(PulseOutput wiring, VirtualWorld world)
{
    private readonly VirtualUnit unit = world.Units[wiring.Role.Arm];
    private readonly SupplyWatch supply = new(0, world.Units[wiring.Role.Arm]);
    private PulseEsc esc = new(world.Units[wiring.Role.Arm].Motor);
    private double nextPulseAt;
    private double? value;

    /// <param name="pulseS">Zero while there are no pulses.</param>
    /// <param name="periodS">From one pulse to the next.</param>
    public void Step(double pulseS, double periodS)
    {
        if (world.NowMicros >= nextPulseAt)
        {
            nextPulseAt = Math.Max(world.NowMicros, nextPulseAt + (periodS * 1e6));
            value = pulseS > 0 ? wiring.Map.Value(pulseS) : null;
        }

        if (wiring.IsEsc)
        {
            esc = supply.JustDipped(world.NowMicros) ? new PulseEsc(unit.Motor) : esc;
            esc.Step(value);
        }
        else
        {
            unit.Servo.GoalRad = value ?? unit.Servo.AngleRad;
        }
    }
}
