using HilBench.Allocation.Solver;

namespace HilBench.Allocation.Laws;

/// <summary>
/// The paper's five differential methods, which are one formula. Each rate is centre + scale · x, and with B = J · scale,
/// x = goal + B⁺ (jerk − J · centre − B · goal). The weighted methods take scale = √W⁻¹. The normalized ones take the centre and
/// half-range of the rate limits, which is the paper's N⁻¹ and stays finite where the limits meet.
/// </summary>
internal sealed class PseudoinverseLaw : ILaw
{
    private readonly ArmChannel[] arms;
    private readonly AllocationMethod method;
    private readonly AllocatorOptions options;
    private readonly bool isWeighted;
    private readonly double floor;

    // Tilt i is entry 2i, and rotor i is entry 2i + 1.
    private readonly Wrench[] jacobian;
    private readonly Variable[] variables;

    public PseudoinverseLaw(ArmChannel[] arms, AllocationMethod method, AllocatorOptions options)
    {
        (this.arms, this.method, this.options) = (arms, method, options);
        isWeighted = method is AllocationMethod.Differential or AllocationMethod.Augmented;
        jacobian = new Wrench[2 * arms.Length];
        variables = new Variable[2 * arms.Length];

        // Damping sets in where the authority in some direction falls to about 1e-4 of the tilts' authority in hover.
        foreach (ArmChannel arm in arms)
        {
            arm.Effect.Linearize(0, arm.Curves.EquilibriumSpeed, out Wrench byTilt, out _);
            floor += 1e-8 * byTilt.Dot(byTilt) * Math.Pow(isWeighted ? 1 : arm.Unit.ServoRateLimitRadPerS, 2);
        }
    }

    public Wrench Step(in Wrench demand) => Allocate(options.JerkGainPerS * (demand - Linearize()));

    public Wrench StepJerk(in Wrench jerk)
    {
        Linearize();
        return Allocate(jerk);
    }

    private Wrench Linearize()
    {
        Wrench present = default;
        for (int i = 0; i < arms.Length; i++)
        {
            ArmChannel arm = arms[i];
            present += arm.Linearize(arm.Tilt, arm.Speed, out jacobian[2 * i], out jacobian[(2 * i) + 1]);
            double limit = arm.Unit.ServoRateLimitRadPerS;
            arm.TiltBounds = arm.IsStuck ? default : isWeighted ? RateBounds.None : new RateBounds(-limit, limit);
            arm.RotorBounds = RotorBounds(arm);
            variables[2 * i] = Normalize(arm.TiltBounds, 1, arm.TiltGoal);
            variables[(2 * i) + 1] = Normalize(arm.RotorBounds, options.RotorInverseWeight, RotorGoal(arm));
        }

        return present;
    }

    private RateBounds RotorBounds(ArmChannel arm)
    {
        double fixedLimit = Math.Min(arm.Unit.MaxAccelerationRadPerS2, -arm.Unit.MinAccelerationRadPerS2);
        return arm.IsRotorOff ? arm.StopBounds(arm.Speed)
            : isWeighted ? RateBounds.None
            : method == AllocationMethod.Power ? new RateBounds(arm.Curves.Lower(arm.Speed), arm.Curves.Upper(arm.Speed))
            : new RateBounds(-fixedLimit, fixedLimit);
    }

    // Without a goal it is the normalized rate that is zero. A goal of zero acceleration would cancel the curves' pull.
    private double RotorGoal(ArmChannel arm) => method is AllocationMethod.Power or AllocationMethod.NormalizedWithoutNullspace
        ? arm.RotorBounds.Centre
        : options.SpeedGoalGainPerS * (arm.Curves.EquilibriumSpeed - arm.Speed);

    private static Variable Normalize(RateBounds bounds, double inverseWeight, double goal)
    {
        (double centre, double scale) = double.IsInfinity(bounds.Max) ? (0, Math.Sqrt(inverseWeight)) : (bounds.Centre, bounds.HalfRange);
        return new Variable { Centre = centre, Scale = scale, X = scale > 0 ? (goal - centre) / scale : 0 };
    }

    private Wrench Allocate(in Wrench jerk)
    {
        Gram gram = default;
        Wrench rest = jerk;
        for (int k = 0; k < variables.Length; k++)
        {
            ref Variable each = ref variables[k];
            gram.Add(each.Scale * jacobian[k]);
            rest -= (each.Centre + (each.Scale * each.X)) * jacobian[k];
        }

        Wrench multiplier = gram.Solve(rest, floor);
        double largest = 1;
        for (int k = 0; k < variables.Length; k++)
        {
            ref Variable each = ref variables[k];
            each.X += each.Scale * jacobian[k].Dot(multiplier);
            largest = Math.Max(largest, Math.Abs(each.X));
        }

        double saturation = isWeighted ? 1 : 1 / largest;
        Wrench unmet = jerk;
        for (int i = 0; i < arms.Length; i++)
        {
            ArmChannel arm = arms[i];
            double tiltLead = isWeighted ? options.SetpointLeadS : 1 / arm.Unit.ServoGainPerS;
            double speedLead = isWeighted ? options.SetpointLeadS : 1 / arm.Unit.RotorGainPerS;
            double tiltRate = variables[2 * i].Rate(saturation), acceleration = variables[(2 * i) + 1].Rate(saturation);
            arm.Command(arm.Tilt + (tiltLead * tiltRate), arm.IsRotorOff ? arm.StopCommand(arm.Speed) : arm.Speed + (speedLead * acceleration));

            // The travel and the top speed may have cut a command short.
            unmet -= (arm.TiltCommand - arm.Tilt) / tiltLead * jacobian[2 * i];
            unmet -= (arm.IsRotorOff ? acceleration : (arm.SpeedCommand - arm.Speed) / speedLead) * jacobian[(2 * i) + 1];
        }

        return 1 / options.JerkGainPerS * unmet;
    }

    private struct Variable
    {
        public double Centre;
        public double Scale;
        public double X;

        public readonly double Rate(double saturation) => Centre + (Scale * X * saturation);
    }
}
