using HilBench.Files;

namespace HilBench;

/// <summary>How much a run depends on a channel.</summary>
internal enum ChannelNeed
{
    /// <summary>It is only logged, unless the rig file gives it a limit. Its silence then stops a run.</summary>
    IfLimited,

    /// <summary>A rig may lack it. Where it has it, its silence stops a run.</summary>
    IfFitted,

    /// <summary>Every arm must have it.</summary>
    Always,
}

/// <summary>A value as people read it: SI × <paramref name="Scale"/> + <paramref name="Offset"/>, with so many decimals.</summary>
internal sealed record ChannelDisplay(string Unit, int Decimals, double Scale = 1, double Offset = 0)
{
    public string Show(double si) => $"{((si * Scale) + Offset).ToString($"F{Decimals}", provider: null)} {Unit}";
}

/// <summary>One key of the rig file's <c>[limits]</c>.</summary>
/// <param name="Key">Its name.</param>
/// <param name="Mend">What to do when it is passed.</param>
internal sealed record ChannelLimit(string Key, string Mend)
{
    public bool IsOptional { get; init; }

    /// <summary>The values that it may have, and a usual one, as in a file. Without them it is anything above zero.</summary>
    public (string Min, string Max, string Example)? Range { get; init; }
}

/// <summary>All that is particular to one channel.</summary>
/// <param name="Channel">The one described.</param>
/// <param name="Name">In snake case. It names the log's topic, so it never changes.</param>
/// <param name="Dimension">How its limits are typed.</param>
/// <param name="SiUnit">The unit inside the loop and in the log.</param>
/// <param name="Display">The unit in messages and on the page.</param>
internal sealed record ChannelRow(Channel Channel, string Name, Dimension Dimension, string SiUnit, ChannelDisplay Display)
{
    /// <summary>The log's field and the page's key, such as <c>speed_rad_s</c>.</summary>
    public string Field { get; } = $"{Name}_{SiUnit.Replace('/', '_').Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant()}";

    /// <summary>There is one for the whole rig, and not one for each arm.</summary>
    public bool BelongsToRig { get; init; }

    public ChannelNeed Need { get; init; }

    public ChannelLimit? Min { get; init; }

    public ChannelLimit? Max { get; init; }

    public IEnumerable<ChannelLimit> Limits => new[] { Min, Max }.OfType<ChannelLimit>();

    /// <summary><see cref="Max"/> holds for either sign.</summary>
    public bool IsLimitedBothWays { get; init; }

    /// <summary>How far past its limits a reading may go before it trips.</summary>
    public double TripMargin { get; init; }

    /// <summary>A reading below this cannot be true.</summary>
    public double LowestPossible { get; init; } = double.NegativeInfinity;

    /// <summary>It may be silent this long, however short the rig's <c>stale_after</c> is.</summary>
    public double LeastStaleAfterS { get; init; }

    /// <summary>From its upper limit, the usual range that sizes its largest believable jump. By default any jump is believable.</summary>
    public Func<double, double> JumpSpan { get; init; } = _ => double.PositiveInfinity;

    /// <summary>A second device that measures it is compared with the first, under load.</summary>
    public bool IsCrossChecked { get; init; }

    /// <summary>Its place among the live page's readings; null where it is not shown.</summary>
    public int? Tile { get; init; }
}
