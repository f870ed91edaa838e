using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Bench.Rigs;

/// <summary>The rig file's <c>[guards]</c>: where a habit ends and a fault begins. docs/safety.md lists each key with its default.</summary>
internal sealed record GuardSettings
{
    /// <summary>No ESC is taken to drive below this throttle.</summary>
    public required double EscDeadband { get; init; }

    /// <summary>From this throttle on, a rotor must be seen to turn, whatever the current.</summary>
    public required double StartThrottle { get; init; }

    public required long StartMicros { get; init; }

    /// <summary>Below this speed, a tachometer may be deaf, or stick.</summary>
    public required double SpeedFloorRadPerS { get; init; }

    /// <summary>A motor that draws this much above its rest current is being driven.</summary>
    public required double DriveCurrentA { get; init; }

    /// <summary>The longest that a rotor coasts where its tachometer cannot hear it.</summary>
    public required long CoastMicros { get; init; }

    /// <summary>A rotor has stalled under this share of the speed that its throttle holds.</summary>
    public required double StallShare { get; init; }

    public required long StallMicros { get; init; }

    /// <summary>A propeller is lost under this share of the thrust that its speed gives.</summary>
    public required double ThrustLostShare { get; init; }

    public required long ThrustLostMicros { get; init; }

    /// <summary>How much speed a rotor may seem to gain at zero throttle.</summary>
    public required double UncommandedRadPerS { get; init; }

    public required long UncommandedMicros { get; init; }

    /// <summary>How far from its command an arm may stand.</summary>
    public required double ServoErrorRad { get; init; }

    /// <summary>The share of a command by which a servo's travel may fall short.</summary>
    public required double ServoShortfall { get; init; }

    public required long ServoStuckMicros { get; init; }

    /// <summary>How long the speed may repeat itself after the throttle has moved.</summary>
    public required long FrozenMicros { get; init; }

    public static GuardSettings Read(TomlSection section, SafetyLimits limits)
    {
        section.Allow(
            "esc_deadband", "start_throttle", "start_time", "speed_floor", "drive_current", "coast_time", "stall_speed", "stall_time",
            "thrust_lost", "thrust_lost_time", "uncommanded_speed", "uncommanded_time", "servo_error", "servo_shortfall", "servo_stuck_time",
            "frozen_time");
        double Quantity(string key, Dimension dimension, string usual, string min, string max) =>
            section[key]?.Quantity(dimension, min, max) ?? dimension.Parse(usual, key);
        double Share(string key, string usual, string min, string max) => Quantity(key, Dimension.Share, usual, min, max);
        long Time(string key, string usual, string min, string max) => Micros.FromSeconds(Quantity(key, Dimension.Time, usual, min, max));

        return new GuardSettings
        {
            EscDeadband = Share("esc_deadband", "20 %", "0 %", "50 %"),
            StartThrottle = Math.Min(limits.MaxThrottle, Share("start_throttle", "40 %", "5 %", "60 %")),
            StartMicros = Time("start_time", "1 s", "0.2 s", "5 s"),
            SpeedFloorRadPerS = limits.MaxSpeedRadPerS * Share("speed_floor", "15 %", "1 %", "40 %"),
            DriveCurrentA = limits.MaxCurrentA * Share("drive_current", "4 %", "0.5 %", "25 %"),
            CoastMicros = Time("coast_time", "8 s", "0.5 s", "25 s"),
            StallShare = Share("stall_speed", "50 %", "20 %", "80 %"),
            StallMicros = Time("stall_time", "30 ms", "10 ms", "500 ms"),
            ThrustLostShare = Share("thrust_lost", "25 %", "10 %", "70 %"),
            ThrustLostMicros = Time("thrust_lost_time", "100 ms", "20 ms", "1 s"),
            UncommandedRadPerS = limits.MaxSpeedRadPerS * Share("uncommanded_speed", "8 %", "2 %", "25 %"),
            UncommandedMicros = Time("uncommanded_time", "50 ms", "10 ms", "1 s"),
            ServoErrorRad = Quantity("servo_error", Dimension.Angle, "0.2 rad", "2 deg", "45 deg"),
            ServoShortfall = Share("servo_shortfall", "30 %", "0 %", "60 %"),
            ServoStuckMicros = Time("servo_stuck_time", "0.5 s", "0.1 s", "3 s"),
            FrozenMicros = Time("frozen_time", "250 ms", "50 ms", "2 s"),
        };
    }
}
