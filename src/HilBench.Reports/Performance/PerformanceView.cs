using HilBench.Identification;

namespace HilBench.Reports;

/// <summary>What the reader of a report or a summary chose.</summary>
/// <param name="Thrust">Grams or newtons.</param>
/// <param name="Vehicle">Asks for a hover estimate.</param>
internal sealed record PerformanceView(ThrustUnit Thrust, Vehicle? Vehicle = null)
{
    public static PerformanceView Default { get; } = new(ThrustUnit.Grams);

    public HoverEstimate? Hover(CalibrationRecord record) => Vehicle is null ? null : new HoverEstimate(record, Vehicle);
}
