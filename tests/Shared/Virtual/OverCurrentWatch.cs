using HilBench.VirtualRig;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>
/// Notes when the current last rose past the rig's limit, up to the trip. A braking rotor feeds part of a short, and can hold the
/// supply's current under the limit, so a short is timed from then. The current is taken as the sensor would give it without noise:
/// no guard can be quicker than a sensor that averages over 50 ms, or see past its zero error.
/// </summary>
internal sealed class OverCurrentWatch(VirtualBench rig) : ISteppable
{
    private readonly VirtualUnit unit = rig.World.Units[0];
    private double sensedA;
    private bool wasOver;

    public long? PassedAtMicros { get; private set; }

    /// <summary>The true current passed the limit, either way.</summary>
    public bool WasPassed { get; private set; }

    public void Step(long nowMicros)
    {
        if (rig.Bench.Supervisor.Trip is not null)
        {
            return;
        }

        double limitA = rig.Bench.Rig.Limits.MaxCurrentA, zeroA = unit.Truth.Current.OffsetA + unit.Truth.Current.RelayOffsetA;
        sensedA += (unit.Motor.SupplyCurrentA - sensedA) * (VirtualUnit.StepS / Math.Max(VirtualUnit.StepS, unit.Truth.Current.FilterS));
        bool isOver = sensedA + zeroA > limitA;
        PassedAtMicros = isOver && !wasOver ? nowMicros : PassedAtMicros;
        WasPassed |= Math.Abs(unit.Motor.SupplyCurrentA) + Math.Abs(zeroA) > limitA;
        wasOver = isOver;
    }
}
