using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>One figure over many virtual units. A unit that lacks the figure counts as a miss, with an infinite error.</summary>
internal sealed record Score(Figure Figure, int Missing, double MedianError, double Bias, double MedianHalfWidth, double Coverage);

/// <summary>Calibrates seeded virtual units with the default plan, and scores the fits against truths that they never saw.</summary>
internal static class AccuracyStudy
{
    private const double InchM = 0.0254;

    public static IReadOnlyList<(Figure Figure, Func<UnitTruth, double> Of)> Truths { get; } =
    [
        (Figure.ThrustCoefficient, unit => unit.ThrustCoefficient),
        (Figure.DragCoefficient, unit => unit.DragCoefficient),
        (Figure.Inertia, unit => unit.InertiaKgM2),
        (Figure.SupplyVoltage, unit => unit.BatteryV),
        (Figure.SupplyResistance, unit => unit.BatteryOhms),

        // The virtual servo moves in steps of 1 ms, which makes its lag half a step shorter than the inverse of its gain.
        (Figure.ServoTimeConstant, unit => -VirtualUnit.StepS / Math.Log(1 - (unit.ServoGainPerS * VirtualUnit.StepS))),
        (Figure.ServoRateLimit, unit => unit.ServoRateRadPerS),
        (Figure.ServoAccelerationLimit, unit => unit.ServoAccelerationRadPerS2),
        (Figure.ServoBacklash, unit => unit.ServoBacklashRad),
    ];

    /// <summary>Diameters fill 3 to 22 inches evenly, for any run of seeds.</summary>
    public static UnitTruth Unit(int seed) => UnitTruth.ForPropeller((3 + (19 * (seed * 0.618034 % 1))) * InchM, seed);

    public static Recording Record(UnitTruth unit, int seed)
    {
        using var bench = VirtualBench.For(unit, seed);
        return bench.Run().Log.Recordings()[0];
    }

    public static (UnitTruth Unit, CalibrationRecord Record) Calibrate(int seed) =>
        (Unit(seed), Calibrator.Fit([Record(Unit(seed), seed)], new FitOptions()).Record);

    public static IEnumerable<Score> Scores(IReadOnlyList<(UnitTruth Unit, CalibrationRecord Record)> units) =>
        from truth in Truths
        let fits = units.Select(each => (Estimate: each.Record[truth.Figure], Truth: truth.Of(each.Unit))).ToArray()
        let errors = fits.Select(fit => (fit.Estimate?.Value / fit.Truth) - 1 ?? double.PositiveInfinity).ToArray()
        select new Score(
            truth.Figure,
            fits.Count(fit => fit.Estimate is null),
            Sample.Median(errors.Select(Math.Abs)),
            Sample.Median(errors),
            Sample.Median(fits.Select(fit => fit.Estimate?.HalfWidth / fit.Truth ?? double.PositiveInfinity)),
            fits.Average(fit => fit.Estimate?.Holds(fit.Truth) == true ? 1.0 : 0));
}
