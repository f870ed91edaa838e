using HilBench.Files.Toml;

namespace HilBench.Devices.Tests;

internal static class TestLimits
{
    public static SafetyLimits Of(double maxSpeedRadPerS, double maxVoltageV, double travelRad) => SafetyLimits.Read(TomlFile.Parse(
        $"""
        max_current = "25 A"
        max_speed = "{maxSpeedRadPerS} rad/s"
        min_voltage = "19 V"
        max_voltage = "{maxVoltageV} V"
        max_thrust = "25 N"
        min_tilt = "{-travelRad} rad"
        max_tilt = "{travelRad} rad"
        """,
        "limits.toml"));
}
