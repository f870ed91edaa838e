using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Geometry;

/// <summary>A set of arms that can fly: which servo turns which rotor, and whether they can push sideways.</summary>
internal sealed class ArmLayout
{
    private const double LargestConditionNumber = 1e3;

    // Arms that cannot push with this share of the weight, to every side, do better by banking.
    private const double LeastSidewaysShare = 0.15;

    // That push may cost any rotor this multiple of the highest thrust in a hover.
    private const double MostThrustRatio = 2;

    private const int CompassPoints = 8;

    private readonly IReadOnlyList<Arm> arms;
    private readonly ArmEffect[] effects;

    // Moments are divided by the arms' length, so that no test depends on the size of the airframe.
    private readonly double perLength;

    /// <exception cref="ArgumentException">No allocator can use these arms.</exception>
    public ArmLayout(IReadOnlyList<Arm> arms)
    {
        Require.That(arms.Count >= 2, "A multirotor takes at least 2 arms.");
        foreach (Arm arm in arms)
        {
            Validate(arm);
        }

        this.arms = arms;
        effects = [.. arms.Select(arm => new ArmEffect(arm))];
        perLength = 1 / Require.Positive(arms.Average(Reach), "rotors' mean distance from the centre of mass");
        Servos = [.. Enumerable.Range(0, arms.Count).Where(i => !arms[i].IsFixed)
            .GroupBy(i => (arms[i].SharedServo, arms[i].SharedServo is null ? i : 0)).Select(group => group.ToArray())];
        Require.That(
            Servos.Select(Travel).All(travel => travel.Min < travel.Max), "Arms that share a servo must have some travel in common.");
        CanPushSideways = PushesSideways();
        Require.That(
            CanPushSideways || CanBank(),
            "These arms cannot lift the body and turn it about all three axes. Point them in different directions, and not along one line. "
            + "Most airframes take 3 arms with a servo among them, or 4 fixed rotors of both spins.");
    }

    /// <summary>For each servo, the arms that it turns. A fixed rotor is in none.</summary>
    public IReadOnlyList<int[]> Servos { get; }

    /// <summary>Whether the body can stay level as it pushes sideways. If not, its controller must bank.</summary>
    public bool CanPushSideways { get; }

    /// <summary>The first of the arms on an arm's servo, which gives that servo's model and reading. Null for a fixed rotor.</summary>
    public int? FirstOnServo(int arm) => Servos.FirstOrDefault(servo => servo.Contains(arm))?[0];

    /// <summary>The tilts that all of a servo's arms allow.</summary>
    public (double Min, double Max) Travel(int[] servo) =>
        (servo.Max(i => arms[i].Unit.MinTiltRad), servo.Min(i => arms[i].Unit.MaxTiltRad));

    /// <summary>The paper's differential methods invert all six rows, and scale every rate alike, so they cannot give up yaw first.</summary>
    public bool IsServedBy(AllocationMethod method) =>
        CanPushSideways || method is AllocationMethod.Bounded or AllocationMethod.Geometric;

    /// <exception cref="ArgumentException">The method cannot serve these arms.</exception>
    public void RequireServedBy(AllocationMethod method) => Require.That(
        IsServedBy(method),
        "This method needs arms that can push the body sideways, and these cannot. Use bda (Bounded) or ga (Geometric).");

    private static void Validate(Arm arm)
    {
        arm.Unit.Validate();
        _ = arm.IsFixed ? Require.NotNegative(arm.LengthM, "length of an arm") : Require.Positive(arm.LengthM, "length of an arm");
        Require.Finite(arm.AzimuthRad + arm.ElevationRad + arm.CantRad + arm.RootM.X + arm.RootM.Y + arm.RootM.Z, "place of an arm");
        Require.That(Enum.IsDefined(arm.Spin), "A rotor's spin must be clockwise or counter-clockwise.");
        Require.That(arm.ThrustLoss is >= 0 and < 1, "A rotor's loss of thrust must be at least 0 and below 1.");
        Require.That(!arm.IsFixed || arm.SharedServo is null, "A fixed rotor cannot share a servo. Give it one or the other.");
    }

    private static double Reach(Arm arm) =>
        arm.IsFixed ? double.Hypot(double.Hypot(arm.PositionM.X, arm.PositionM.Y), arm.PositionM.Z) : arm.LengthM;

    private static Wrench Sum(int[] servo, Func<int, Wrench> column) => servo.Aggregate(default(Wrench), (sum, i) => sum + column(i));

    private static bool HasFullRank(Matrix<double> matrix) =>
        matrix.ColumnCount >= matrix.RowCount && matrix.ConditionNumber() < LargestConditionNumber;

    private bool PushesSideways()
    {
        // Two columns for each servo, whose rotors turn at one speed, and then one for each fixed rotor.
        Matrix<double> matrix = MatrixOf(Servos
            .SelectMany(servo => new[] { Sum(servo, i => effects[i].Lateral), Sum(servo, i => effects[i].Vertical) })
            .Concat(effects.Where((_, i) => arms[i].IsFixed).Select(effect => effect.Vertical)));
        bool eachHasItsOwnServo = Servos.Count == arms.Count;
        return HasFullRank(matrix) && (eachHasItsOwnServo || PushesHardEnough(matrix.PseudoInverse()));
    }

    private bool PushesHardEnough(Matrix<double> inverse)
    {
        double highest = MostThrustRatio * SquaredSpeeds(0, 0).Max();
        return Enumerable.Range(0, CompassPoints)
            .Select(point => Math.SinCos(Math.Tau * point / CompassPoints))
            .SelectMany(side => SquaredSpeeds(LeastSidewaysShare * side.Cos, LeastSidewaysShare * side.Sin))
            .All(square => square >= 0 && square <= highest);

        // NaN for a servo that would leave its travel.
        IEnumerable<double> SquaredSpeeds(double fx, double fy)
        {
            Vector<double> u = inverse * Vector<double>.Build.Dense([fx, fy, 1, 0, 0, 0]);
            return Servos.Select((servo, j) => IsInTravel(servo, Math.Atan2(u[2 * j], u[(2 * j) + 1]))
                ? double.Hypot(u[2 * j], u[(2 * j) + 1])
                : double.NaN).Concat(u.Skip(2 * Servos.Count));
        }

        bool IsInTravel(int[] servo, double tilt) => tilt >= Travel(servo).Min && tilt <= Travel(servo).Max;
    }

    // The rotors' drag is enough for yaw, but too weak for roll and pitch.
    private bool CanBank()
    {
        ArmEffect[] withoutDrag = [.. arms.Select(arm => new ArmEffect(arm with { Unit = arm.Unit with { DragCoefficient = 0 } }))];
        return HasFullRank(RowsFromFz(effects, 4)) && HasFullRank(RowsFromFz(withoutDrag, 3));
    }

    // Of the Jacobian at zero tilt.
    private Matrix<double> RowsFromFz(ArmEffect[] of, int rows) =>
        MatrixOf(of.Select(effect => effect.Vertical).Concat(Servos.Select(servo => Sum(servo, i => of[i].Lateral))))
            .SubMatrix(2, rows, 0, of.Length + Servos.Count);

    private Matrix<double> MatrixOf(IEnumerable<Wrench> columns) =>
        Matrix<double>.Build.DenseOfColumnArrays(columns.Select(column => column.Scaled(1, perLength).ToArray()));
}
