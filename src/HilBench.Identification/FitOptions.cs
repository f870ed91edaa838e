using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>What the user knows and the logs may not. Each takes the place of what a log says.</summary>
internal sealed record FitOptions
{
    /// <summary>Otherwise the log's own, or the first file's name.</summary>
    public string? UnitName { get; init; }

    /// <summary>For the limit curves. Otherwise the log's hover speed, or two thirds of the way up the measured speed range.</summary>
    public double? EquilibriumSpeedRadPerS { get; init; }

    public UnitDescription Description { get; init; } = UnitDescription.None;

    public double? DiameterM { get; init; }

    public double? AirDensityKgM3 { get; init; }
}
