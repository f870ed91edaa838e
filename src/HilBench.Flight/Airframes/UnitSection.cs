using HilBench.Allocation;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Flight;

/// <summary>Reads a unit model from the airframe's <c>[unit]</c>, and one arm's changes to it.</summary>
internal sealed class UnitSection(TomlSection shared, TomlSection own)
{
    private static readonly string[] UnitKeys =
    [
        "thrust_coefficient", "drag_coefficient", "inertia", "efficiency", "voltage", "max_current", "min_current", "max_acceleration",
        "min_acceleration", "max_speed", "rotor_gain", "rotor_dead_time", "servo_gain", "servo_rate_limit", "servo_dead_time", "min_tilt",
        "max_tilt", "limit_curves",
    ];

    private static readonly string[] CurveKeys =
    [
        "min_speed", "low_speed", "equilibrium_speed", "high_speed", "max_speed", "upper_at_min_speed", "upper_at_high_speed",
        "lower_at_low_speed", "lower_at_max_speed",
    ];

    private TomlValue? this[string key] => own[key] ?? shared[key];

    /// <summary>A unit that needs no servo takes the reference unit's for any of its keys that is absent. It is never used.</summary>
    public static UnitModel Read(TomlSection shared, TomlSection own, bool needsServo)
    {
        var unit = new UnitSection(shared.Allow(UnitKeys), own.Allow(UnitKeys));
        double faster = unit.Rising("max_acceleration"), slower = unit.Falling("min_acceleration");
        var curves = new UnitSection(shared.RequireSection("limit_curves").Allow(CurveKeys), own.Section("limit_curves").Allow(CurveKeys));
        bool Reads(string servoKey) => needsServo || unit[servoKey] is not null;
        return new UnitModel
        {
            ThrustCoefficient = unit.Require("thrust_coefficient", "2.14e-5 N s2").Quantity(Dimension.ThrustCoefficient, "1e-12 N s2", "10 N s2"),
            DragCoefficient = unit.Require("drag_coefficient", "3.5e-7 N m s2").Quantity(Dimension.DragCoefficient, "0 N m s2", "10 N m s2"),
            InertiaKgM2 = unit.Require("inertia", "4.5e-4 kg m2").Quantity(Dimension.Inertia, "1e-12 kg m2", "100 kg m2"),
            Efficiency = unit.Require("efficiency", "80 %").Quantity(Dimension.Share, "1 %", "100 %"),
            VoltageV = unit.Require("voltage", "23 V").Positive(Dimension.Voltage),
            MaxCurrentA = unit.Require("max_current", "17 A").Positive(Dimension.Current),
            MinCurrentA = unit.Require("min_current", "-17 A").Quantity(Dimension.Current, "-10000 A", "0 A"),
            MaxAccelerationRadPerS2 = faster,
            MinAccelerationRadPerS2 = slower,
            MaxSpeedRadPerS = unit.Speed("max_speed", "8800 rpm", "1 rpm"),
            Curves = curves.Curves(faster, slower),
            RotorGainPerS = unit.Require("rotor_gain", "25 /s").Quantity(Dimension.Frequency, "0.1 /s", "1000 /s"),
            RotorDeadTimeS = unit.DeadTime("rotor_dead_time"),
            ServoGainPerS = Reads("servo_gain")
                ? unit.Require("servo_gain", "6 /s").Quantity(Dimension.Frequency, "0.1 /s", "1000 /s")
                : UnitModel.Reference.ServoGainPerS,
            ServoRateLimitRadPerS = Reads("servo_rate_limit")
                ? unit.Require("servo_rate_limit", "7.85 rad/s").Quantity(Dimension.RotationalSpeed, "0.01 rad/s", "1000 rad/s")
                : UnitModel.Reference.ServoRateLimitRadPerS,
            ServoDeadTimeS = Reads("servo_dead_time") ? unit.DeadTime("servo_dead_time") : UnitModel.Reference.ServoDeadTimeS,
            MinTiltRad = unit["min_tilt"]?.Quantity(Dimension.Angle, "-1000 turns", "-1 deg") ?? double.NegativeInfinity,
            MaxTiltRad = unit["max_tilt"]?.Quantity(Dimension.Angle, "1 deg", "1000 turns") ?? double.PositiveInfinity,
        };
    }

    private LimitCurves Curves(double faster, double slower)
    {
        const double Knee = 0.8;
        double top = this["upper_at_min_speed"] is null ? faster : Rising("upper_at_min_speed");
        double bottom = this["lower_at_max_speed"] is null ? slower : Falling("lower_at_max_speed");
        try
        {
            return new LimitCurves(
                Speed("min_speed", "0 rpm"), Speed("low_speed", "900 rpm"), Speed("equilibrium_speed", "5800 rpm"),
                Speed("high_speed", "7800 rpm"), Speed("max_speed", "8700 rpm"),
                top,
                this["upper_at_high_speed"] is null ? Knee * top : Rising("upper_at_high_speed"),
                this["lower_at_low_speed"] is null ? Knee * bottom : Falling("lower_at_low_speed"),
                bottom);
        }
        catch (ArgumentException error)
        {
            throw (own.Keys.Any() ? own : shared).Error($"impossible limit curves. {error.Message}");
        }
    }

    private TomlValue Require(string key, string example) => own[key] ?? shared.Require(key, $"\"{example}\"");

    private double Speed(string key, string example, string lowest = "0 rpm") =>
        Require(key, example).Quantity(Dimension.RotationalSpeed, lowest, "1e6 rpm");

    private double Rising(string key) => Require(key, "12000 rpm/s").Quantity(Dimension.RotationalAcceleration, "1 rpm/s", "1e8 rpm/s");

    private double Falling(string key) => Require(key, "-14000 rpm/s").Quantity(Dimension.RotationalAcceleration, "-1e8 rpm/s", "-1 rpm/s");

    private double DeadTime(string key) => Require(key, "10 ms").Quantity(Dimension.Time, "0 s", "1 s");
}
