using HilBench.Allocation.Filters;
using HilBench.Allocation.Postures;
using HilBench.Allocation.Solver;

namespace HilBench.Allocation.Laws;

/// <summary>
/// <c>bda</c>: minimises ‖S (J q̇ − jerk)‖² + ‖(q̇ − goal) / half-range‖² within each actuator's own bounds, so that a saturated
/// actuator costs only its own authority.
/// </summary>
/// <remarks>
/// q is the tilts and speeds that the commands already under way will bring, by an <see cref="ActuatorObserver"/> each, and J the
/// Jacobian of their wrench w(q). The jerk is k (demand − w(q)), where a <see cref="DemandPredictor"/> has carried the demand
/// ahead by the lag of k and the dead time. The goal is a pull toward the <see cref="IPosture"/>, and S is the <see cref="Priorities"/>.
/// </remarks>
internal sealed class BoundedLaw : ILaw
{
    // Shares of the curves' top speed. A slower rotor would leave its tilt no authority, and a faster one has no acceleration left.
    private const double LowestGoal = 0.165, HighestGoal = 0.92;

    // The weight S of a rotor's hover thrust a second, beside one half-range of a rate. It makes the jerk count some 60 times more
    // than the goal, on an airframe of any size. Arms that bank need more, so that their lightly weighted yaw still beats the goal.
    private const double SidewaysWeight = 8, BankingWeight = 400;

    // Thrust has no slope at rest. A rotor that banks is taken to have at least the slope of this share of the curves' top speed.
    private const double LowestSlope = 0.05;

    // The demand and the state are both filtered, so the error can be closed this much faster than in the paper's methods.
    private const double JerkGainMultiple = 3;

    // A rotor's observer leans on its model, so only this share of the feedback's delay reaches its estimate.
    private const double RotorFeedbackDelayShare = 0.5;

    // A multiple of Newton's term in Damp. At 1, a roll at the rotors' limit still swings a slow arm round, and loses its authority.
    private const double TiltDamping = 10;

    private readonly Joint[] joints;
    private readonly ArmChannel[] arms;
    private readonly AllocatorOptions options;
    private readonly IPosture posture;
    private readonly bool banks;
    private readonly double filteredJerkGain;
    private readonly Priorities priorities;
    private readonly DemandPredictor predictor;
    private readonly BoundedLeastSquares solver;

    // The rotors come first, in the caller's order. The joints follow.
    private readonly ActuatorObserver[] observers;
    private readonly Wrench[] jacobian, columns;
    private readonly double[] goals, solution;

    // The first step has nothing filtered yet, and takes the paper's gain.
    private double jerkGain;
    private Wrench weighedShortfall;

    public BoundedLaw(Joint[] joints, IPosture posture, bool banks, AllocatorOptions options)
    {
        (this.joints, arms, this.posture, this.banks, this.options) = (joints, Joint.ArmsOf(joints), posture, banks, options);
        priorities = banks ? Priorities.ForBanking(arms, BankingWeight, options) : Priorities.ForSideways(arms, SidewaysWeight, options);
        jerkGain = options.JerkGainPerS;
        filteredJerkGain = (1 - Math.Exp(-JerkGainMultiple * options.JerkGainPerS * options.PeriodS)) / options.PeriodS;
        double rotorDelay = arms.Average(arm => arm.Unit.RotorDeadTimeS) - (RotorFeedbackDelayShare * options.FeedbackDelayS);
        double servoDelay = joints.Where(joint => !joint.IsFixed).Select(joint => joint.Unit.ServoDeadTimeS - options.FeedbackDelayS)
            .DefaultIfEmpty(rotorDelay).Average();
        bool yawsByDrag = banks && Array.TrueForAll(joints, joint => joint.IsFixed);
        predictor = new DemandPredictor(1 / filteredJerkGain, servoDelay, rotorDelay, leadsYaw: !yawsByDrag, options);
        observers =
        [
            .. arms.Select(arm => ActuatorObserver.OfRotor(arm.Unit, options)),
            .. joints.Select(joint => ActuatorObserver.OfServo(joint.Unit, options)),
        ];
        solver = new BoundedLeastSquares(observers.Length);
        (jacobian, columns) = (new Wrench[observers.Length], new Wrench[observers.Length]);
        (goals, solution) = (new double[observers.Length], new double[observers.Length]);
    }

    public Wrench Step(in Wrench demand)
    {
        Wrench reachable = priorities.WithinReach(demand);
        Wrench ahead = predictor.Pass(reachable);
        posture.Solve(ahead);

        Wrench present = default, drift = default;
        for (int j = 0; j < joints.Length; j++)
        {
            Pose(j, ref present, ref drift);
        }

        Wrench jerk = jerkGain * (ahead - present);
        solver.Solve(columns, priorities.Weigh(jerk - drift), goals, 1, solution);

        Wrench unmet = jerk - drift;
        for (int k = 0; k < solution.Length; k++)
        {
            unmet -= solution[k] * jacobian[k];
        }

        Send();
        Wrench shortfall = 1 / jerkGain * unmet;
        (weighedShortfall, jerkGain) = (priorities.Weigh(shortfall), filteredJerkGain);
        return shortfall + (demand - reachable);
    }

    // Near an end of the travel, the rate is what a setpoint on that end gives.
    private static RateBounds TiltBounds(UnitModel unit, double tilt, double steepest)
    {
        double min = Limit.Cut(-steepest, unit.MinTiltRad, unit.MaxTiltRad), max = Limit.Cut(steepest, unit.MinTiltRad, unit.MaxTiltRad);
        return new(
            Limit.Cut(unit.ServoGainPerS * (min - tilt), -unit.ServoRateLimitRadPerS, unit.ServoRateLimitRadPerS),
            Limit.Cut(unit.ServoGainPerS * (max - tilt), -unit.ServoRateLimitRadPerS, unit.ServoRateLimitRadPerS));
    }

    // The limit curves and the range of the setpoint, as far as the physical envelope allows them.
    private static RateBounds RotorBounds(ArmChannel arm, double speed)
    {
        double gain = arm.Unit.RotorGainPerS, lowest = Math.Max(arm.Envelope.Lower(speed), -gain * speed);
        double max = Math.Min(Math.Min(arm.Curves.Upper(speed), arm.Envelope.Upper(speed)), gain * (arm.Unit.MaxSpeedRadPerS - speed));
        max = Math.Max(max, lowest);
        return new RateBounds(Math.Clamp(arm.Curves.Lower(speed), lowest, max), max);
    }

    // Adds the joint's wrench to the present one, and its jerk with every rate in the middle of its bounds to the drift.
    private void Pose(int j, ref Wrench present, ref Wrench drift)
    {
        Joint joint = joints[j];
        double tilt = observers[arms.Length + j].Observe(joint.Tilt);
        (double Sin, double Cos) sinCos = Math.SinCos(tilt);
        Wrench ofJoint = default, byJoint = default;
        foreach (ArmChannel arm in joint.Arms)
        {
            double speed = observers[arm.Index].Observe(arm.Speed), top = arm.Curves.MaxSpeed;
            ofJoint += arm.Linearize(sinCos, speed, out Wrench byTilt, out Wrench bySpeed);
            byJoint += byTilt;
            if (banks && speed < LowestSlope * top)
            {
                arm.Linearize(sinCos, LowestSlope * top, out _, out bySpeed);
            }

            arm.RotorBounds = arm.IsRotorOff ? arm.StopBounds(speed) : RotorBounds(arm, speed);
            double best = banks ? arm.BestSpeed : Limit.Cut(arm.BestSpeed, LowestGoal * top, HighestGoal * top);
            drift += Pose(arm.Index, bySpeed, arm.RotorBounds, options.PostureGainPerS * (best - speed));
        }

        double steepest = banks ? BankingPosture.SteepestTiltRad : double.PositiveInfinity;
        joint.TiltBounds = joint.IsStuck ? default : TiltBounds(joint.Unit, tilt, steepest);
        double goal = joint.DriveRate is not null || joint.CountRunning() == 0 ? joint.TiltGoal : options.PostureGainPerS * (joint.BestTilt - tilt);
        drift += Pose(arms.Length + j, byJoint, joint.TiltBounds, goal * Damp(arms.Length + j, ofJoint, joint.TiltBounds));
        present += ofJoint;
    }

    // The Jacobian does not see that thrust falls off on both sides of a tilt. While more of that thrust is wanted than the rotors have,
    // the servo would swing across the peak at full rate in every tick. Newton's second-order term, a cost on the rate, holds it there.
    // Gives the share of the goal that is left.
    private double Damp(int index, in Wrench ofJoint, RateBounds bounds)
    {
        double curvature = TiltDamping * Math.Max(0, weighedShortfall.Dot(priorities.Weigh(ofJoint)));
        double share = 1 / (1 + (curvature * bounds.HalfRange * bounds.HalfRange));
        solver.Ease[index] = Math.Sqrt(share);
        return share;
    }

    private Wrench Pose(int index, in Wrench byRate, RateBounds bounds, double goal)
    {
        double half = bounds.HalfRange;
        jacobian[index] = half * byRate;
        columns[index] = priorities.Weigh(jacobian[index]);
        goals[index] = half > 1e-9 ? (goal - bounds.Centre) / half : 0;
        return bounds.Centre * byRate;
    }

    private void Send()
    {
        foreach (ArmChannel arm in arms)
        {
            ActuatorObserver rotor = observers[arm.Index];
            double setpoint = rotor.SetpointFor(arm.RotorBounds.At(solution[arm.Index]));
            arm.Command(arm.IsRotorOff ? arm.StopCommand(rotor.State) : setpoint);
        }

        for (int j = 0; j < joints.Length; j++)
        {
            joints[j].Command(observers[arms.Length + j].SetpointFor(joints[j].TiltBounds.At(solution[arms.Length + j])));
        }
    }
}
