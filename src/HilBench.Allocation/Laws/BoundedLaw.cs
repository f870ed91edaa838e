using HilBench.Allocation.Solver;
using HilBench.Allocation.Units;

namespace HilBench.Allocation.Laws;

/// <summary>
/// <c>bda</c>: minimises ‖S (J q̇ − jerk)‖² + ‖(q̇ − goal) / half-range‖² within each actuator's own bounds, so that a saturated
/// actuator costs only its own authority. It works on the state that the commands already under way will bring.
/// </summary>
/// <remarks>
/// q is the tilts and speeds, and J the Jacobian of their wrench w(q). The jerk is k_j (demand − w(q)) plus the demand's filtered slope,
/// which removes the lag of k_j. The goal is a pull toward <see cref="LeastThrustPosture"/>. By default S counts 1 N m as 10 N.
/// </remarks>
internal sealed class BoundedLaw : ILaw
{
    // Shares of the curves' top speed. A slower rotor would leave its tilt no authority, and a faster one has no acceleration left.
    private const double LowestGoal = 0.165, HighestGoal = 0.92;

    // The weight S of a force is this rate of change, in rotors' hover thrusts a second, to one half-range of a rate.
    // It makes the jerk count some 60 times more than the goal, on an airframe of any size.
    private const double JerkTolerance = 0.125;

    private readonly ArmChannel[] arms;
    private readonly AllocatorOptions options;
    private readonly LeastThrustPosture posture;
    private readonly BoundedLeastSquares solver;
    private readonly double forceWeight, momentWeight, slopeShare, deadTime;

    // Tilt i is entry 2i, and rotor i is entry 2i + 1.
    private readonly Actuator[] actuators;
    private readonly Wrench[] columns;
    private readonly double[] goals, solution;

    private Wrench? lastDemand;
    private Wrench slope;

    public BoundedLaw(ArmChannel[] arms, AllocatorOptions options)
    {
        (this.arms, this.options) = (arms, options);
        posture = new LeastThrustPosture(arms);
        solver = new BoundedLeastSquares(2 * arms.Length);
        forceWeight = 1 / (JerkTolerance * arms.Average(arm => arm.Unit.ThrustCoefficient * Math.Pow(arm.Curves.EquilibriumSpeed, 2)));
        momentWeight = forceWeight * options.MomentWeightPerM;
        slopeShare = 1 - Math.Exp(-options.PeriodS / options.SlopeFilterS);
        deadTime = arms.Average(arm => arm.Unit.ServoDeadTimeS + arm.Unit.RotorDeadTimeS) / 2;
        actuators = [.. arms.SelectMany(arm => new Actuator[]
        {
            new(arm.Unit.ServoGainPerS, arm.Unit.ServoDeadTimeS, options.PeriodS),
            new(arm.Unit.RotorGainPerS, arm.Unit.RotorDeadTimeS, options.PeriodS),
        })];
        columns = new Wrench[actuators.Length];
        goals = new double[actuators.Length];
        solution = new double[actuators.Length];
    }

    public Wrench Step(in Wrench demand)
    {
        slope += slopeShare * ((1 / options.PeriodS * (demand - (lastDemand ?? demand))) - slope);
        lastDemand = demand;

        Wrench multiplier = posture.Solve(demand), present = default, drift = default;
        for (int i = 0; i < arms.Length; i++)
        {
            ArmChannel arm = arms[i];
            double tilt = arm.Tilt + actuators[2 * i].UnderWay, speed = Math.Max(0, arm.Speed + actuators[(2 * i) + 1].UnderWay);
            (actuators[2 * i].State, actuators[(2 * i) + 1].State) = (tilt, speed);
            present += arm.Linearize(Math.SinCos(tilt), speed, out Wrench byTilt, out Wrench bySpeed);
            arm.TiltBounds = arm.IsStuck ? default : TiltBounds(arm.Unit, tilt);
            arm.RotorBounds = arm.IsRotorOff ? arm.StopBounds(speed) : RotorBounds(arm, speed);
            drift += (arm.TiltBounds.Centre * byTilt) + (arm.RotorBounds.Centre * bySpeed);

            (double bestTilt, double bestSpeed) = LeastThrustPosture.Of(arm, multiplier);
            bestSpeed = Math.Clamp(bestSpeed, LowestGoal * arm.Curves.MaxSpeed, HighestGoal * arm.Curves.MaxSpeed);
            double tiltGoal = arm.IsRotorOff || arm.DriveRate is not null ? arm.TiltGoal : options.PostureGainPerS * (bestTilt - tilt);
            Pose(2 * i, byTilt, arm.TiltBounds, tiltGoal);
            Pose((2 * i) + 1, bySpeed, arm.RotorBounds, options.PostureGainPerS * (bestSpeed - speed));
        }

        // The state is that of one dead time ahead, so the demand is carried as far along its slope.
        Wrench jerk = (options.JerkGainPerS * (demand + (deadTime * slope) - present)) + slope;
        Wrench unmet = (jerk - drift).Scaled(forceWeight, momentWeight);
        solver.Solve(columns, unmet, goals, 1, solution);
        for (int i = 0; i < arms.Length; i++)
        {
            ArmChannel arm = arms[i];
            unmet -= (solution[2 * i] * columns[2 * i]) + (solution[(2 * i) + 1] * columns[(2 * i) + 1]);
            double tilt = actuators[2 * i].Send(arm.TiltBounds, solution[2 * i]);
            double speed = actuators[(2 * i) + 1].Send(arm.RotorBounds, solution[(2 * i) + 1]);
            arm.Command(tilt, arm.IsRotorOff ? arm.StopCommand(actuators[(2 * i) + 1].State) : speed);
        }

        return unmet.Scaled(1 / (forceWeight * options.JerkGainPerS), 1 / (momentWeight * options.JerkGainPerS));
    }

    // Near an end of the travel, the rate is what a setpoint on that end gives.
    private static RateBounds TiltBounds(UnitModel unit, double tilt) => new(
        Math.Clamp(unit.ServoGainPerS * (unit.MinTiltRad - tilt), -unit.ServoRateLimitRadPerS, unit.ServoRateLimitRadPerS),
        Math.Clamp(unit.ServoGainPerS * (unit.MaxTiltRad - tilt), -unit.ServoRateLimitRadPerS, unit.ServoRateLimitRadPerS));

    // The limit curves and the range of the setpoint, as far as the physical envelope allows them.
    private static RateBounds RotorBounds(ArmChannel arm, double speed)
    {
        double gain = arm.Unit.RotorGainPerS, lowest = Math.Max(arm.Envelope.Lower(speed), -gain * speed);
        double max = Math.Min(Math.Min(arm.Curves.Upper(speed), arm.Envelope.Upper(speed)), gain * (arm.Unit.MaxSpeedRadPerS - speed));
        max = Math.Max(max, lowest);
        return new RateBounds(Math.Clamp(arm.Curves.Lower(speed), lowest, max), max);
    }

    private void Pose(int index, in Wrench jacobian, RateBounds bounds, double goal)
    {
        double half = bounds.HalfRange;
        columns[index] = jacobian.Scaled(half * forceWeight, half * momentWeight);
        goals[index] = half > 1e-9 ? (goal - bounds.Centre) / half : 0;
    }

    /// <summary>Turns rates into setpoints, and remembers how much motion is still inside the dead time.</summary>
    private sealed class Actuator(double gain, double deadTime, double period)
    {
        private readonly DelayLine delay = new(deadTime / period, 0);
        private readonly double travelPerRate = (1 - Math.Exp(-gain * period)) / gain;
        private double sent;

        public double UnderWay { get; private set; }

        public double State { get; set; }

        public double Send(RateBounds bounds, double normalized)
        {
            double rate = bounds.Centre + (bounds.HalfRange * normalized);
            sent += rate * travelPerRate;
            UnderWay = sent - delay.Pass(sent);
            return State + (rate / gain);
        }
    }
}
