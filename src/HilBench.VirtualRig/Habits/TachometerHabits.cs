using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>How a speed sensor misreads. The defaults are no habit at all.</summary>
internal sealed record TachometerHabits
{
    public static string[] Keys { get; } = ["tachometer_glitches", "tachometer_deaf_below", "tachometer_sticks_at", "tachometer_needs_drive"];

    /// <summary>The share of edges that are lost or doubled.</summary>
    public double Glitches { get; init; }

    /// <summary>It hears nothing well under this speed, and only some edges near it.</summary>
    public double DeafBelowRadPerS { get; init; }

    /// <summary>Once the rotor has run, it never reads less than this.</summary>
    public double SticksAtRadPerS { get; init; }

    /// <summary>It hears the ESC's switching and not the rotor, so it is silent while the rotor coasts undriven.</summary>
    public bool NeedsDrive { get; init; }

    public TachometerHabits With(TomlSection section) => new()
    {
        Glitches = section["tachometer_glitches"]?.Quantity(Dimension.Share, "0 %", "10 %") ?? Glitches,
        DeafBelowRadPerS = section["tachometer_deaf_below"]?.Quantity(Dimension.RotationalSpeed, "0 rpm", "20000 rpm") ?? DeafBelowRadPerS,
        SticksAtRadPerS = section["tachometer_sticks_at"]?.Quantity(Dimension.RotationalSpeed, "0 rpm", "20000 rpm") ?? SticksAtRadPerS,
        NeedsDrive = section["tachometer_needs_drive"]?.Flag() ?? NeedsDrive,
    };
}
