namespace HilBench.Logs.RunLogs;

/// <summary>A kind of record: a time in microseconds, then one float for each field. NaN is "none".</summary>
internal sealed record Topic(string Name, params string[] Fields);

/// <summary>The topics of a run log. A field's name ends in its unit. Fields and topics may be added, and never renamed or removed.</summary>
internal static class Topics
{
    // "suspect" is 1 for a reading that cannot be true. It is kept as it came, and fits leave it out.
    private static readonly Dictionary<Channel, Topic> Sensors =
        Channels.All.ToDictionary(row => row.Channel, row => new Topic(row.Name, row.Field, "suspect"));

    /// <summary>One instance an arm.</summary>
    public static Topic Command { get; } = new("command", "throttle", "tilt_rad", "speed_rad_s");

    public static Topic Speed => Of(Channel.Speed);

    public static Topic Voltage => Of(Channel.Voltage);

    public static Topic Current => Of(Channel.Current);

    public static Topic Thrust => Of(Channel.Thrust);

    public static Topic Torque => Of(Channel.Torque);

    public static Topic Tilt => Of(Channel.Tilt);

    /// <summary>Written when the <see cref="Logs.Phase"/> changes.</summary>
    public static Topic Phase { get; } = new("phase", "code");

    /// <summary>A channel's topic. It has one instance an arm, or only instance 0 where the channel belongs to the rig.</summary>
    public static Topic Of(Channel channel) => Sensors[channel];
}

/// <summary>The keys of a run log's information messages. Every value is text.</summary>
internal static class InfoKeys
{
    public const string FormatVersion = "hilbench_format";
    public const string ToolVersion = "ver_sw_release_str";
    public const string Job = "job";
    public const string RigName = "rig_name";
    public const string RigFile = "rig_file";
    public const string PlanFile = "plan_file";

    /// <summary>"true" or "false".</summary>
    public const string Virtual = "virtual";
    public const string StartedAt = "started_at";
    public const string ArmCount = "arm_count";

    /// <summary>The one arm that a plan drove. Absent where all were driven.</summary>
    public const string DrivenArm = "driven_arm";
    public const string EquilibriumSpeed = "equilibrium_speed_rad_s";
    public const string AirDensity = "air_density_kg_m3";

    /// <summary>The density again, where it was given or measured for this run and is not the rig file's constant.</summary>
    public const string TodaysAir = "todays_air_kg_m3";

    /// <summary>JSON, written last: how the run ended, and its timing and links.</summary>
    public const string Summary = "summary";

    /// <summary>The lowest throttle at which a plan heard the rotor run steadily, as a share of the ESC's whole range.</summary>
    public const string IdleThrottle = "idle_throttle";

    /// <summary>JSON, written at a plan's end: see <see cref="Logs.StepShaping"/>.</summary>
    public const string StepShaping = "step_shaping";

    public static string UnitName(int arm) => $"arm{arm}_name";

    /// <summary>For one of <see cref="UnitDescription.Keys"/>.</summary>
    public static string Description(int arm, string key) => $"arm{arm}_{key}";

    public static string Diameter(int arm) => $"arm{arm}_diameter_m";

    public static string SpeedConstant(int arm) => $"arm{arm}_kv_rad_s_v";

    public static string AccelerometerRate(int arm) => $"arm{arm}_accelerometer_hz";

    /// <summary>Only for a channel that is a DShot ESC's extended telemetry: the step to which it is cut, in SI.</summary>
    public static string CoarseStep(int arm, Channel channel) => $"arm{arm}_{channel.Row().Name}_step";

    public static string ServoFirstAngle(int arm) => $"arm{arm}_servo_first_angle_rad";

    public static string ServoLastAngle(int arm) => $"arm{arm}_servo_last_angle_rad";

    public static string TiltEstimated(int arm) => $"arm{arm}_tilt_estimated";
}
