using System.Collections.Frozen;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices;

/// <summary>The rig file's <c>[limits]</c>, for each arm. The supervisor enforces them, and devices that can do so are told them too.</summary>
/// <param name="Windows">In SI, for every channel.</param>
internal sealed record SafetyLimits(IReadOnlyDictionary<Channel, (double Low, double High)> Windows)
{
    public double MaxCurrentA => Window(Channel.Current).High;

    public double MaxSpeedRadPerS => Window(Channel.Speed).High;

    public double MinVoltageV => Window(Channel.Voltage).Low;

    public double MaxVoltageV => Window(Channel.Voltage).High;

    public double MaxThrustN => Window(Channel.Thrust).High;

    public double MinTiltRad => Window(Channel.Tilt).Low;

    public double MaxTiltRad => Window(Channel.Tilt).High;

    public double MaxThrottle { get; init; } = 1;

    /// <summary>The shortest time in which the throttle may cross its range upward. A sudden rise can throw a large motor out of sync.</summary>
    public double MinRiseTimeS { get; init; }

    /// <summary>The same downward. Braking feeds the supply, and a mains supply cannot absorb that.</summary>
    public double MinFallTimeS { get; init; }

    /// <summary>How long a sensor, or the loop itself, may be silent.</summary>
    public double StaleAfterS { get; init; } = 0.08;

    public static SafetyLimits Read(TomlSection section)
    {
        IEnumerable<string> channelKeys = Channels.All.SelectMany(row => row.Limits).Select(limit => limit.Key);
        section.Allow([.. channelKeys, "max_throttle", "min_rise_time", "min_fall_time", "stale_after"]);
        var limits = new SafetyLimits(Channels.All.ToFrozenDictionary(row => row.Channel, row => ReadWindow(section, row)));
        return limits with
        {
            MaxThrottle = section["max_throttle"]?.Quantity(Dimension.Share, "20 %", "100 %") ?? limits.MaxThrottle,
            MinRiseTimeS = section["min_rise_time"]?.Quantity(Dimension.Time, "0 s", "10 s") ?? 0,
            MinFallTimeS = section["min_fall_time"]?.Quantity(Dimension.Time, "0 s", "10 s") ?? 0,
            StaleAfterS = section["stale_after"]?.Quantity(Dimension.Time, "20 ms", "1 s") ?? limits.StaleAfterS,
        };
    }

    /// <summary>For a rig with a servo or an angle sensor. Any other may leave the tilt's limits out, and then has no travel.</summary>
    public static void RequireTravel(TomlSection section) => RequireWindow(section, Channel.Tilt.Row());

    /// <summary>What a channel's readings may be. An end that has no limit is infinite.</summary>
    public (double Low, double High) Window(Channel channel) => Windows[channel];

    public bool IsLimited(Channel channel) => double.IsFinite(Window(channel).Low) || double.IsFinite(Window(channel).High);

    private static (double Low, double High) ReadWindow(TomlSection section, ChannelRow row)
    {
        bool hasNoTravel = row.Channel == Channel.Tilt && row.Limits.All(limit => section[limit.Key] is null);
        return hasNoTravel ? (0, 0) : RequireWindow(section, row);
    }

    private static (double Low, double High) RequireWindow(TomlSection section, ChannelRow row)
    {
        double? min = ReadLimit(section, row.Min, row.Dimension);
        double high = ReadLimit(section, row.Max, row.Dimension) ?? double.PositiveInfinity;
        double low = min ?? (row.IsLimitedBothWays ? -high : double.NegativeInfinity);

        // A travel of nothing is a rig with no servo. Any other window needs room inside it.
        bool hasRoom = low - row.TripMargin < high + row.TripMargin;
        return hasRoom ? (low, high) : throw section.Require(row.Min!.Key, "").Error($"is not below {row.Max!.Key}. Lower it.");
    }

    private static double? ReadLimit(TomlSection section, ChannelLimit? limit, Dimension dimension)
    {
        if (limit is null || (limit.IsOptional && section[limit.Key] is null))
        {
            return null;
        }

        return limit.Range is var (min, max, example)
            ? section.Require(limit.Key, $"\"{example}\"").Quantity(dimension, min, max)
            : section.RequirePositive(limit.Key, dimension);
    }
}
