using System.Runtime.CompilerServices;
using HilBench.Allocation.Laws;
using HilBench.Allocation.Solver;

namespace HilBench.Allocation.Postures;

/// <summary>
/// The geometric solution for arms that can push sideways: the smallest u = (ω² sin α, ω² cos α) that gives a wrench, which is
/// u = Aᵀλ for a multiplier λ. Rotors on one servo share one u. It leaves out rotors that are off, and lets a rotor that is fixed,
/// stuck or driven push only along its present tilt.
/// </summary>
internal sealed class LeastThrustPosture : IPosture
{
    private readonly Joint[] joints;
    private readonly Gram whole;

    public LeastThrustPosture(Joint[] joints)
    {
        this.joints = joints;
        whole = Sum();
    }

    private double Floor => 1e-12 * whole.Trace;

    public void Solve(in Wrench demand)
    {
        Wrench multiplier = IsSound() ? whole.Solve(demand, Floor) : Sum().Solve(demand, Floor);
        foreach (Joint joint in joints)
        {
            int running = joint.CountRunning();
            if (joint.IsPinned || running == 0)
            {
                Hold(joint, joint.Tilt, multiplier);
            }
            else
            {
                Aim(joint, running, multiplier);
            }
        }
    }

    // Takes the turn nearest to the present tilt that the travel allows.
    private static void Aim(Joint joint, int running, in Wrench multiplier)
    {
        (Wrench lateralColumn, Wrench verticalColumn) = ColumnsOf(joint);
        (UnitModel unit, double present) = (joint.Unit, joint.Tilt);
        double lateral = lateralColumn.Dot(multiplier), vertical = verticalColumn.Dot(multiplier);
        double length = Math.Sqrt((lateral * lateral) + (vertical * vertical));
        double tilt = length > 0 ? Math.Atan2(lateral, vertical) : present;
        tilt += Math.Tau * Math.Round((present - tilt) / Math.Tau);
        if (tilt < unit.MinTiltRad || tilt > unit.MaxTiltRad)
        {
            double unwound = tilt > unit.MaxTiltRad ? tilt - Math.Tau : tilt + Math.Tau;
            tilt = Cost(unit, present, unwound) < Cost(unit, present, tilt) ? unwound : tilt;
            Hold(joint, Math.Clamp(tilt, unit.MinTiltRad, unit.MaxTiltRad), multiplier);
            return;
        }

        joint.BestTilt = tilt;
        double speed = Math.Sqrt(length / running);
        foreach (ArmChannel arm in joint.Arms)
        {
            arm.BestSpeed = arm.IsRotorOff ? 0 : speed;
        }
    }

    private static void Hold(Joint joint, double tilt, in Wrench multiplier)
    {
        joint.BestTilt = tilt;
        foreach (ArmChannel arm in joint.Arms)
        {
            arm.BestSpeed = arm.IsRotorOff ? 0 : Math.Sqrt(Math.Max(0, arm.Effect.At(tilt).Dot(multiplier)));
        }
    }

    // The way to go, plus four times what the travel leaves short. An arm at its stop thus unwinds a whole turn, which takes its
    // thrust through the wrong direction, only once it points 72° amiss.
    private static double Cost(UnitModel unit, double present, double tilt)
    {
        double reached = Math.Clamp(tilt, unit.MinTiltRad, unit.MaxTiltRad);
        return Math.Abs(reached - present) + (4 * Math.Abs(tilt - reached));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Wrench Lateral, Wrench Vertical) ColumnsOf(Joint joint)
    {
        Wrench lateral = default, vertical = default;
        foreach (ArmChannel arm in joint.Arms)
        {
            if (!arm.IsRotorOff)
            {
                lateral += arm.Effect.Lateral;
                vertical += arm.Effect.Vertical;
            }
        }

        return (lateral, vertical);
    }

    private bool IsSound()
    {
        foreach (Joint joint in joints)
        {
            if (joint.CountRunning() < joint.Arms.Length || (joint.IsPinned && !joint.IsFixed))
            {
                return false;
            }
        }

        return true;
    }

    private Gram Sum()
    {
        Gram gram = default;
        foreach (Joint joint in joints)
        {
            if (joint.IsPinned)
            {
                foreach (ArmChannel arm in joint.Arms)
                {
                    gram.Add(arm.IsRotorOff ? default : arm.Effect.At(joint.Tilt));
                }
            }
            else if (joint.CountRunning() is > 0 and int running)
            {
                // One u on n rotors costs n times its square.
                (Wrench lateral, Wrench vertical) = ColumnsOf(joint);
                gram.Add(1 / Math.Sqrt(running) * lateral);
                gram.Add(1 / Math.Sqrt(running) * vertical);
            }
        }

        return gram;
    }
}
