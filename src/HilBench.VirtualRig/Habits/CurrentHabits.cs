using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>How a current sensor misreads. The defaults are no habit at all.</summary>
internal sealed record CurrentHabits
{
    public static string[] Keys { get; } = ["current_offset", "current_relay_offset", "current_ripple", "current_filter"];

    public double OffsetA { get; init; }

    /// <summary>What the field of the power relay's coil adds to a Hall sensor while the ESC has power.</summary>
    public double RelayOffsetA { get; init; }

    /// <summary>The ESC's switching, as the RMS of one sample while it drives.</summary>
    public double RippleA { get; init; }

    /// <summary>The time over which it averages, as an ESC's own sensor does.</summary>
    public double FilterS { get; init; }

    public CurrentHabits With(TomlSection section) => new()
    {
        OffsetA = section["current_offset"]?.Quantity(Dimension.Current) ?? OffsetA,
        RelayOffsetA = section["current_relay_offset"]?.Quantity(Dimension.Current) ?? RelayOffsetA,
        RippleA = section["current_ripple"]?.Quantity(Dimension.Current, "0 A", "100 A") ?? RippleA,
        FilterS = section["current_filter"]?.Quantity(Dimension.Time, "0 s", "500 ms") ?? FilterS,
    };
}
