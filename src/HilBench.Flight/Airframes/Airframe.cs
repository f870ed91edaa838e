using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Flight;

/// <summary>A multirotor, its controller and its loop, in SI. The defaults are those of the reference airframe.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="MassKg">Of everything that flies.</param>
/// <param name="InertiaKgM2">About the body's x, y and z axes, which are taken as its principal axes.</param>
/// <param name="Arms">Each with its own unit model.</param>
internal sealed record Airframe(string Name, double MassKg, Vec3 InertiaKgM2, IReadOnlyList<Arm> Arms)
{
    public double GravityMPerS2 { get; init; } = 9.81;

    public double LoopRateHz { get; init; } = 200;

    /// <summary>The standard deviation of each sample, on each axis.</summary>
    public double GyroNoiseRadPerS { get; init; } = 0.01;

    /// <summary>As the gyro's. Only <c>da</c> reads the accelerometer.</summary>
    public double AccelerometerNoiseMPerS2 { get; init; } = 0.2;

    public PoseGains Controller { get; init; } = new();

    public LqrDesign Lqr { get; init; } = new();

    /// <summary>Its period is ignored: <see cref="LoopRateHz"/> sets that.</summary>
    public AllocatorOptions Allocator { get; init; } = new();

    public FlightConditions Conditions { get; init; } = new();

    public double MaxPositionErrorM { get; init; } = 1;

    public double MaxAttitudeErrorRad { get; init; } = 1;

    /// <summary>To meet the ground faster than this is a crash.</summary>
    public double MaxTouchSpeedMPerS { get; init; } = 2;

    /// <summary>To lean further than this on the ground is a crash.</summary>
    public double MaxTouchTiltRad { get; init; } = double.DegreesToRadians(30);

    /// <summary>The one speed at which all rotors together carry the weight. A flight's own trim may differ from arm to arm.</summary>
    public double HoverSpeedRadPerS =>
        Math.Sqrt(MassKg * GravityMPerS2 / Arms.Sum(UpwardThrustCoefficient));

    /// <summary>Electrical, of all rotors at <see cref="HoverSpeedRadPerS"/>.</summary>
    public double HoverPowerW => Math.Pow(HoverSpeedRadPerS, 3) * Arms.Sum(arm => arm.Unit.DragCoefficient / arm.Unit.Efficiency);

    /// <summary>The rotors' mean distance from the body's z axis.</summary>
    public double ReachM => Arms.Average(arm => double.Hypot(arm.PositionM.X, arm.PositionM.Y));

    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Airframe Load(string path) => AirframeFile.Read(TomlFile.Load(path));

    /// <exception cref="InputException">The text is wrong.</exception>
    public static Airframe Parse(string text, string fileName) => AirframeFile.Read(TomlFile.Parse(text, fileName));

    /// <summary>Checks an arm's number that the user gave at <paramref name="place"/>.</summary>
    public int RequireArm(int arm, string place) => arm >= 0 && arm < Arms.Count
        ? arm
        : throw new InputException(place, $"the airframe has no arm {arm}. Use a number from 0 to {Arms.Count - 1}.");

    public Airframe WithUnit(int arm, UnitModel unit) =>
        this with { Arms = [.. Arms.Select((each, index) => index == arm ? each with { Unit = unit } : each)] };

    public Airframe WithUnits(Func<UnitModel, UnitModel> change) =>
        this with { Arms = [.. Arms.Select(arm => arm with { Unit = change(arm.Unit) })] };

    /// <summary>The same airframe, with one modelled arm's feedback, backlash or slowing changed.</summary>
    public Airframe WithHabits(int arm, Func<ArmHabits, ArmHabits> change) =>
        this with { Conditions = Conditions with { OwnHabits = Conditions.OwnHabits.SetItem(arm, change(Conditions.HabitsOf(arm))) } };

    /// <summary>The same airframe, with every modelled arm's habits changed.</summary>
    public Airframe WithHabits(Func<ArmHabits, ArmHabits> change) => Conditions.OwnHabits.Keys.Aggregate(
        this with { Conditions = Conditions with { Habits = change(Conditions.Habits) } }, (frame, arm) => frame.WithHabits(arm, change));

    /// <summary>It takes some algebra, so keep it.</summary>
    public ArmLayout Layout() => new(Arms);

    /// <exception cref="InputException">The method cannot serve these arms.</exception>
    public Allocator CreateAllocator(AllocationMethod method) => Layout().WhyNot(method) is { } why
        ? throw new InputException(Name, why)
        : new Allocator(Arms, method, Allocator with { PeriodS = 1 / LoopRateHz });

    // A servo can undo a rotor's cant. A fixed rotor that points down would not be run in a hover.
    private static double UpwardThrustCoefficient(Arm arm) =>
        Math.Max(0, arm.ThrustCoefficient * Math.Cos(arm.ElevationRad) * (arm.IsFixed ? Math.Cos(arm.CantRad) : 1));
}

/// <summary>The pose controller's gains, per unit of mass and of inertia.</summary>
internal sealed record PoseGains(double PositionPerS2 = 6, double VelocityPerS = 4.5, double AttitudePerS2 = 49, double RatePerS = 10)
{
    /// <summary>A body that banks moves only after it has turned, so its position loop is slower. Its yaw has only the rotors' drag.</summary>
    public static PoseGains ForBanking { get; } = new(PositionPerS2: 2.5, VelocityPerS: 2.5) { YawPerS2 = 9, YawRatePerS = 5 };

    /// <summary>Null for <see cref="AttitudePerS2"/>.</summary>
    public double? YawPerS2 { get; init; }

    /// <summary>Null for <see cref="RatePerS"/>.</summary>
    public double? YawRatePerS { get; init; }

    /// <summary>In this time, a steady error's integral asks for as much as its proportional term. Null for no integral action.</summary>
    public double? PositionIntegralTimeS { get; init; }

    /// <inheritdoc cref="PositionIntegralTimeS"/>
    public double? AttitudeIntegralTimeS { get; init; }

    /// <summary>The most that a body which cannot push sideways is asked to lean.</summary>
    public double MaxBankRad { get; init; } = double.DegreesToRadians(35);
}

/// <summary>The cost of an axis's error and of its first two derivatives, where the cost of its jerk is 1.</summary>
internal readonly record struct LqrWeights(double Error, double Rate, double Acceleration);

/// <summary>The controller of <c>da</c>. By default its gains are the pose controller's times a jerk gain of 30 /s.</summary>
internal sealed record LqrDesign
{
    public LqrWeights Position { get; init; } = new(32400, 7425, 630);

    public LqrWeights Attitude { get; init; } = new(2160900, 1800, 300);

    /// <summary>The corner of the first-order filter on both accelerations.</summary>
    public double FilterHz { get; init; } = 20;
}
