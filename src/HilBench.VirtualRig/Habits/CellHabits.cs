using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>How the load cells of a home-made stand misread. The defaults are no habit at all.</summary>
internal sealed record CellHabits
{
    public static string[] Keys { get; } = ["cell_vibration", "stand_resonance", "cell_creep", "cell_crosstalk", "cell_wild_samples"];

    /// <summary>The shake at once a turn, as a share of the load. The cells sample too slowly for it, so it aliases.</summary>
    public double Vibration { get; init; }

    /// <summary>The stand's natural frequency. Zero for a rigid stand.</summary>
    public double ResonanceHz { get; init; }

    /// <summary>The share of a load by which the reading goes on rising while that load stays.</summary>
    public double Creep { get; init; }

    /// <summary>The lever arm at which the torque cell feels the thrust.</summary>
    public double CrosstalkM { get; init; }

    /// <summary>The share of samples that are read out wrongly.</summary>
    public double WildSamples { get; init; }

    public CellHabits With(TomlSection section) => new()
    {
        Vibration = section["cell_vibration"]?.Quantity(Dimension.Share, "0 %", "50 %") ?? Vibration,
        ResonanceHz = section["stand_resonance"]?.Quantity(Dimension.Frequency, "3 Hz", "100 Hz") ?? ResonanceHz,
        Creep = section["cell_creep"]?.Quantity(Dimension.Share, "-10 %", "10 %") ?? Creep,
        CrosstalkM = section["cell_crosstalk"]?.Quantity(Dimension.Length, "-20 mm", "20 mm") ?? CrosstalkM,
        WildSamples = section["cell_wild_samples"]?.Quantity(Dimension.Share, "0 %", "20 %") ?? WildSamples,
    };
}
