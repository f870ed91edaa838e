namespace HilBench.Allocation.Laws;

/// <summary>The weight of each part of a wrench, which decides what is given up when the actuators cannot meet it all.</summary>
internal sealed class Priorities
{
    // Beside the same effort spent on thrust. The costs are squares, so thrust loses 1/2500 of what yaw does.
    private const double YawShare = 0.02;

    // A body that banks steers by its attitude, so its roll and pitch count this many times more than the options say.
    private const double BankingMomentMultiple = 10;

    // Yaw is asked for up to this multiple of what the demanded thrust could give, as a tilted rotor gives more than it lifts.
    private const double YawMargin = 2;

    private readonly Wrench weights;
    private readonly (double ThrustN, double YawPerThrustM)? reach;

    private Priorities(Wrench weights, (double, double)? reach) => (this.weights, this.reach) = (weights, reach);

    /// <summary>Attitude before position.</summary>
    /// <param name="arms">Give the scale.</param>
    /// <param name="forceWeight">The weight of one rotor's hover thrust.</param>
    /// <param name="options">Give the weight of a moment beside a force.</param>
    public static Priorities ForSideways(ArmChannel[] arms, double forceWeight, AllocatorOptions options)
    {
        double force = forceWeight / HoverThrust(arms), moment = force * options.MomentWeightPerM;
        return new Priorities(new Wrench(force, force, force, moment, moment, moment), reach: null);
    }

    /// <summary>Roll and pitch, then thrust, then yaw. Fx and Fy do not count.</summary>
    public static Priorities ForBanking(ArmChannel[] arms, double forceWeight, AllocatorOptions options)
    {
        double mostYaw = arms.Sum(arm => double.Hypot(arm.Effect.Lateral.Mz, arm.Effect.Vertical.Mz) * Math.Pow(arm.Unit.MaxSpeedRadPerS, 2));
        double mostThrust = arms.Sum(arm => arm.Effect.Vertical.ForceN * Math.Pow(arm.Unit.MaxSpeedRadPerS, 2));
        double yawPerThrust = mostYaw / mostThrust;
        double force = forceWeight / HoverThrust(arms);
        double moment = BankingMomentMultiple * force * options.MomentWeightPerM;
        return new Priorities(new Wrench(0, 0, force, moment, moment, YawShare * force / yawPerThrust), (mostThrust, yawPerThrust));
    }

    public Wrench Weigh(in Wrench wrench) => weights.Times(wrench);

    /// <summary>For arms that bank, cuts a thrust or a yaw that no posture gives: if large enough, it would outweigh what comes first.</summary>
    public Wrench WithinReach(in Wrench demand)
    {
        if (reach is not (double mostThrust, double yawPerThrust))
        {
            return demand;
        }

        double thrust = Limit.Cut(demand.Fz, 0, mostThrust);
        double mostYaw = YawMargin * yawPerThrust * thrust;
        return demand with { Fz = thrust, Mz = Limit.Cut(demand.Mz, -mostYaw, mostYaw) };
    }

    private static double HoverThrust(ArmChannel[] arms) =>
        arms.Average(arm => arm.Effect.Vertical.ForceN * Math.Pow(arm.Curves.EquilibriumSpeed, 2));
}
