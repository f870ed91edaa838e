using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.VirtualRig.Physics;
using MathNet.Numerics.RootFinding;

namespace HilBench.Testing;

/// <summary>One figure over many virtual units. A unit that lacks the figure counts as a miss, with an infinite error.</summary>
internal sealed record Score(string Name, int Units, int Missing, double MedianError, double Bias, double MedianHalfWidth, double Coverage);

/// <summary>A figure and its true value, which is null for a unit that is not scored.</summary>
/// <param name="Figure">In the record.</param>
/// <param name="Of">The truth.</param>
/// <param name="Note">Which units are scored, where not all are.</param>
/// <param name="IsThrottle">Its errors are shares of the throttle's range, not of its own value.</param>
internal sealed record Truth(Figure Figure, Func<AccuracyTrial, double?> Of, string Note = "", bool IsThrottle = false)
{
    public string Name => Figure.Key + Note;
}

/// <summary>Scores the calibrations of seeded virtual units against truths that the fits never saw.</summary>
internal static class AccuracyStudy
{
    private const double InchM = 0.0254;

    public static IReadOnlyList<Truth> OfCells { get; } =
    [
        new(Figure.HoverThrustCoefficient, trial => AtHover(trial.Unit, trial.Unit.ThrustAt)),
        new(Figure.HoverDragCoefficient, trial => AtHover(trial.Unit, trial.Unit.DragAt)),
        new(Figure.HoverDragCoefficient, trial => trial.Unit.Cells.CrosstalkM == 0 ? AtHover(trial.Unit, trial.Unit.DragAt) : null, ", no crosstalk"),
        new(Figure.Inertia, trial => trial.Unit.InertiaKgM2),
    ];

    public static IReadOnlyList<Truth> OfSupply { get; } =
    [
        new(Figure.InertiaOverEfficiency, trial => trial.TrueInertiaOverEfficiency),

        // No load is the rig armed and at rest, where the ESC still draws a little.
        new(Figure.SupplyVoltage, trial => trial.Unit.BatteryV - (trial.Unit.BatteryOhms * trial.Unit.IdlePowerW / trial.Unit.BatteryV)),
        new(Figure.SupplyResistance, trial => trial.Unit.BatteryOhms),
    ];

    public static IReadOnlyList<Truth> OfEsc { get; } =
    [
        new(Figure.EscStartThrottle, trial => trial.StartThrottle, IsThrottle: true),
        new(Figure.EscSaturationThrottle, trial => trial.HasDerated ? null : trial.SaturationThrottle, ", not derated", IsThrottle: true),
        new(Figure.SpeedFloor, trial => Floor(trial.Unit), ", where there is one"),
    ];

    /// <summary>For tidy units. Those with habits have no single kf, and their servos no single lag.</summary>
    public static IReadOnlyList<Truth> OfTidyUnits { get; } =
    [
        new(Figure.ThrustCoefficient, trial => trial.Unit.ThrustCoefficient),
        new(Figure.DragCoefficient, trial => trial.Unit.DragCoefficient),

        // The virtual servo moves in steps of 1 ms, which makes its lag half a step shorter than the inverse of its gain.
        new(Figure.ServoTimeConstant, trial => -VirtualUnit.StepS / Math.Log(1 - (trial.Unit.ServoGainPerS * VirtualUnit.StepS))),
        new(Figure.ServoRateLimit, trial => trial.Unit.ServoRateRadPerS),
        new(Figure.ServoAccelerationLimit, trial => trial.Unit.ServoAccelerationRadPerS2),
        new(Figure.ServoBacklash, trial => trial.Unit.ServoBacklashRad),
    ];

    /// <summary>Diameters fill 3 to 22 inches evenly, for any run of seeds.</summary>
    public static UnitTruth Unit(int seed) => UnitTruth.ForPropeller((3 + (19 * (seed * 0.618034 % 1))) * InchM, seed);

    public static Recording Record(UnitTruth unit, int seed)
    {
        using var bench = VirtualBench.For(unit, seed);
        return bench.Run().Log.Recordings()[0];
    }

    public static Score Score(Truth truth, IEnumerable<AccuracyTrial> trials)
    {
        (Estimate? Estimate, double Truth, double Scale)[] fits =
        [
            .. from trial in trials
               let value = truth.Of(trial)
               where value is not null
               select (trial.Record[truth.Figure], value.Value, truth.IsThrottle ? 1 : value.Value),
        ];
        double[] errors = [.. fits.Select(fit => (fit.Estimate?.Value - fit.Truth) / fit.Scale ?? double.PositiveInfinity)];
        return new Score(
            truth.Name,
            fits.Length,
            fits.Count(fit => fit.Estimate is null),
            Sample.Median(errors.Select(Math.Abs)),
            Sample.Median(errors),
            Sample.Median(fits.Select(fit => fit.Estimate?.HalfWidth / fit.Scale ?? double.PositiveInfinity)),
            fits.Select(fit => fit.Estimate?.Holds(fit.Truth) == true ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average());
    }

    /// <summary>
    /// The worst share by which the rotor would miss 70, 100 or 120 % of its hover speed, at the map's throttle for it and with the
    /// supply 15 % below or above that of the run. Speeds that the supply cannot give are passed over.
    /// </summary>
    public static double MapError(AccuracyTrial trial)
    {
        if (trial.Record.ThrottleMap is not { ReferenceVoltageV: { } reference } map)
        {
            return double.PositiveInfinity;
        }

        UnitTruth unit = trial.Unit;
        double MotorVolts(double speed) =>
            (speed / unit.SpeedConstant) + ((unit.DragAt(speed) + unit.FrictionNm(speed)) * unit.SpeedConstant * unit.WindingOhms);
        double Reached(double motorVolts) =>
            motorVolts > MotorVolts(0) ? Brent.FindRoot(speed => MotorVolts(speed) - motorVolts, 0, motorVolts * unit.SpeedConstant) : 0;
        double Miss(double speed, double volts) => (Reached(unit.Esc.Duty(map.Throttle(speed, volts)) * volts) / speed) - 1;
        return (from share in new[] { 0.7, 1, 1.2 }
                from boost in new[] { 0.85, 1.15 }
                let speed = share * unit.HoverSpeedRadPerS
                where MotorVolts(speed) < (trial.HasDerated ? 0.68 : 0.93) * boost * reference
                select Math.Abs(Miss(speed, boost * reference))).Max();
    }

    private static double AtHover(UnitTruth unit, Func<double, double> load) => load(unit.HoverSpeedRadPerS) / Math.Pow(unit.HoverSpeedRadPerS, 2);

    private static double? Floor(UnitTruth unit) =>
        Math.Max(unit.Tachometer.DeafBelowRadPerS, unit.Tachometer.SticksAtRadPerS) is > 0 and var floor ? floor : null;
}
