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
        new(Channel.Torque, "torque", Dimension.Torque, "N m", new("N m", 3)) { Need = ChannelNeed.IfFitted },
        new(Channel.Tilt, "tilt", Dimension.Angle, "rad", new("deg", 1, double.RadiansToDegrees(1)))
        {
            // Commands stay within the travel, so only a real overshoot may trip.
            Need = ChannelNeed.IfFitted, TripMargin = 0.09, JumpSpan = _ => 2, Tile = 5,
            Min = new("min_tilt", TiltMend) { Range = ("-100 rev", "0 deg", "-90 deg") },
            Max = new("max_tilt", TiltMend) { Range = ("0 deg", "100 rev", "90 deg") },
        },
        new(Channel.AirTemperature, "air_temperature", Dimension.Temperature, "K", new("°C", 1, Offset: -273.15))
        {
            BelongsToRig = true, LowestPossible = 0, Tile = 6,
            Max = new("max_air_temperature", "Let the room or the enclosure cool.") { IsOptional = true },
        },
    ];

    private const string TiltMend = "Bring the arm back by hand, and check the servo's zero and direction.";

    private static readonly FrozenDictionary<Channel, ChannelRow> Rows = All.ToFrozenDictionary(row => row.Channel);

    public static ChannelRow Row(this Channel channel) => Rows[channel];

    /// <summary>Its name in a sentence.</summary>
    public static string Word(this Channel channel) => channel.Row().Name.Replace('_', ' ');

    /// <summary>A value in SI as people read it, with its unit.</summary>
    public static string Show(this Channel channel, double value) => channel.Row().Display.Show(value);
}
