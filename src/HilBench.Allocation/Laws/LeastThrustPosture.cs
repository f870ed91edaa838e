using HilBench.Allocation.Solver;

namespace HilBench.Allocation.Laws;

/// <summary>
/// The geometric solution: the smallest u = (ω² sin α, ω² cos α) that gives a wrench. It leaves out rotors that are off, and
/// lets an arm that is stuck or driven push only along its present tilt.
/// </summary>
internal sealed class LeastThrustPosture
{
    private readonly ArmChannel[] arms;
    private readonly Gram whole;

    public LeastThrustPosture(ArmChannel[] arms)
    {
        this.arms = arms;
        whole = Sum();
    }

    private double Floor => 1e-12 * whole.Trace;

    /// <summary>The multiplier λ, from which <see cref="Of"/> reads each arm's share: u = Aᵀλ.</summary>
    public Wrench Solve(in Wrench demand)
    {
        foreach (ArmChannel arm in arms)
        {
            if (arm.IsRotorOff || IsPinned(arm))
            {
                return Sum().Solve(demand, Floor);
            }
        }

        return SolveSound(demand);
    }

    public Wrench SolveSound(in Wrench demand) => whole.Solve(demand, Floor);

    public static (double Tilt, double Speed) Of(ArmChannel arm, in Wrench multiplier) =>
        arm.IsRotorOff ? (arm.Tilt, 0)
        : IsPinned(arm) ? (arm.Tilt, SpeedAlong(arm, arm.Tilt, multiplier))
        : Near(arm, arm.Tilt, multiplier);

    /// <summary>A sound arm's share, on the turn nearest to <paramref name="present"/> that its travel allows.</summary>
    public static (double Tilt, double Speed) Near(ArmChannel arm, double present, in Wrench multiplier)
    {
        double lateral = arm.Effect.Lateral.Dot(multiplier), vertical = arm.Effect.Vertical.Dot(multiplier);
        double square = Math.Sqrt((lateral * lateral) + (vertical * vertical));
        double tilt = square > 0 ? Math.Atan2(lateral, vertical) : present;
        tilt += Math.Tau * Math.Round((present - tilt) / Math.Tau);
        if (tilt >= arm.Unit.MinTiltRad && tilt <= arm.Unit.MaxTiltRad)
        {
            return (tilt, Math.Sqrt(square));
        }

        double unwound = tilt > arm.Unit.MaxTiltRad ? tilt - Math.Tau : tilt + Math.Tau;
        tilt = Cost(arm.Unit, present, unwound) < Cost(arm.Unit, present, tilt) ? unwound : tilt;
        tilt = Math.Clamp(tilt, arm.Unit.MinTiltRad, arm.Unit.MaxTiltRad);
        return (tilt, SpeedAlong(arm, tilt, multiplier));
    }

    private static bool IsPinned(ArmChannel arm) => arm.IsStuck || arm.DriveRate is not null;

    // The way to go, plus four times what the travel leaves short. An arm at its stop thus unwinds a whole turn, which takes its
    // thrust through the wrong direction, only once it points 72° amiss.
    private static double Cost(UnitModel unit, double present, double tilt)
    {
        double reached = Math.Clamp(tilt, unit.MinTiltRad, unit.MaxTiltRad);
        return Math.Abs(reached - present) + (4 * Math.Abs(tilt - reached));
    }

    private static double SpeedAlong(ArmChannel arm, double tilt, in Wrench multiplier) =>
        Math.Sqrt(Math.Max(0, arm.Effect.At(tilt).Dot(multiplier)));

    private Gram Sum()
    {
        Gram gram = default;
        foreach (ArmChannel arm in arms)
        {
            if (!arm.IsRotorOff)
            {
                gram.Add(IsPinned(arm) ? arm.Effect.At(arm.Tilt) : arm.Effect.Lateral);
                gram.Add(IsPinned(arm) ? default : arm.Effect.Vertical);
            }
        }

        return gram;
    }
}
