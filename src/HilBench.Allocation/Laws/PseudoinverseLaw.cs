using System.Runtime.CompilerServices;
using HilBench.Allocation.Solver;

namespace HilBench.Allocation.Laws;

/// <summary>
/// The paper's five differential methods, which are one formula: with B = J · scale, the rates are
/// goal + scale · B⁺ (jerk − J · goal). The weighted methods take scale = √W⁻¹. The normalized ones take the half-range of the rate
/// limits, which is the paper's N⁻¹ and stays finite where the limits meet, and then shrink all rates toward their limits' centres.
/// </summary>
internal sealed class PseudoinverseLaw : ILaw
{
    private readonly Pair[] pairs;
    private readonly AllocatorOptions options;
    private readonly bool isWeighted, followsCurves;
    private readonly double speedGoalGain, floor;

    public PseudoinverseLaw(ArmChannel[] arms, AllocationMethod method, AllocatorOptions options)
    {
        this.options = options;
        isWeighted = method is AllocationMethod.Differential or AllocationMethod.Augmented;
        followsCurves = method == AllocationMethod.Power;
        speedGoalGain = method is AllocationMethod.Power or AllocationMethod.NormalizedWithoutNullspace ? 0 : options.SpeedGoalGainPerS;
        pairs = [.. arms.Select(arm => isWeighted
            ? new Pair(arm, 1 / options.SetpointLeadS, 1 / options.SetpointLeadS, 1, Math.Sqrt(options.RotorInverseWeight))
            : new Pair(
                arm, arm.Unit.ServoGainPerS, arm.Unit.RotorGainPerS, arm.Unit.ServoRateLimitRadPerS,
                Math.Min(arm.Unit.MaxAccelerationRadPerS2, -arm.Unit.MinAccelerationRadPerS2)))];

        // Damping sets in where the authority in some direction falls to about 1e-4 of the tilts' authority in hover.
        foreach (Pair pair in pairs)
        {
            pair.Arm.Effect.Linearize((0, 1), pair.Arm.Curves.EquilibriumSpeed, out Wrench byTilt, out _);
            floor += 1e-8 * byTilt.Dot(byTilt) * pair.TiltScale * pair.TiltScale;
        }
    }

    public Wrench Step(in Wrench demand) => Allocate(options.JerkGainPerS * demand, options.JerkGainPerS);

    public Wrench StepJerk(in Wrench jerk) => Allocate(jerk, 0);

    // The jerk is the order, less the present wrench times its gain.
    private Wrench Allocate(in Wrench order, double feedbackGain)
    {
        // A call spills every register, so the sines are taken first and the sums below stay in registers.
        foreach (Pair pair in pairs)
        {
            pair.SinCos = Math.SinCos(pair.Arm.Tilt);
            Bound(pair);
        }

        Gram gram = default;
        Wrench present = default, ofGoals = default;
        foreach (Pair pair in pairs)
        {
            present += pair.Arm.Linearize(pair.SinCos, pair.Arm.Speed, out pair.Tilt.Column, out pair.Rotor.Column);
            gram.Add(pair.Tilt.Scale * pair.Tilt.Column);
            gram.Add(pair.Rotor.Scale * pair.Rotor.Column);
            ofGoals += (pair.Tilt.Rate * pair.Tilt.Column) + (pair.Rotor.Rate * pair.Rotor.Column);
        }

        Wrench unmet = order - (feedbackGain * present), multiplier = Gram.Solve(gram, unmet - ofGoals, floor);
        double saturation = 1;
        foreach (Pair pair in pairs)
        {
            saturation = pair.Rotor.TakeShare(multiplier, pair.Tilt.TakeShare(multiplier, saturation));
        }

        saturation = isWeighted ? 1 : saturation;
        foreach (Pair pair in pairs)
        {
            ArmChannel arm = pair.Arm;
            double speed = arm.IsRotorOff ? arm.StopCommand(arm.Speed) : arm.Speed + (pair.SpeedLead * pair.Rotor.Shrunk(saturation));
            arm.Command(arm.Tilt + (pair.TiltLead * pair.Tilt.Shrunk(saturation)), speed);

            // The travel and the top speed may have cut a command short.
            unmet -= (arm.TiltCommand - arm.Tilt) * pair.TiltGain * pair.Tilt.Column;
            unmet -= (arm.IsRotorOff ? pair.Rotor.Centre : (arm.SpeedCommand - arm.Speed) * pair.SpeedGain) * pair.Rotor.Column;
        }

        return 1 / options.JerkGainPerS * unmet;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Bound(Pair pair)
    {
        ArmChannel arm = pair.Arm;
        arm.TiltBounds = arm.IsStuck ? default : isWeighted ? RateBounds.None : new RateBounds(-pair.TiltScale, pair.TiltScale);
        (pair.Tilt.Scale, pair.Tilt.Rate) = arm.IsStuck ? (0, 0) : (pair.TiltScale, arm.TiltGoal);

        RateBounds bounds = arm.IsRotorOff ? arm.StopBounds(arm.Speed)
            : followsCurves ? arm.Curves.At(arm.Speed)
            : new RateBounds(-pair.RotorScale, pair.RotorScale);
        arm.RotorBounds = isWeighted && !arm.IsRotorOff ? RateBounds.None : bounds;
        pair.Rotor.Centre = bounds.Centre;
        pair.Rotor.Scale = bounds.HalfRange;

        // Without a goal it is the normalized rate that is zero. A goal of zero acceleration would cancel the curves' pull.
        pair.Rotor.Rate = bounds.Centre + (arm.IsRotorOff ? 0 : speedGoalGain * (arm.Curves.EquilibriumSpeed - arm.Speed));
    }

    private struct Actuator
    {
        /// <summary>Of the Jacobian.</summary>
        public Wrench Column;
        public double Centre;
        public double Scale;

        /// <summary>At first the goal.</summary>
        public double Rate;

        /// <returns>The paper's k_s: at most <paramref name="saturation"/>, and small enough to bring this rate within its limits.</returns>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double TakeShare(Wrench multiplier, double saturation)
        {
            Rate += Scale * Scale * Column.Dot(multiplier);
            double reach = Math.Abs(Rate - Centre);
            return reach * saturation > Scale ? Scale / reach : saturation;
        }

        public readonly double Shrunk(double saturation) => Centre + ((Rate - Centre) * saturation);
    }

    /// <summary>An arm's two actuators. A setpoint leads the state by the rate over the gain.</summary>
    private sealed class Pair(ArmChannel arm, double tiltGain, double speedGain, double tiltScale, double rotorScale)
    {
        public readonly ArmChannel Arm = arm;
        public readonly double TiltGain = tiltGain, SpeedGain = speedGain, TiltLead = 1 / tiltGain, SpeedLead = 1 / speedGain;
        public readonly double TiltScale = tiltScale, RotorScale = rotorScale;
        public (double Sin, double Cos) SinCos;
        public Actuator Tilt, Rotor;
    }
}
