namespace HilBench.Lab.Points;

/// <summary>A quantity that a person reads off a running rig: a channel, or one that is worked out from several.</summary>
/// <param name="Name">In snake case.</param>
/// <param name="Key">Its name with its SI unit, as in JSON.</param>
/// <param name="Display">The unit that people use.</param>
/// <param name="Row">Null where it is worked out.</param>
internal sealed record Readout(string Name, string Key, ChannelDisplay Display, ChannelRow? Row = null)
{
    public const double GramsPerNewton = 1000 / 9.80665;

    /// <summary>From the supply, with the current sensor's zero taken out.</summary>
    public static Readout Power { get; } = new("power", "power_w", new("W", 0));

    public static Readout ThrustPerPower { get; } = new("thrust_per_power", "thrust_per_power_n_w", new("g/W", 2, GramsPerNewton));

    /// <summary>In the order in which they are shown.</summary>
    public static IReadOnlyList<Readout> All { get; } =
    [
        .. Channels.All.Where(row => row.Tile is not null).OrderBy(row => row.Tile).SelectMany(
            row => row.Channel == Channel.Voltage ? new[] { Of(row), Power, ThrustPerPower } : [Of(row)]),
    ];

    /// <summary>As a column's heading has it.</summary>
    public string Title => Name switch
    {
        "esc_temperature" => "ESC temperature",
        "thrust_per_power" => "Thrust per watt",
        _ => char.ToUpperInvariant(Name[0]) + Name[1..].Replace('_', ' '),
    };

    /// <summary>Ripple hides a digit of the electrical readings, which a mean brings back.</summary>
    public int DecimalsOfMean => Display.Decimals + (this == Power || Row?.Channel is Channel.Current or Channel.Voltage ? 1 : 0);

    private static Readout Of(ChannelRow row) => new(row.Name, row.Field, row.Display, row);
}
