namespace HilBench.Logs.Import.Columns;

/// <summary>What a column can stand for. Beside the signals, these are the things that signals are worked out from.</summary>
internal enum Role
{
    Time,
    Throttle,
    Speed,
    Voltage,
    Current,
    Power,
    Thrust,
    Torque,
    TiltCommand,
    Tilt,
    ThrustCoefficient,
    PowerCoefficient,
    Airspeed,
}

internal static class Roles
{
    /// <summary>The name that <c>--map</c> takes, and that messages use.</summary>
    public static string Name(this Role role) => role switch
    {
        Role.TiltCommand => "tilt_command",
        Role.ThrustCoefficient => "ct",
        Role.PowerCoefficient => "cp",
        _ => role.ToString().ToLowerInvariant(),
    };
}
