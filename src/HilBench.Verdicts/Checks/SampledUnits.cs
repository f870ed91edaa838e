using HilBench.Allocation;
using HilBench.Flight;
using HilBench.Identification;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace HilBench.Verdicts.Checks;

/// <summary>Draws units that their records' intervals allow. Each figure is drawn by itself.</summary>
internal static class SampledUnits
{
    private const double DeviationsOf95 = 1.96;

    /// <param name="measured">Its arms have the records' best values.</param>
    /// <param name="records">One for each arm. Arms that share a record share its errors.</param>
    /// <param name="sample">The same number gives the same units.</param>
    public static IReadOnlyList<UnitModel> Draw(Airframe measured, CalibrationRecord[] records, int sample) =>
    [
        .. measured.Arms.Select((arm, index) =>
            Draw(arm.Unit, records[index], measured.HoverSpeedRadPerS,
                new Xoshiro256StarStar((sample * records.Length) + Array.IndexOf(records, records[index]), threadSafe: false))),
    ];

    private static UnitModel Draw(UnitModel unit, CalibrationRecord record, double hover, Random random)
    {
        // An interval may be lopsided, as that of a highest current which the sensor caught only in part. So each side has its own normal law.
        double Error(Estimate? estimate)
        {
            double share = Normal.Sample(random, 0, 1) / DeviationsOf95;
            return estimate is null ? 0 : share * (share > 0 ? estimate.High - estimate.Value : estimate.Value - estimate.Low);
        }

        // A fall goes through the logarithm, so that a wide interval cannot give a figure below zero.
        double Factor(Estimate? estimate)
        {
            double change = estimate?.Value > 0 ? Error(estimate) / estimate.Value : 0;
            return change > 0 ? 1 + change : Math.Exp(Math.Max(change, -2));
        }

        return unit with
        {
            ThrustCoefficient = unit.ThrustCoefficient * Factor(record.ThrustCoefficientAt(hover)),
            DragCoefficient = unit.DragCoefficient * Factor(record.DragCoefficientAt(hover) ?? record.DragOverEfficiency),
            InertiaKgM2 = unit.InertiaKgM2 * Factor(record.Inertia ?? record.InertiaOverEfficiency),
            Efficiency = Math.Min(1, unit.Efficiency * Factor(record.Efficiency)),
            MaxCurrentA = unit.MaxCurrentA * Factor(record.MaxCurrent),
            RotorGainPerS = unit.RotorGainPerS / Factor(record.TimeConstantUp),
            RotorDeadTimeS = Math.Clamp(unit.RotorDeadTimeS + Error(record.DeadTime), 0, 1),
            ServoGainPerS = unit.ServoGainPerS * Factor(record.ServoGain),
            ServoRateLimitRadPerS = unit.ServoRateLimitRadPerS * Factor(record.ServoRateLimit),
            ServoDeadTimeS = Math.Clamp(unit.ServoDeadTimeS + Error(record.ServoDeadTime), 0, 1),
        };
    }
}
