using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import;

/// <summary>What the user says about a table where the table does not. Null is "not said".</summary>
internal sealed record ImportOptions
{
    public IReadOnlyList<ColumnChoice> Map { get; init; } = [];

    /// <summary>The motor's magnet poles, which turn electrical rpm into shaft rpm.</summary>
    public int? Poles { get; init; }

    public double? DiameterM { get; init; }

    /// <summary>How many motors share the table's thrust and current.</summary>
    public int? Motors { get; init; }

    public double? AirDensityKgM3 { get; init; }
}
