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
    private readonly Servo[] servos;
    private readonly Rotor[] rotors;
    private readonly AllocatorOptions options;
    private readonly bool isWeighted, followsCurves;
    private readonly double speedGoalGain, floor;

    public PseudoinverseLaw(Joint[] joints, AllocationMethod method, AllocatorOptions options)
    {
        this.options = options;
        isWeighted = method is AllocationMethod.Differential or AllocationMethod.Augmented;
        followsCurves = method == AllocationMethod.Power;
        speedGoalGain = method is AllocationMethod.Power or AllocationMethod.NormalizedWithoutNullspace ? 0 : options.SpeedGoalGainPerS;
        servos = [.. joints.Select(joint => isWeighted
            ? new Servo(joint, 1 / options.SetpointLeadS, 1)
            : new Servo(joint, joint.Unit.ServoGainPerS, joint.Unit.ServoRateLimitRadPerS))];
        rotors = [.. servos.SelectMany(servo => servo.Joint.Arms.Select(arm => isWeighted
            ? new Rotor(arm, servo, 1 / options.SetpointLeadS, Math.Sqrt(options.RotorInverseWeight))
            : new Rotor(arm, servo, arm.Unit.RotorGainPerS, Math.Min(arm.Unit.MaxAccelerationRadPerS2, -arm.Unit.MinAccelerationRadPerS2))))];

        // Damping sets in where the authority in some direction falls to about 1e-4 of the tilts' authority in hover.
        // A fixed rotor counts with the authority of its speed.
        foreach (Rotor rotor in rotors)
        {
            rotor.Arm.Effect.Linearize((0, 1), rotor.Arm.Curves.EquilibriumSpeed, out Wrench byTilt, out Wrench bySpeed);
            (Wrench column, double scale) = rotor.Arm.Joint.IsFixed ? (bySpeed, rotor.WholeScale) : (byTilt, rotor.Servo.WholeScale);
            floor += 1e-8 * column.Dot(column) * scale * scale;
        }
    }

    public Wrench Step(in Wrench demand) => Allocate(options.JerkGainPerS * demand, options.JerkGainPerS);

    public Wrench StepJerk(in Wrench jerk) => Allocate(jerk, 0);

    // The jerk is the order, less the present wrench times its gain.
    private Wrench Allocate(in Wrench order, double feedbackGain)
    {
        // A call spills every register, so the sines are taken first and the sums below stay in registers.
        foreach (Servo servo in servos)
        {
            servo.SinCos = Math.SinCos(servo.Joint.Tilt);
            Bound(servo);
        }

        foreach (Rotor rotor in rotors)
        {
            Bound(rotor);
        }

        Gram gram = default;
        Wrench present = default, ofGoals = default;
        foreach (Rotor rotor in rotors)
        {
            Servo servo = rotor.Servo;
            present += rotor.Arm.Linearize(servo.SinCos, rotor.Arm.Speed, out Wrench byTilt, out rotor.Column);
            servo.Column = rotor.IsFirstOnServo ? byTilt : servo.Column + byTilt;
            if (rotor.IsLastOnServo)
            {
                gram.Add(servo.Scale * servo.Column);
            }

            gram.Add(rotor.Scale * rotor.Column);
            ofGoals += (servo.Rate * byTilt) + (rotor.Rate * rotor.Column);
        }

        Wrench unmet = order - (feedbackGain * present), multiplier = Gram.Solve(gram, unmet - ofGoals, floor);
        double saturation = 1;
        foreach (Rotor rotor in rotors)
        {
            saturation = rotor.IsFirstOnServo ? rotor.Servo.TakeShare(multiplier, saturation) : saturation;
            saturation = rotor.TakeShare(multiplier, saturation);
        }

        // The travel and the top speed may cut a command short.
        saturation = isWeighted ? 1 : saturation;
        foreach (Servo servo in servos)
        {
            Joint joint = servo.Joint;
            joint.Command(joint.Tilt + (servo.Lead * servo.Shrunk(saturation)));
            unmet -= (joint.TiltCommand - joint.Tilt) * servo.Gain * servo.Column;
        }

        foreach (Rotor rotor in rotors)
        {
            ArmChannel arm = rotor.Arm;
            arm.Command(arm.IsRotorOff ? arm.StopCommand(arm.Speed) : arm.Speed + (rotor.Lead * rotor.Shrunk(saturation)));
            unmet -= (arm.IsRotorOff ? rotor.Centre : (arm.SpeedCommand - arm.Speed) * rotor.Gain) * rotor.Column;
        }

        return 1 / options.JerkGainPerS * unmet;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Bound(Servo servo)
    {
        Joint joint = servo.Joint;
        joint.TiltBounds = joint.IsStuck ? default : isWeighted ? RateBounds.None : new RateBounds(-servo.WholeScale, servo.WholeScale);
        (servo.Scale, servo.Rate) = joint.IsStuck ? (0, 0) : (servo.WholeScale, joint.TiltGoal);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Bound(Rotor rotor)
    {
        ArmChannel arm = rotor.Arm;
        RateBounds bounds = arm.IsRotorOff ? arm.StopBounds(arm.Speed)
            : followsCurves ? arm.Curves.At(arm.Speed)
            : new RateBounds(-rotor.WholeScale, rotor.WholeScale);
        arm.RotorBounds = isWeighted && !arm.IsRotorOff ? RateBounds.None : bounds;
        rotor.Centre = bounds.Centre;
        rotor.Scale = bounds.HalfRange;

        // Without a goal it is the normalized rate that is zero. A goal of zero acceleration would cancel the curves' pull.
        rotor.Rate = bounds.Centre + (arm.IsRotorOff ? 0 : speedGoalGain * (arm.Curves.EquilibriumSpeed - arm.Speed));
    }

    /// <summary>Its setpoint leads its state by the rate over the gain.</summary>
    private abstract class Actuator(double gain, double wholeScale)
    {
        public readonly double Gain = gain, Lead = 1 / gain;

        /// <summary>The scale where no fault and no limit curve changes it.</summary>
        public readonly double WholeScale = wholeScale;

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

        public double Shrunk(double saturation) => Centre + ((Rate - Centre) * saturation);
    }

    private sealed class Servo(Joint joint, double gain, double scale) : Actuator(gain, scale)
    {
        public readonly Joint Joint = joint;
        public (double Sin, double Cos) SinCos;
    }

    private sealed class Rotor(ArmChannel arm, Servo servo, double gain, double scale) : Actuator(gain, scale)
    {
        public readonly ArmChannel Arm = arm;
        public readonly Servo Servo = servo;
        public readonly bool IsFirstOnServo = arm == arm.Joint.Arms[0], IsLastOnServo = arm == arm.Joint.Arms[^1];
    }
}
