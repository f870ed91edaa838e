using HilBench.VirtualRig.Habits;

namespace HilBench.VirtualRig.Physics;

/// <summary>One load cell on a springy stand: what its converter's filter holds, before noise and vibration.</summary>
internal sealed class VirtualCell(CellHabits habits, double firstLoad, double zero, double zeroDriftPerS)
{
    // An HX711 at 80 samples a second settles in 50 ms.
    private const double FilterLagS = 0.012;
    private const double StandDamping = 0.05;
    private const double CreepLagS = 20;
    private const double ResonanceGain = 6;
    private const double ResonanceWidth = 0.1;

    private readonly double naturalRadPerS = 2 * Math.PI * habits.ResonanceHz;
    private double bent = firstLoad;
    private double bendingPerS;
    private double crept = habits.Creep * firstLoad;
    private double filtered = firstLoad;
    private double zero = zero;

    public double Reading => filtered + crept + zero;

    /// <summary>How much the stand amplifies a shake at the rotor's speed.</summary>
    public double ShakeGain(double speedRadPerS)
    {
        double detuning = (speedRadPerS - naturalRadPerS) / (ResonanceWidth * naturalRadPerS);
        return naturalRadPerS > 0 ? 1 + (ResonanceGain / (1 + (detuning * detuning))) : 1;
    }

    public void Step(double load)
    {
        const double dt = VirtualUnit.StepS;
        bendingPerS += dt * naturalRadPerS * ((naturalRadPerS * (load - bent)) - (2 * StandDamping * bendingPerS));
        bent = naturalRadPerS > 0 ? bent + (dt * bendingPerS) : load;
        crept += ((habits.Creep * load) - crept) * (dt / CreepLagS);
        filtered += (bent - filtered) * (dt / FilterLagS);
        zero += zeroDriftPerS * dt;
    }
}
