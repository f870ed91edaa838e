using HilBench.Files;
using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>Today's value of a gauge, and what the baseline leads one to expect. Either is null where its record lacks it.</summary>
/// <param name="Today">As measured.</param>
/// <param name="Expected">The baseline's, in today's air.</param>
/// <param name="Key">Under which a record says why it lacks it.</param>
internal readonly record struct Paired(Estimate? Today, Estimate? Expected, string Key = "");

/// <summary>
/// Two records of a unit, put on equal terms. Loads and power are compared at equal speed, never at equal throttle,
/// so the supply voltage drops out of them. The baseline is carried over to today's air where both densities are known.
/// </summary>
/// <param name="today">The record under test.</param>
/// <param name="baseline">What it is held against.</param>
/// <param name="hoverRadPerS">The rig file's; null to take the baseline's equilibrium speed.</param>
internal sealed class RecordPair(CalibrationRecord today, CalibrationRecord baseline, double? hoverRadPerS = null)
{
    private static readonly Estimate Zero = Estimate.Around(0, 0), One = Estimate.Around(1, 0);

    public CalibrationRecord Today => today;

    public CalibrationRecord Baseline => baseline;

    /// <summary>Today's air density over the baseline's. Null unless each was given or measured for its own run.</summary>
    public double? DensityRatio => today.Conditions.OwnAirKgM3 / baseline.Conditions.OwnAirKgM3;

    public double HoverRadPerS { get; } = hoverRadPerS ?? baseline.LimitCurves?.EquilibriumSpeed
        ?? (baseline.SpeedRange is { } range ? double.Lerp(range.MinRadS, range.MaxRadS, 2.0 / 3) : double.NaN);

    /// <summary>The baseline's power in today's air. The propeller's term goes with the density, and the windings' with its square.</summary>
    public PowerFit? ExpectedPower => baseline.PowerFit is { LossModel: var loss } fit
        ? fit with { LossModel = loss with { Cubic = loss.Cubic * Air, Quartic = loss.Quartic * Air * Air } }
        : null;

    private double Air => DensityRatio ?? 1;

    /// <summary>For every gauge but those of the link, which no record holds.</summary>
    public Paired this[Gauge gauge] => gauge switch
    {
        _ when gauge == Gauge.SpinDirection && (baseline.TorqueCell ?? today.TorqueCell) is not null =>
            Both(record => Sign(record.TorqueCell), Figure.DragCoefficient.Key),
        { IsDirection: true } => Both(record => Sign(record.ThrustCell), Figure.ThrustCoefficient.Key),
        _ when gauge == Gauge.Thrust => Of(Figure.ThrustCoefficient, Air),
        _ when gauge == Gauge.Drag => Of(Figure.DragCoefficient, Air),
        _ when gauge == Gauge.Inertia => Of((baseline.TorqueCell ?? today.TorqueCell) is null ? Figure.InertiaOverEfficiency : Figure.Inertia),
        _ when gauge == Gauge.HoverPower => new(AtHover(today, today.PowerFit), AtHover(baseline, ExpectedPower), RecordJson.PowerFitKey),
        _ when gauge == Gauge.LagUp => Of(Figure.TimeConstantUp),
        _ when gauge == Gauge.LagDown => Of(Figure.TimeConstantDown),
        _ when gauge == Gauge.DeadTime => Of(Figure.DeadTime),
        _ when gauge == Gauge.AccelerationUp => Reach(up: true),
        _ when gauge == Gauge.AccelerationDown => Reach(up: false),
        _ when gauge == Gauge.ServoRate => Of(Figure.ServoRateLimit),
        _ when gauge == Gauge.ServoLag => Of(Figure.ServoTimeConstant),
        _ when gauge == Gauge.ServoDeadTime => Of(Figure.ServoDeadTime),
        _ when gauge == Gauge.ServoBacklash => Of(Figure.ServoBacklash),
        _ when gauge == Gauge.SupplySag => Both(Sag, Figure.SupplyResistance.Key),
        _ when gauge == Gauge.CellDrift => new(Drift(), Zero, Figure.ThrustCoefficient.Key),
        _ => throw new ArgumentException($"No record holds {gauge.Key}.", nameof(gauge)),
    };

    public CheckItem Judge(Gauge gauge, Limit limit)
    {
        Paired paired = this[gauge];
        if (paired is { Today: { } measured, Expected: { } expected })
        {
            return CheckItem.Judge(today.UnitName, gauge, limit, measured, expected);
        }

        (string where, CalibrationRecord lacking) = paired switch
        {
            { Expected: not null } => ("Not measured today", today),
            { Today: not null } => ("The baseline lacks it", baseline),
            _ => ("Measured neither today nor for the baseline", baseline),
        };
        string why = lacking.NotIdentified.GetValueOrDefault(paired.Key) ?? WhyMissing(gauge);
        return CheckItem.Unjudged(today.UnitName, gauge, Status.Inconclusive, $"{where}. {why}") with
        {
            Value = paired.Today?.Value,
            Baseline = paired.Expected?.Value,
            Limit = limit,
        };
    }

    private static Estimate? Sign(CellFit? cell) => cell is null ? null : Estimate.Around(cell.Sign, 0);

    private string WhyMissing(Gauge gauge) =>
        gauge == Gauge.HoverPower ? $"The steady points do not span the hover speed of {Rpm.From(HoverRadPerS):F0} rpm. "
            + "Check the battery and the staircase."
        : gauge == Gauge.CellDrift ? "It needs a rest before the rotor turns and one after. Begin and end the plan with a tare."
        : gauge == Gauge.AccelerationUp || gauge == Gauge.AccelerationDown
            ? "The steps did not span the limit curves. Check that the plan has full-range steps, and that the rotor follows them."
        : "Calibrate again.";

    private Paired Of(Figure figure, double scale = 1) => new(today[figure], baseline[figure]?.Times(scale), figure.Key);

    private Paired Both(Func<CalibrationRecord, Estimate?> read, string key) => new(read(today), read(baseline), key);

    private Estimate? AtHover(CalibrationRecord record, PowerFit? fit) =>
        HoverRadPerS >= record.SpeedRange?.MinRadS && HoverRadPerS <= record.SpeedRange?.MaxRadS ? fit?.At(HoverRadPerS) : null;

    private Paired Reach(bool up) => baseline.LimitCurves is null
        ? new(CurveDemand.Of(new RecordPair(today, today))?.Met(up), null, RecordJson.LimitCurvesKey)
        : new(CurveDemand.Of(this)?.Met(up), One, RecordJson.MeasuredEnvelopeKey);

    // As a share of the voltage, so that a stiff supply's resistance of next to nothing cannot double by noise.
    // Both at the baseline's current and voltage, so that only the resistance counts.
    private Estimate? Sag(CalibrationRecord record) =>
        baseline.MaxCurrent?.Value / baseline.SupplyVoltage?.Value is { } perOhm ? record.SupplyResistance?.Times(perOhm) : null;

    private Estimate? Drift() => (baseline.ThrustCoefficient ?? today.ThrustCoefficient) is { } coefficient
        ? today.ThrustCell?.Drift?.Times(1 / (coefficient.Value * HoverRadPerS * HoverRadPerS))
        : null;
}
