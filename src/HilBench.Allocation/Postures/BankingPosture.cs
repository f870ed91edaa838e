using HilBench.Allocation.Laws;
using HilBench.Allocation.Solver;

namespace HilBench.Allocation.Postures;

/// <summary>
/// The geometric solution for arms that cannot push sideways: the least thrust that gives Fz and the three moments, as nearly as
/// <see cref="Priorities"/> and the top speeds allow.
/// </summary>
/// <remarks>
/// The wrench is linear in each rotor's ω² cos α and each servo's ω² sin α, so a bounded solve finds the tilts. A first one
/// leaves out yaw, and shows how far each servo can tilt; a second adds yaw within that. The last finds each ω² at those tilts.
/// </remarks>
internal sealed class BankingPosture : IPosture
{
    // The weight of a force, in rotors' hover thrusts, beside the cost of thrust. It leaves about 1e-4 of a yaw moment unmet.
    private const double ForceWeight = 3e3;

    // A rotor that is tilted further has too little of its thrust left for roll and pitch.
    public const double SteepestTiltRad = Math.PI / 3;

    // Under this share of its top thrust a rotor is aimed as if it had this much, so that rounding does not swing an idle servo.
    private const double IdleShare = 1e-3;

    // Yaw shifts the thrusts, and with them each servo's range, so a solve that ends outside that is repeated.
    private const int MostPasses = 5;
    private const double TiltToleranceRad = 1e-4, NarrowestRange = 1e-9;

    private readonly Joint[] joints, servos;
    private readonly ArmChannel[] arms;
    private readonly Priorities priorities;
    private readonly BoundedLeastSquares withoutYaw, withYaw, forSpeeds;

    // The rotors come first, from −1 at rest to +1 at top speed. The servos follow.
    private readonly Wrench[] columns;
    private readonly double[] goals, solution, tiltsWithoutYaw;

    // The range of each servo's ω² sin α, as a share of the squared top speed.
    private readonly RateBounds[] lateralShares;

    public BankingPosture(Joint[] joints, AllocatorOptions options)
    {
        (this.joints, servos, arms) = (joints, [.. joints.Where(joint => !joint.IsFixed)], Joint.ArmsOf(joints));
        priorities = Priorities.ForBanking(arms, ForceWeight, options);
        columns = new Wrench[arms.Length + servos.Length];
        goals = [.. arms.Select(_ => -1.0), .. servos.Select(_ => 0.0)];
        solution = new double[columns.Length];
        (lateralShares, tiltsWithoutYaw) = (new RateBounds[servos.Length], new double[servos.Length]);
        (withoutYaw, withYaw, forSpeeds) = (new(columns.Length), new(columns.Length), new(arms.Length));
    }

    public void Solve(in Wrench demand)
    {
        Wrench target = priorities.Weigh(priorities.WithinReach(demand));
        foreach (Joint joint in joints)
        {
            joint.BestTilt = joint.IsPinned || joint.CountRunning() == 0 ? joint.Tilt : 0;
        }

        if (servos.Length > 0)
        {
            FindTilts(target);
        }

        int count = arms.Length;
        Wrench rest = target - PoseRotors();
        forSpeeds.Solve(columns.AsSpan(0, count), rest, goals.AsSpan(0, count), 1, solution.AsSpan(0, count));
        foreach (ArmChannel arm in arms)
        {
            arm.BestSpeed = Math.Sqrt(SquaredSpeed(arm));
        }
    }

    private static double TopSquare(ArmChannel arm) => arm.IsRotorOff ? 0 : arm.Unit.MaxSpeedRadPerS * arm.Unit.MaxSpeedRadPerS;

    private static double WithinTravel(Joint servo, double tilt) =>
        Limit.Cut(Limit.Cut(tilt, -SteepestTiltRad, SteepestTiltRad), servo.Unit.MinTiltRad, servo.Unit.MaxTiltRad);

    private double SquaredSpeed(ArmChannel arm) => TopSquare(arm) * (1 + solution[arm.Index]) / 2;

    /// <returns>The weighted wrench with every rotor in the middle of its range.</returns>
    private Wrench PoseRotors()
    {
        Wrench middle = default;
        foreach (ArmChannel arm in arms)
        {
            columns[arm.Index] = priorities.Weigh(TopSquare(arm) / 2 * arm.Effect.At(arm.Joint.BestTilt));
            middle += columns[arm.Index];
        }

        return middle;
    }

    private void FindTilts(in Wrench target)
    {
        Array.Fill(lateralShares, new RateBounds(-1, 1));
        SolveWithServos(target, hasYaw: false);
        for (int j = 0; j < servos.Length; j++)
        {
            tiltsWithoutYaw[j] = SolvedTilt(j);
        }

        for (int pass = 0; pass < MostPasses && (pass == 0 || !TiltsAreInRange()); pass++)
        {
            for (int j = 0; j < servos.Length; j++)
            {
                (double mean, (double min, double max)) = (VerticalShares(servos[j]).Mean, TiltRange(j));
                lateralShares[j] = new RateBounds(mean * Math.Tan(min), mean * Math.Tan(max));
            }

            SolveWithServos(target, hasYaw: true);
        }

        for (int j = 0; j < servos.Length; j++)
        {
            if (!servos[j].IsPinned && servos[j].CountRunning() > 0)
            {
                servos[j].BestTilt = WithinTravel(servos[j], SolvedTilt(j));
            }
        }
    }

    private void SolveWithServos(in Wrench target, bool hasYaw)
    {
        BoundedLeastSquares solver = hasYaw ? withYaw : withoutYaw;
        Wrench rest = target - PoseRotors();
        for (int j = 0; j < servos.Length; j++)
        {
            Wrench lateral = default;
            double thrust = 0;
            foreach (ArmChannel arm in servos[j].Arms)
            {
                lateral += servos[j].IsPinned ? default : priorities.Weigh(TopSquare(arm) * arm.Effect.Lateral);
                thrust += 2 * Math.Abs(columns[arm.Index].Fz);
            }

            // The solve cannot see that a tilt costs thrust. Where no range says so yet, the tilt is made as dear as that thrust.
            (double centre, double half) = (lateralShares[j].Centre, Math.Max(lateralShares[j].HalfRange, NarrowestRange));
            solver.Ease[arms.Length + j] = hasYaw ? 1 / half : 1 / (1 + thrust);
            columns[arms.Length + j] = half * lateral;
            goals[arms.Length + j] = -centre / half;
            rest -= centre * lateral;
        }

        var rows = new Wrench(1, 1, 1, 1, 1, Mz: hasYaw ? 1 : 0);
        foreach (ref Wrench column in columns.AsSpan())
        {
            column = rows.Times(column);
        }

        solver.Solve(columns, rows.Times(rest), goals, 1, solution);
    }

    private bool TiltsAreInRange()
    {
        for (int j = 0; j < servos.Length; j++)
        {
            (double tilt, (double min, double max)) = (SolvedTilt(j), TiltRange(j));
            if (tilt < min - TiltToleranceRad || tilt > max + TiltToleranceRad)
            {
                return false;
            }
        }

        return true;
    }

    // What the travel and the top speed leave a servo for yaw, and at least what it needs without yaw.
    private (double Min, double Max) TiltRange(int j)
    {
        double spare = Math.Acos(Math.Min(VerticalShares(servos[j]).Highest, 1));
        return (WithinTravel(servos[j], Math.Min(-spare, tiltsWithoutYaw[j])), WithinTravel(servos[j], Math.Max(spare, tiltsWithoutYaw[j])));
    }

    private double SolvedTilt(int j) => Math.Atan2(lateralShares[j].At(solution[arms.Length + j]), VerticalShares(servos[j]).Mean);

    private (double Mean, double Highest) VerticalShares(Joint servo)
    {
        double sum = 0, top = 0, highest = 0;
        foreach (ArmChannel arm in servo.Arms)
        {
            sum += SquaredSpeed(arm);
            top += TopSquare(arm);
            highest = Math.Max(highest, arm.IsRotorOff ? 0 : SquaredSpeed(arm) / TopSquare(arm));
        }

        return (top > 0 ? Math.Max(sum / top, IdleShare) : IdleShare, highest);
    }
}
