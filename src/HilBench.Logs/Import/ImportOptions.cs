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

    /// <summary>A workbook's sheet: its name, or its place counted from 1.</summary>
    public string? Sheet { get; init; }

    public CellZero Zero { get; init; }

    /// <summary>The caller wants the commands, so a log needs no speed or thrust.</summary>
    public bool ThrottleSuffices { get; init; }
}
