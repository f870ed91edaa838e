using System.Collections.Frozen;
using HilBench.Files;

namespace HilBench;

/// <summary>What can be measured, in SI. Each has a row in <see cref="Channels"/>. The order and the numbers mean nothing.</summary>
internal enum Channel
{
    /// <summary>Of the shaft, never electrical.</summary>
    Speed,
    Voltage,

    /// <summary>From the supply.</summary>
    Current,
    Thrust,
    Torque,
    Tilt,
    AirTemperature,

    /// <summary>At the rig, and not reduced to sea level.</summary>
    AirPressure,

    /// <summary>Relative, from 0 to 1.</summary>
    AirHumidity,
    AirDensity,
    MotorTemperature,
    EscTemperature,
    ServoTemperature,

    /// <summary>The acceleration of the motor's mount along one of its sensor's axes, gravity included.</summary>
    VibrationX,
    VibrationY,
    VibrationZ,
}

/// <summary>The table of channels. Limits, sensors, guards, the log, its CSV, <c>doctor</c> and the live page are all made from it.</summary>
internal static class Channels
{
    /// <summary>In the order of a log's topics, and so of its CSV's columns.</summary>
    public static IReadOnlyList<ChannelRow> All { get; } =
    [
        new(Channel.Speed, "speed", Dimension.RotationalSpeed, "rad/s", new("rpm", 0, Rpm.From(1)))
        {
            Need = ChannelNeed.Always, IsCrossChecked = true, IsLimitedBothWays = true, JumpSpan = max => max, Tile = 1,
            Max = new("max_speed", "Check the propeller and the pole count, or lower max_throttle."),
        },
        new(Channel.Voltage, "voltage", Dimension.Voltage, "V", new("V", 1))
        {
            Need = ChannelNeed.Always, IsCrossChecked = true, LowestPossible = -1, JumpSpan = max => max, Tile = 4,
            Min = new("min_voltage", "Charge or connect the battery, and check its leads."),
            Max = new("max_voltage", "Check the supply. If it cannot absorb braking current, set min_fall_time."),
        },
        new(Channel.Current, "current", Dimension.Current, "A", new("A", 1))
        {
            Need = ChannelNeed.Always, IsCrossChecked = true, IsLimitedBothWays = true, Tile = 3,
            Max = new("max_current", "Look for a short or a blocked rotor, or lower max_throttle."),
        },
        new(Channel.Thrust, "thrust", Dimension.Force, "N", new("N", 2))
        {
            Need = ChannelNeed.IfFitted, IsLimitedBothWays = true, JumpSpan = max => max, Tile = 2,
            Max = new("max_thrust", "Check the mount and the cell's scale, or lower max_throttle."),
        },
        new(Channel.Torque, "torque", Dimension.Torque, "N m", new("N m", 3)) { Need = ChannelNeed.IfFitted, Tile = 2 },
        new(Channel.Tilt, "tilt", Dimension.Angle, "rad", new("deg", 1, double.RadiansToDegrees(1)))
        {
            // Commands stay within the travel, so only a real overshoot may trip.
            Need = ChannelNeed.IfFitted, TripMargin = 0.09, JumpSpan = _ => 2, Tile = 5,
            Min = new("min_tilt", TiltMend) { Range = ("-100 rev", "0 deg", "-90 deg") },
            Max = new("max_tilt", TiltMend) { Range = ("0 deg", "100 rev", "90 deg") },
        },
        Thermometer(Channel.MotorTemperature, "motor_temperature", tile: 6, "Let it cool. Look for a shorted winding or too large a propeller."),
        Thermometer(Channel.EscTemperature, "esc_temperature", tile: 7, "Let the ESC cool, and put it in the propeller's wash."),
        Thermometer(Channel.ServoTemperature, "servo_temperature", tile: 8, "Let the servo cool. Look for an arm that binds or is out of balance."),
        Thermometer(Channel.AirTemperature, "air_temperature", tile: 9, "Let the room or the enclosure cool.") with { BelongsToRig = true },
        new(Channel.AirPressure, "air_pressure", Dimension.Pressure, "Pa", new("hPa", 1, 0.01)) { BelongsToRig = true, LowestPossible = 0 },
        new(Channel.AirHumidity, "air_humidity", Dimension.Share, "1", new("%", 0, 100)) { BelongsToRig = true, LowestPossible = 0 },
        new(Channel.AirDensity, "air_density", Dimension.Density, "kg/m3", new("kg/m3", 3)) { BelongsToRig = true, LowestPossible = 0 },
        Accelerometer(Channel.VibrationX, "vibration_x"),
        Accelerometer(Channel.VibrationY, "vibration_y"),
        Accelerometer(Channel.VibrationZ, "vibration_z"),
    ];

    /// <summary>An accelerometer's axes.</summary>
    public static IReadOnlyList<Channel> Vibration { get; } = [Channel.VibrationX, Channel.VibrationY, Channel.VibrationZ];

    public const double ZeroCelsiusK = 273.15;

    public const double GravityMPerS2 = 9.80665;

    private const string TiltMend = "Bring the arm back by hand, and check the servo's zero and direction.";

    private static readonly FrozenDictionary<Channel, ChannelRow> Rows = All.ToFrozenDictionary(row => row.Channel);

    public static ChannelRow Row(this Channel channel) => Rows[channel];

    /// <summary>Its name in a sentence.</summary>
    public static string Word(this Channel channel) => channel.Row().Name.Replace('_', ' ');

    /// <summary>A value in SI as people read it, with its unit.</summary>
    public static string Show(this Channel channel, double value) => channel.Row().Display.Show(value);

    // An open thermistor reads far below any weather. Heat builds up slowly, so a few lost samples need not stop a run.
    private static ChannelRow Thermometer(Channel channel, string name, int tile, string mend) =>
        new(channel, name, Dimension.Temperature, "K", new("°C", 1, Offset: -ZeroCelsiusK))
        {
            LowestPossible = ZeroCelsiusK - 45,
            LeastStaleAfterS = 1,
            Tile = tile,
            Max = new($"max_{name}", mend) { IsOptional = true, Range = ("0 degC", "250 degC", "80 degC") },
        };

    private static ChannelRow Accelerometer(Channel channel, string name) =>
        new(channel, name, Dimension.Acceleration, "m/s2", new("g", 2, 1 / GravityMPerS2));
}
