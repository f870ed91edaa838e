using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;

namespace HilBench.Verdicts.Flights;

/// <summary>An airframe whose units are as their calibrations found them.</summary>
/// <param name="Airframe">What the allocator is set up from.</param>
/// <param name="Warnings">Which figures no calibration gave, and where curves are extrapolated.</param>
internal sealed record CalibratedAirframe(Airframe Airframe, IReadOnlyList<string> Warnings)
{
    /// <param name="airframe">Its own values stand in for what a record lacks.</param>
    /// <param name="records">One for each of its arms.</param>
    /// <exception cref="InputException">The units cannot carry the airframe.</exception>
    public static CalibratedAirframe From(Airframe airframe, IReadOnlyList<CalibrationRecord> records)
    {
        double hover = HoverSpeed(airframe, records);
        var warnings = new List<string>();
        Dictionary<CalibrationRecord,
            FittedCurves> curves = records.Distinct().ToDictionary(record => record, record => record.LimitCurvesFor(hover));
        Airframe calibrated = WithModels(
            airframe, arm => Model(records[arm], curves[records[arm]], airframe.Arms[arm], hover, 1 / airframe.LoopRateHz, warnings));
        calibrated = Enumerable.Range(0, records.Count).Aggregate(calibrated, (frame, arm) => WithFeedback(frame, arm, records[arm].Feedback));
        calibrated = calibrated.WithResizedBattery();
        calibrated.RequireLift($"{airframe.Name}, with the calibrated units");
        return new CalibratedAirframe(calibrated, [.. warnings.Distinct()]);
    }

    /// <summary>For a flight without a rig.</summary>
    /// <param name="airframe">As its file describes it.</param>
    /// <param name="records">None for the file's own units, one for all its arms, or one for each.</param>
    public static CalibratedAirframe Simulated(Airframe airframe, IReadOnlyList<CalibrationRecord> records)
    {
        int arms = airframe.Arms.Count;
        if (records.Count > 1 && records.Count != arms)
        {
            throw new InputException(
                "--calibration", $"was given {records.Count} times for {arms} arms. Give it once for all, or once for each in order.");
        }

        CalibratedAirframe flown =
            records.Count == 0 ? new(airframe, []) : From(airframe, [.. airframe.Arms.Select((_, arm) => records[arm % records.Count])]);
        IEnumerable<string> origins = records.Where(record => record.IsVirtual == true)
            .Select(record => $"The calibration of {record.UnitName} is from a virtual rig.");
        flown.Airframe.RequireLift();

        // Another stand's cell may count either way. On our rigs a push counts positive.
        IEnumerable<string> signs = records.Where(record => record is { IsVirtual: not null, ThrustCell.Sign: < 0 })
            .Select(record => $"The thrust of {record.UnitName} read negative when it was calibrated: the rotor is reversed, "
                + "or the cell counts backward. It was flown as if it pushed the right way.");
        return flown with { Warnings = [.. flown.Warnings.Union(origins).Union(signs)] };
    }

    /// <summary>The unit's own lag, between that of speeding up and that of slowing down. Null where neither was measured.</summary>
    public static double? LagS(CalibrationRecord record) => new[] { record.TimeConstantUp?.Value, record.TimeConstantDown?.Value }.Average();

    /// <summary>The speed governor's lag: as short as the loop's delay allows without ringing, and at least a quarter of the unit's own.</summary>
    public static double GovernedLagS(double lagS, double deadTimeS, double periodS) => Math.Clamp(2.2 * (deadTimeS + periodS), lagS / 4, lagS);

    /// <summary>Thrust's coefficient depends on the speed, and the hover speed on that coefficient. Each round gains about a digit.</summary>
    private static double HoverSpeed(Airframe airframe, IReadOnlyList<CalibrationRecord> records)
    {
        const int Rounds = 12;
        double hover = airframe.HoverSpeedRadPerS;
        for (int round = 0; round < Rounds; round++)
        {
            hover = WithModels(airframe, arm => records[arm].ThrustCoefficientAt(hover) is { } measured
                ? airframe.Arms[arm].Unit with { ThrustCoefficient = measured.Value }
                : airframe.Arms[arm].Unit).HoverSpeedRadPerS;
        }

        return hover;
    }

    private static Airframe WithFeedback(Airframe airframe, int arm, FeedbackFit? measured)
    {
        // The measured noise holds the reading's steps too, and the measured dead time its delay.
        static FeedbackErrors With(FeedbackErrors assumed, FeedbackQuality? quality) =>
            quality is null ? assumed : new FeedbackErrors(Noise: quality.Noise, RateHz: quality.RateHz);
        return measured is null ? airframe : airframe.WithHabits(arm, habits => habits with
        {
            SpeedFeedback = With(habits.SpeedFeedback, measured.Speed),
            TiltFeedback = With(habits.TiltFeedback, measured.Tilt),
        });
    }

    private static Airframe WithModels(Airframe airframe, Func<int, UnitModel> model) =>
        airframe with { Arms = [.. airframe.Arms.Select((arm, index) => arm with { Unit = model(index) })] };

    private static UnitModel Model(
        CalibrationRecord record, FittedCurves curves, Arm arm, double hover, double periodS, List<string> warnings)
    {
        UnitModel assumed = arm.Unit;
        double top = record.SpeedRange?.MaxRadS ?? assumed.MaxSpeedRadPerS;
        if (hover >= 0.97 * top)
        {
            throw new InputException(
                $"the calibration of {record.UnitName}",
                $"reaches {Rpm.From(top):F0} rpm, and this airframe needs {Rpm.From(hover):F0} rpm to hover: it is too heavy. "
                    + "Lower the airframe's mass, or calibrate at higher speeds.");
        }

        var lacking = new List<string>();
        T Or<T>(T? measured, T otherwise, string name)
            where T : struct
        {
            lacking.AddRange(measured is null ? [name] : []);
            return measured ?? otherwise;
        }

        // Without a torque cell only J/η and d/η are known. With the assumed η they still give the measured power and accelerations.
        double efficiency = Math.Min(1, Or(record.Efficiency?.Value, assumed.Efficiency, "efficiency"));
        double deadTimeS = Math.Min(1, Or(record.DeadTime?.Value, assumed.RotorDeadTimeS, "dead time"));
        UnitModel model = assumed with
        {
            ThrustCoefficient = Or(record.ThrustCoefficientAt(hover)?.Value, assumed.ThrustCoefficient, "thrust coefficient"),
            DragCoefficient =
                Or(record.DragCoefficientAt(hover)?.Value ?? (record.DragOverEfficiency?.Value * efficiency), assumed.DragCoefficient, "drag"),
            InertiaKgM2 = Or(record.Inertia?.Value ?? (record.InertiaOverEfficiency?.Value * efficiency), assumed.InertiaKgM2, "inertia"),
            Efficiency = efficiency,
            VoltageV = Or(record.Conditions.MinVoltageV ?? record.SupplyVoltage?.Value, assumed.VoltageV, "voltage"),
            MaxCurrentA = Or(record.MaxCurrent?.Value, assumed.MaxCurrentA, "current limit"),
            MinCurrentA = Math.Min(0, Or(record.MinCurrent?.Value, assumed.MinCurrentA, "braking current")),
            MaxAccelerationRadPerS2 = Or(record.PowerEnvelope?.MaxAcceleration, assumed.MaxAccelerationRadPerS2, "acceleration"),
            MinAccelerationRadPerS2 = record.PowerEnvelope?.MinAcceleration ?? assumed.MinAccelerationRadPerS2,
            MaxSpeedRadPerS = top,
            RotorGainPerS =
                Or(LagS(record) is { } lag ? 1 / GovernedLagS(lag, deadTimeS, periodS) : null, assumed.RotorGainPerS, "lag"),
            RotorDeadTimeS = deadTimeS,
            ServoGainPerS = arm.IsFixed ? assumed.ServoGainPerS : Or(record.ServoGain?.Value, assumed.ServoGainPerS, "servo gain"),
            ServoRateLimitRadPerS = arm.IsFixed
                ? assumed.ServoRateLimitRadPerS
                : Or(record.ServoRateLimit?.Value, assumed.ServoRateLimitRadPerS, "servo rate limit"),
            ServoDeadTimeS = Math.Min(1, record.ServoDeadTime?.Value ?? assumed.ServoDeadTimeS),
            Curves = curves.Curves ?? assumed.Curves,
        };
        lacking.AddRange(curves.Curves is null ? ["limit curves"] : []);
        warnings.AddRange(curves is { Curves: not null, Warning: { } warning } ? [$"{record.UnitName}: {warning}"] : []);
        warnings.AddRange(lacking.Count > 0 ? [$"{record.UnitName}: the calibration gives no {string.Join(", ", lacking)}. "
            + "The airframe file's values were used."] : []);
        try
        {
            model.Validate();
            return model;
        }
        catch (ArgumentException error)
        {
            throw new InputException($"the calibration of {record.UnitName}", $"describes no possible unit. {error.Message} Calibrate again.", error);
        }
    }
}
