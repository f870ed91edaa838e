using HilBench.Devices.Tachometer;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.Tachometer;

/// <summary>A speed sensor's pulses, each at its own microsecond within the physics step.</summary>
internal sealed class TachometerTwin(TachometerSettings wiring, VirtualHardware rig) : ISteppable
{
    private readonly VirtualSensors sensors = rig.World.Units[wiring.Arm].Sensors;
    private readonly Action pulse = rig.Pins[wiring.Pin].Pulse;
    private double pulsesToGo = 0.5;

    public void Step(long nowMicros)
    {
        double edgesPerS = sensors.ReadEdgeRate(wiring.RadPerPulse);
        if (edgesPerS > 0)
        {
            double periodMicros = Math.Max(1, Math.Round(1e6 / edgesPerS)), at = pulsesToGo * periodMicros;
            for (; at <= VirtualUnit.StepMicros; at += periodMicros)
            {
                for (int copies = sensors.CountEdges(1); copies > 0; copies--)
                {
                    rig.Interrupt(nowMicros - VirtualUnit.StepMicros + (long)Math.Round(at), pulse);
                }
            }

            pulsesToGo = (at - VirtualUnit.StepMicros) / periodMicros;
        }
    }
}
