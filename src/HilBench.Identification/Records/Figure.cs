using System.Globalization;

namespace HilBench.Identification;

/// <summary>One of the record's figures that come with an interval. Keys and units are stored in files, so they never change.</summary>
/// <param name="Key">In the record's JSON.</param>
/// <param name="Unit">The SI unit of the stored value.</param>
/// <param name="Label">For people.</param>
internal sealed record Figure(string Key, string Unit, string Label)
{
    public static Figure ThrustCoefficient { get; } = new("thrust_coefficient", "N s²/rad²", "Thrust coefficient kf");

    public static Figure DragCoefficient { get; } = new("drag_coefficient", "N m s²/rad²", "Drag coefficient d");

    public static Figure HoverThrustCoefficient { get; } = new("hover_thrust_coefficient", "N s²/rad²", "kf at hover");

    public static Figure HoverDragCoefficient { get; } = new("hover_drag_coefficient", "N m s²/rad²", "d at hover");

    public static Figure Ct { get; } = new("ct", "1", "Static CT");

    public static Figure Cp { get; } = new("cp", "1", "Static CP");

    public static Figure Inertia { get; } = new("inertia", "kg m²", "Inertia J");

    public static Figure Efficiency { get; } = new("efficiency", "1", "Efficiency η");

    public static Figure InertiaOverEfficiency { get; } = new("inertia_over_efficiency", "kg m²", "J/η");

    public static Figure DragOverEfficiency { get; } = new("drag_over_efficiency", "N m s²/rad²", "d/η");

    public static Figure MaxCurrent { get; } = new("max_current", "A", "Highest current");

    public static Figure MinCurrent { get; } = new("min_current", "A", "Lowest current");

    public static Figure SupplyVoltage { get; } = new("supply_voltage", "V", "Supply at no load");

    public static Figure SupplyResistance { get; } = new("supply_resistance", "ohm", "Supply resistance");

    public static Figure TimeConstantUp { get; } = new("time_constant_up", "s", "Lag up");

    public static Figure TimeConstantDown { get; } = new("time_constant_down", "s", "Lag down");

    public static Figure DeadTime { get; } = new("dead_time", "s", "Dead time");

    public static Figure EscStartThrottle { get; } = new("esc_start_throttle", "1", "ESC starts at") { ShownAs = ("%", 100) };

    public static Figure EscSaturationThrottle { get; } = new("esc_saturation_throttle", "1", "ESC saturates at") { ShownAs = ("%", 100) };

    public static Figure SpeedFloor { get; } = new("speed_floor", "rad/s", "Speed unheard below") { ShownAs = ("RPM", 30 / Math.PI) };

    public static Figure ServoTimeConstant { get; } = new("servo_time_constant", "s", "Servo lag");

    public static Figure ServoGain { get; } = new("servo_gain", "1/s", "Servo gain");

    public static Figure ServoDeadTime { get; } = new("servo_dead_time", "s", "Servo dead time");

    public static Figure ServoRateLimit { get; } = new("servo_rate_limit", "rad/s", "Servo rate limit");

    public static Figure ServoAccelerationLimit { get; } = new("servo_acceleration_limit", "rad/s²", "Servo acceleration limit");

    public static Figure ServoBacklash { get; } = new("servo_backlash", "rad", "Servo backlash");

    public static Figure StartDelay { get; } = new("start_delay", "s", "Start-up delay from rest");

    public static Figure MaxThrust { get; } = new("max_thrust", "N", "Top thrust");

    public static Figure MomentRatio { get; } = new("moment_ratio", "m", "Torque over thrust") { ShownAs = ("mm", 1e3) };

    public static Figure ThrustLagUp { get; } = new("thrust_time_constant_up", "s", "Thrust's lag up");

    public static Figure ThrustLagDown { get; } = new("thrust_time_constant_down", "s", "Thrust's lag down");

    public static Figure ThrustDeadTime { get; } = new("thrust_dead_time", "s", "Thrust's dead time");

    public static Figure NeutralThrottle { get; } = new("neutral_throttle", "1", "Neutral throttle") { ShownAs = ("%", 100) };

    public static Figure ReverseThrustCoefficient { get; } = new("reverse_thrust_coefficient", "N s²/rad²", "kf in reverse");

    public static Figure ReverseDragCoefficient { get; } = new("reverse_drag_coefficient", "N m s²/rad²", "d in reverse");

    public static Figure ReverseMaxThrust { get; } = new("reverse_max_thrust", "N", "Top thrust in reverse");

    /// <summary>Those that only some kinds of log have. They are stored only where they were found, and need no reason elsewhere.</summary>
    public static IReadOnlyList<Figure> Occasional { get; } =
    [
        MaxThrust, MomentRatio, ThrustLagUp, ThrustLagDown, ThrustDeadTime, StartDelay,
        NeutralThrottle, ReverseThrustCoefficient, ReverseDragCoefficient, ReverseMaxThrust,
    ];

    public static IReadOnlyList<Figure> OfServo { get; } =
        [ServoTimeConstant, ServoGain, ServoDeadTime, ServoRateLimit, ServoAccelerationLimit, ServoBacklash];

    public static IReadOnlyList<Figure> OfRotor { get; } =
    [
        ThrustCoefficient, DragCoefficient, HoverThrustCoefficient, HoverDragCoefficient, Ct, Cp,
        Inertia, Efficiency, InertiaOverEfficiency, DragOverEfficiency, MaxCurrent, MinCurrent, SupplyVoltage, SupplyResistance,
        TimeConstantUp, TimeConstantDown, DeadTime, EscStartThrottle, EscSaturationThrottle, SpeedFloor,
    ];

    public static IReadOnlyList<Figure> All { get; } = [.. OfRotor, .. OfServo];

    /// <summary>The unit that people read it in.</summary>
    public string ShownUnit => Shown.Unit;

    private (string Unit, double Factor)? ShownAs { get; init; }

    private (string Unit, double Factor) Shown => ShownAs ?? Unit switch
    {
        "s" => ("ms", 1e3),
        "ohm" => ("mΩ", 1e3),
        "rad" => ("deg", 180 / Math.PI),
        "1" => ("", 1),
        _ => (Unit, 1),
    };

    /// <summary>A value as people read it, in <see cref="ShownUnit"/>.</summary>
    public string Number(double value, int extraDigits = 0)
    {
        // Adding zero turns a negative zero into a plain one.
        double shown = (value * Shown.Factor) + 0.0;
        string format = Math.Abs(shown) switch
        {
            0 => "0",
            < 1e-3 => $"0.000{new string('0', extraDigits)}e-0",
            var size => $"F{Math.Max(2 - (int)Math.Floor(Math.Log10(size)), 0) + extraDigits}",
        };
        return shown.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A value with its unit, such as <c>34.0 ms</c>.</summary>
    public string Text(double value) => $"{Number(value)} {ShownUnit}".TrimEnd();

    /// <summary>With up to two more digits where the ends would otherwise read the same.</summary>
    public string Interval(Estimate estimate)
    {
        int extra = Enumerable.Range(0, 3).FirstOrDefault(digits => Number(estimate.Low, digits) != Number(estimate.High, digits));
        return $"{Number(estimate.Low, extra)} to {Number(estimate.High, extra)}";
    }
}
