using HilBench.Files;
using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>Which change of a measurement counts against the unit.</summary>
internal enum Worse
{
    Either,
    Higher,
    Lower,
}

/// <summary>One thing that a check measures. Plans, check records and JUnit files hold the keys, so they never change.</summary>
/// <param name="Key">In the plan's <c>[check.limits]</c>, and in the outputs.</param>
/// <param name="Label">For people.</param>
/// <param name="Unit">The SI unit of its value; "1" for a share, and <see cref="SignUnit"/> for a direction.</param>
/// <param name="Worse">The side that its limits guard.</param>
/// <param name="Absolute">What its limits are written in, where the change is a difference. Null where it is a share of the baseline.</param>
internal sealed record Gauge(string Key, string Label, string Unit, Worse Worse, Dimension? Absolute = null)
{
    public const string SignUnit = "sign";

    public static Gauge SpinDirection { get; } = new("spin_direction", "Spin direction", SignUnit, Worse.Either);

    public static Gauge ThrustDirection { get; } = new("thrust_direction", "Thrust direction", SignUnit, Worse.Either);

    public static Gauge Thrust { get; } = new("thrust", "Thrust coefficient", Figure.ThrustCoefficient.Unit, Worse.Either);

    public static Gauge Drag { get; } = new("drag", "Drag coefficient", Figure.DragCoefficient.Unit, Worse.Either);

    public static Gauge Inertia { get; } = new("inertia", "Inertia", Figure.Inertia.Unit, Worse.Either);

    public static Gauge HoverPower { get; } = new("hover_power", "Power at hover", "W", Worse.Either);

    public static Gauge Vibration { get; } = new("vibration", "Vibration once a turn", "m/s2", Worse.Higher);

    public static Gauge LagUp { get; } = new("lag_up", "Lag up", "s", Worse.Either);

    public static Gauge LagDown { get; } = new("lag_down", "Lag down", "s", Worse.Either);

    public static Gauge DeadTime { get; } = new("dead_time", "Dead time", "s", Worse.Higher, Dimension.Time);

    public static Gauge AccelerationUp { get; } = new("acceleration_up", "Acceleration", "1", Worse.Lower, Dimension.Share);

    public static Gauge AccelerationDown { get; } = new("acceleration_down", "Braking", "1", Worse.Lower, Dimension.Share);

    public static Gauge ServoRate { get; } = new("servo_rate", "Servo rate", "rad/s", Worse.Lower);

    public static Gauge ServoLag { get; } = new("servo_lag", "Servo lag", "s", Worse.Higher);

    public static Gauge ServoDeadTime { get; } = new("servo_dead_time", "Servo dead time", "s", Worse.Higher, Dimension.Time);

    public static Gauge ServoBacklash { get; } = new("servo_backlash", "Servo backlash", "rad", Worse.Higher, Dimension.Angle);

    public static Gauge SupplySag { get; } = new("supply_sag", "Supply sag", "1", Worse.Higher, Dimension.Share);

    public static Gauge CellDrift { get; } = new("cell_drift", "Thrust cell drift", "1", Worse.Either, Dimension.Share);

    public static Gauge LinkErrors { get; } = new("link_errors", "Link errors", "1", Worse.Higher, Dimension.Share);

    public static Gauge LinkDelay { get; } = new("link_delay", "Link delay", "s", Worse.Higher, Dimension.Time);

    public static IReadOnlyList<Gauge> OfServo { get; } = [ServoRate, ServoLag, ServoDeadTime, ServoBacklash];

    public static IReadOnlyList<Gauge> OfLink { get; } = [LinkErrors, LinkDelay];

    /// <summary>What belongs to the unit itself, and not to its mounting, its supply or the bench.</summary>
    public static IReadOnlyList<Gauge> OfUnit { get; } = [Thrust, Drag, Inertia, HoverPower, LagUp, LagDown, DeadTime, .. OfServo];

    public static IReadOnlyList<Gauge> All { get; } =
    [
        SpinDirection, ThrustDirection, Thrust, Drag, Inertia, HoverPower, Vibration, LagUp, LagDown, DeadTime, AccelerationUp, AccelerationDown,
        .. OfServo, SupplySag, CellDrift, LinkErrors, LinkDelay,
    ];

    public bool IsDirection => Unit == SignUnit;

    /// <summary>A value as people read it, with its unit.</summary>
    public static string Show(double value, string unit) => unit switch
    {
        SignUnit => value > 0 ? "+" : "-",
        "1" => FormattableString.Invariant($"{100 * value:0.0;-0.0;0.0} %"),
        _ => new Figure("", unit, "").Text(value),
    };
}
