using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices;

/// <summary>The rig file's <c>[limits]</c>, for each arm. The supervisor enforces them, and devices that can do so are told them too.</summary>
internal sealed record SafetyLimits(
    double MaxCurrentA,
    double MaxSpeedRadPerS,
    double MinVoltageV,
    double MaxVoltageV,
    double MaxThrustN,
    double MinTiltRad,
    double MaxTiltRad)
{
    public double MaxThrottle { get; init; } = 1;

    /// <summary>The shortest time in which the throttle may cross its range upward. A sudden rise can throw a large motor out of sync.</summary>
    public double MinRiseTimeS { get; init; }

    /// <summary>The same downward. Braking feeds the supply, and a mains supply cannot absorb that.</summary>
    public double MinFallTimeS { get; init; }

    /// <summary>How long a sensor, or the loop itself, may be silent.</summary>
    public double StaleAfterS { get; init; } = 0.08;

    public static SafetyLimits Read(TomlSection section)
    {
        section.Allow(
            "max_current", "max_speed", "min_voltage", "max_voltage", "max_thrust", "min_tilt", "max_tilt",
            "max_throttle", "min_rise_time", "min_fall_time", "stale_after");
        var limits = new SafetyLimits(
            section.RequirePositive("max_current", Dimension.Current),
            section.RequirePositive("max_speed", Dimension.RotationalSpeed),
            section.RequirePositive("min_voltage", Dimension.Voltage),
            section.RequirePositive("max_voltage", Dimension.Voltage),
            section.RequirePositive("max_thrust", Dimension.Force),
            section.Require("min_tilt", "\"-90 deg\"").Quantity(Dimension.Angle, "-100 rev", "0 deg"),
            section.Require("max_tilt", "\"90 deg\"").Quantity(Dimension.Angle, "0 deg", "100 rev"));
        if (limits.MinVoltageV >= limits.MaxVoltageV)
        {
            throw section.Require("min_voltage", "").Error("is not below max_voltage. Lower it.");
        }

        return limits with
        {
            MaxThrottle = section["max_throttle"]?.Quantity(Dimension.Share, "20 %", "100 %") ?? limits.MaxThrottle,
            MinRiseTimeS = section["min_rise_time"]?.Quantity(Dimension.Time, "0 s", "10 s") ?? 0,
            MinFallTimeS = section["min_fall_time"]?.Quantity(Dimension.Time, "0 s", "10 s") ?? 0,
            StaleAfterS = section["stale_after"]?.Quantity(Dimension.Time, "20 ms", "1 s") ?? limits.StaleAfterS,
        };
    }
}
