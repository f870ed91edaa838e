using HilBench.Files;
using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// Two records of a unit, put on equal terms: loads and power at equal speeds, and each step against the same step. Where a record
/// has no <see cref="Profile"/>, its fitted figures stand in. The baseline is carried over to today's air where both runs know theirs;
/// elsewhere the air is taken to be the same, which <see cref="UnknownAir"/> does not trust.
/// </summary>
/// <param name="today">The record under test.</param>
/// <param name="baseline">What it is held against.</param>
/// <param name="hoverRadPerS">The rig file's; null to take the baseline's equilibrium speed.</param>
internal sealed class RecordPair(CalibrationRecord today, CalibrationRecord baseline, double? hoverRadPerS = null)
{
    // A baseline that never reached hover is compared at this share of its top speed, which a half-empty battery still reaches.
    private const double ReachableShare = 0.8;

    // The power that a propeller takes goes with the air's density. Friction does not, and the windings' heat goes with its square.
    private const double UsualAirExponent = 0.9, LeastAirExponent = 0.6, MostAirExponent = 1.1;

    // The share by which a motor's warmth usually moves its power.
    private const double UsualWarmthChange = 0.015;

    private const string ZeroInDoubt = "Too noisy to tell, as the current's zero is in doubt. "
        + "If the sensor reads 0 A at rest, it may hide an offset: raise its offset until it reads a little, and take a new baseline.";

    private const string CoarseCurrent = "The current is an ESC's coarse telemetry, whose steps are larger than any change that matters.";

    private const string NothingSeesThePropeller =
        " With no thrust either, a fault of the propeller or the bearings would not be seen. Move the cell or the current sensor to this arm.";

    private static readonly Estimate Zero = Estimate.Around(0, 0);

    private readonly Dictionary<Gauge, Paired> known = [];

    public CalibrationRecord Today => today;

    public CalibrationRecord Baseline => baseline;

    /// <summary>Today's air density over the baseline's. Null unless each was given or measured for its own run.</summary>
    public double? DensityRatio => today.Conditions.OwnAirKgM3 / baseline.Conditions.OwnAirKgM3;

    /// <summary>Where the power is judged.</summary>
    public double HoverRadPerS { get; } = Reachable(hoverRadPerS ?? baseline.LimitCurves?.EquilibriumSpeed, baseline.SpeedRange);

    /// <summary>The baseline's power in today's air. The propeller's term goes with the density, and the windings' with its square.</summary>
    public PowerFit? ExpectedPower => baseline.PowerFit is { LossModel: var loss } fit
        ? fit with { LossModel = loss with { Cubic = loss.Cubic * Air, Quartic = loss.Quartic * Air * Air } }
        : null;

    /// <summary>By what share the power at hover grows, for each share that the air's density or the propeller's drag does.</summary>
    public double AirExponent => (today.LossModel ?? baseline.LossModel) is { } loss && loss.PowerW(HoverRadPerS) is > 0 and var watts
        ? Math.Clamp(new LossModel(0, 0, loss.Cubic, 2 * loss.Quartic).PowerW(HoverRadPerS) / watts, LeastAirExponent, MostAirExponent)
        : UsualAirExponent;

    /// <summary>The part of the power's change that has the shape of friction, as a share of the power at hover. Air cannot change it.</summary>
    public Estimate? Friction => SteadyPower()?.Friction;

    private double Air => DensityRatio ?? 1;

    private bool HasCoarseCurrent => today.Profile?.CurrentStepA > 0 || baseline.Profile?.CurrentStepA > 0;

    private double ZeroErrorW =>
        (baseline.SupplyVoltage?.Value ?? 0) * double.Hypot(baseline.Profile?.CurrentZeroErrorA ?? 0, today.Profile?.CurrentZeroErrorA ?? 0);

    private StepComparison Steps => field ??= new StepComparison(today, baseline, DragRatio());

    /// <summary>For every gauge but those of the link, which no record holds.</summary>
    public Paired this[Gauge gauge] => known.TryGetValue(gauge, out Paired paired) ? paired : known[gauge] = Compare(gauge);

    /// <summary>All but the vibration, where neither run had an accelerometer. Most rigs have none, and need not be told so at each check.</summary>
    public IEnumerable<Gauge> Gauges => Gauge.All.Where(gauge => gauge != Gauge.Vibration || (today.Vibration ?? baseline.Vibration) is not null);

    public CheckItem Judge(Gauge gauge, Limit limit)
    {
        Paired paired = this[gauge];
        if (paired is { Today: { } measured, Expected: { } expected })
        {
            CheckItem item = CheckItem.Judge(today.UnitName, gauge, limit, measured, expected);
            bool zeroIsToBlame = gauge == Gauge.HoverPower && item.Status == Status.Inconclusive && ZeroErrorW > expected.Value * limit.Marginal;
            return zeroIsToBlame ? item with { Note = ZeroInDoubt } : item;
        }

        if (paired.Unlike is { } unlike)
        {
            return unlike == CoarseCurrent && this[Gauge.Thrust].Today is null
                ? CheckItem.Unjudged(today.UnitName, gauge, Status.Inconclusive, unlike + NothingSeesThePropeller)
                : CheckItem.Unjudged(today.UnitName, gauge, Status.Skipped, unlike);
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

    private static double Reachable(double? hover, SpeedRange? range) =>
        range is null ? hover ?? double.NaN
        : hover is not { } speed || speed < range.MinRadS ? double.Lerp(range.MinRadS, range.MaxRadS, 2.0 / 3)
        : speed > range.MaxRadS ? Math.Max(ReachableShare * range.MaxRadS, range.MinRadS)
        : speed;

    private static double? Measured(Paired paired) =>
        paired.Today?.Value / paired.Expected?.Value is > 0 and < double.MaxValue and var ratio ? ratio : null;

    private static Estimate? Sign(CellFit? cell) => cell is null ? null : Estimate.Around(cell.Sign, 0);

    private Paired Compare(Gauge gauge) => gauge switch
    {
        _ when gauge == Gauge.SpinDirection && (baseline.TorqueCell ?? today.TorqueCell) is not null =>
            Both(record => Sign(record.TorqueCell), Figure.DragCoefficient.Key),
        { IsDirection: true } => Both(record => Sign(record.ThrustCell), Figure.ThrustCoefficient.Key),
        _ when gauge == Gauge.Thrust => Load(Figure.ThrustCoefficient, level => level.ThrustN, baseline.ThrustCell),
        _ when gauge == Gauge.Drag => Load(Figure.DragCoefficient, level => level.TorqueNm, baseline.TorqueCell),
        _ when gauge == Gauge.Inertia => Of((baseline.TorqueCell ?? today.TorqueCell) is null ? Figure.InertiaOverEfficiency : Figure.Inertia),
        _ when gauge == Gauge.HoverPower => HasCoarseCurrent ? new Paired(null, null, RecordJson.PowerFitKey) { Unlike = CoarseCurrent } : Power(),
        _ when gauge == Gauge.Vibration => VibrationComparison.Of(today.Vibration, baseline.Vibration),
        _ when gauge == Gauge.LagUp => Steps.Lag(up: true),
        _ when gauge == Gauge.LagDown => Steps.Lag(up: false),
        _ when gauge == Gauge.DeadTime => Steps.DeadTime(),
        _ when gauge == Gauge.AccelerationUp => Steps.Acceleration(up: true),
        _ when gauge == Gauge.AccelerationDown => Steps.Acceleration(up: false),
        _ when gauge == Gauge.ServoRate => Servo(Figure.ServoRateLimit, ServoComparison.Rate(today, baseline), ServoComparison.FastestRadPerS(today)),
        _ when gauge == Gauge.ServoLag => Servo(Figure.ServoTimeConstant, ServoComparison.Lag(today, baseline), today.ServoTimeConstant?.Value),
        _ when gauge == Gauge.ServoDeadTime => Of(Figure.ServoDeadTime),
        _ when gauge == Gauge.ServoBacklash => Of(Figure.ServoBacklash),
        _ when gauge == Gauge.SupplySag => Both(Sag, Figure.SupplyResistance.Key),
        _ when gauge == Gauge.CellDrift => new(Drift(), Zero, Figure.ThrustCoefficient.Key),
        _ => throw new ArgumentException($"No record holds {gauge.Key}.", nameof(gauge)),
    };

    private string WhyMissing(Gauge gauge) =>
        gauge == Gauge.Vibration ? "The accelerometer gave too little, or felt far less than before. Check its wires, its rate and its screws."
        : gauge == Gauge.HoverPower ? $"The steady points do not span the hover speed of {Rpm.From(HoverRadPerS):F0} rpm. "
            + "Check the battery and the staircase."
        : gauge == Gauge.CellDrift ? "It needs a rest before the rotor turns and one after. Begin and end the plan with a tare."
        : gauge == Gauge.AccelerationUp || gauge == Gauge.AccelerationDown
            ? "The steps did not span the speed range. Check that the plan has full-range steps, and that the rotor follows them."
        : "Calibrate again.";

    private Paired Of(Figure figure, double scale = 1) => new(today[figure], baseline[figure]?.Times(scale), figure.Key);

    private Paired Both(Func<CalibrationRecord, Estimate?> read, string key) => new(read(today), read(baseline), key);

    private Paired Servo(Figure figure, MeasuredRatio? ratio, double? shown) =>
        ratio is not null && shown is { } value ? ratio.About(value, figure.Key) : Of(figure);

    private Paired Load(Figure figure, Func<SteadyLevel, double?> read, CellFit? baselineCell)
    {
        if (today[figure] is not { } now || baseline[figure] is not { } then)
        {
            return Of(figure, Air);
        }

        MeasuredRatio? ratio = SteadyComparison.Load(Reading.Of(today, read), Reading.Of(baseline, read))
            ?? (baseline.Profile is null ? FittedBaseline.Load(Reading.Of(today, read), baseline, then, baselineCell) : null);
        return ratio is null ? Of(figure, Air) : (ratio with { Value = ratio.Value / Air }).About(now.Value, figure.Key);
    }

    private Paired Power()
    {
        var fitted = new Paired(AtHover(today, today.PowerFit), AtHover(baseline, ExpectedPower), RecordJson.PowerFitKey);
        return fitted is not { Today: { } now, Expected: { } then } || today.Profile is null ? fitted
            : FittedBaseline.HasRoughPower(baseline) ? FittedBaseline.RoughPower(now, then, SteadyPower(), today, baseline)
            : SteadyPower()?.AtHover.About(now.Value, fitted.Key) ?? fitted;
    }

    private PowerChange? SteadyPower()
    {
        if (HasCoarseCurrent || baseline is not { LossModel: { } loss, SpeedRange: { } range } || ExpectedPower is not { } expected)
        {
            return null;
        }

        Reading InTodaysAir(Reading reading) =>
            reading with { Value = reading.Value * expected.LossModel.PowerW(reading.SpeedRadS) / loss.PowerW(reading.SpeedRadS) };
        Reading[] now = Reading.Of(today, level => level.PowerW);
        return baseline.Profile is null
            ? FittedBaseline.Power(now, expected, range, baseline.SupplyVoltage?.Value ?? 0, HoverRadPerS)
            : SteadyComparison.Power(
                now, [.. Reading.Of(baseline, level => level.PowerW).Select(InTodaysAir)], HoverRadPerS, ZeroErrorW, UsualPropellerChange());
    }

    /// <summary>In known air, a propeller whose loads are as before takes the power that it did, but for the motor's warmth.</summary>
    private double UsualPropellerChange()
    {
        double loads = (Measured(this[Gauge.Drag]) ?? Measured(this[Gauge.Thrust]) ?? 1) - 1;
        return double.Hypot(DensityRatio is null ? UnknownAir.Weather : UsualWarmthChange, loads);
    }

    /// <summary>How much more the propeller drags today, whether from the air or not. Without a torque cell, the power tells.</summary>
    private double DragRatio() => Air * (Measured(this[Gauge.Drag]) ?? Measured(this[Gauge.HoverPower]) ?? 1);

    private Estimate? AtHover(CalibrationRecord record, PowerFit? fit) =>
        HoverRadPerS >= record.SpeedRange?.MinRadS && HoverRadPerS <= record.SpeedRange?.MaxRadS ? fit?.At(HoverRadPerS) : null;

    // As a share of the voltage, so that a stiff supply's resistance of next to nothing cannot double by noise.
    // Both at the baseline's current and voltage, so that only the resistance counts.
    private Estimate? Sag(CalibrationRecord record) =>
        baseline.MaxCurrent?.Value / baseline.SupplyVoltage?.Value is { } perOhm ? record.SupplyResistance?.Times(perOhm) : null;

    private Estimate? Drift() => (baseline.ThrustCoefficient ?? today.ThrustCoefficient) is { } coefficient
        ? today.ThrustCell?.Drift?.Times(1 / (coefficient.Value * HoverRadPerS * HoverRadPerS))
        : null;
}
