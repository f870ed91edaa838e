using HilBench.VirtualRig.Habits;

namespace HilBench.VirtualRig.Physics;

/// <summary>What a speed sensor hears of a rotor, before noise.</summary>
internal sealed class VirtualTachometer(TachometerHabits habits, VirtualMotor motor, Random random)
{
    private const double LagS = 0.002;

    // Within this share of its deaf speed, it hears now and then.
    private const double Flicker = 0.15;

    private double lagged;
    private bool hasRun;
    private bool isDeaf;

    public double SpeedRadPerS
    {
        get
        {
            double heard = isDeaf || (habits.NeedsDrive && !motor.IsSwitching) ? 0 : lagged;
            return hasRun ? Math.Max(heard, habits.SticksAtRadPerS) : heard;
        }
    }

    /// <summary>How many edges are counted where there was one: mostly one, and none or two in a glitch.</summary>
    public int CountEdge() => habits.Glitches > 0 && random.NextDouble() < habits.Glitches ? 2 * random.Next(2) : 1;

    public void Step()
    {
        lagged = motor.SpeedRadPerS == 0 ? 0 : lagged + ((motor.SpeedRadPerS - lagged) * (VirtualUnit.StepS / LagS));
        hasRun |= lagged > 2 * habits.SticksAtRadPerS;
        double floor = habits.DeafBelowRadPerS;
        isDeaf = lagged < (1 + Flicker) * floor && lagged < floor * (1 + (Flicker * ((2 * random.NextDouble()) - 1)));
    }
}
