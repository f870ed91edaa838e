using HilBench.Allocation;
using HilBench.Files;
using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Every fit of the propeller, motor and ESC, in the order in which they need each other.</summary>
internal sealed class RotorFit
{
    // A curve is read up to this share of a speed beyond its ends.
    private const double CurveReach = 0.05;

    private readonly Findings findings;
    private readonly Gaps gaps;

    public RotorFit(IReadOnlyList<Recording> recordings, FitOptions options, Findings findings)
    {
        this.findings = findings;
        Runs = [.. recordings.Select(Run.Of).OfType<Run>()];
        Changes = Runs.Select(run => (run, Change: MapChange.In(run))).Where(each => each.Change is not null)
            .ToDictionary(each => each.run, each => each.Change!);
        DrivePoints = [.. Runs.SelectMany(run => Changes.GetValueOrDefault(run)?.Kept ?? run.Points)];
        double[] speeds = [.. DrivePoints.Where(point => !point.IsRest).Select(point => point.Speed)];
        SpeedRange = speeds.Length > 0 ? new SpeedRange(speeds.Min(), speeds.Max()) : null;
        HoverSpeed = options.EquilibriumSpeedRadPerS ?? (SpeedRange is null ? null : double.Lerp(speeds.Min(), speeds.Max(), 2.0 / 3));

        // The propeller and the inertia are the same in every state of the ESC.
        SpeedStep[] allSteps = [.. Runs.SelectMany(SpeedStep.In)];
        bool IsKept(SpeedStep step) => Changes.GetValueOrDefault(step.Run)?.Keeps(step, SpeedRange!.MaxRadS) != false;
        Steps = [.. allSteps.Where(IsKept)];
        SpeedStep[] moves = [.. Steps, .. Runs.SelectMany(SpeedStep.UnsettledIn).Where(IsKept)];
        gaps = new Gaps(Runs, Steps);

        FitLoads(allSteps, options);
        FitPower();
        FitLags(ThrottleFit.Of(DrivePoints, Runs, droop: null)?.Map);
        FitEnvelopes(moves);
        Braking = new SupplyFigures(this, findings, gaps).Fit(moves);
        FitEsc();
    }

    public IReadOnlyList<Run> Runs { get; }

    /// <summary>For each run whose throttle map changed.</summary>
    public IReadOnlyDictionary<Run, MapChange> Changes { get; }

    /// <summary>The steady points, without those of a state that the ESC did not keep up.</summary>
    public IReadOnlyList<SteadyPoint> DrivePoints { get; }

    /// <summary>Likewise.</summary>
    public IReadOnlyList<SpeedStep> Steps { get; }

    public SpeedRange? SpeedRange { get; }

    /// <summary>The equilibrium speed.</summary>
    public double? HoverSpeed { get; }

    public ThrottleMap? ThrottleMap { get; private set; }

    /// <summary>Null where the lags do not give it.</summary>
    public MotorDroop? Droop { get; private set; }

    public SquareLaw? Thrust { get; private set; }

    public SquareLaw? Torque { get; private set; }

    public InertiaFit? Inertia { get; private set; }

    public InertiaFit? InertiaOverEfficiency { get; private set; }

    /// <summary>How late the current reads, against the speed. Zero where no step shows it.</summary>
    public double CurrentLagS { get; private set; }

    public PowerModels? Power { get; private set; }

    public Braking? Braking { get; }

    public IReadOnlyList<StepResponse> Responses { get; private set; } = [];

    public IReadOnlyList<AccelerationPoint> Accelerations { get; private set; } = [];

    public MeasuredEnvelope? MeasuredEnvelope { get; private set; }

    public PowerEnvelope? PowerEnvelope { get; private set; }

    public LimitCurves? LimitCurves { get; private set; }

    /// <summary>Jω over the torque that resists the rotor: how long it would take to stop at the pace at which it starts to coast.</summary>
    public double? CoastS(double speed) => Inertia is not null
        ? Inertia.Estimate.Value * speed / Torque!.Load(speed)
        : InertiaOverEfficiency?.Estimate.Value * speed * speed / Power?.Fit.LossModel.PowerW(speed);

    // An inertia known to no better than half its size would mislead more than help.
    private static InertiaFit? IfClear(InertiaFit? fit) => fit?.Estimate is { Value: > 0, RelativeHalfWidth: < 0.5 } ? fit : null;

    private void FitLoads(IReadOnlyList<SpeedStep> steps, FitOptions options)
    {
        string noThrust = gaps.Thrust
            ?? "Thrust does not clearly grow with speed. Check the cell, and run a staircase of five or more throttles.";
        string noTorque = gaps.Torque
            ?? "Torque does not clearly grow with speed. Check the cell, and run a staircase of five or more throttles.";
        Thrust = findings.Vetted(SquareLaw.Fit(Runs, Signal.Thrust), law => RowCheck.Of(law, Signal.Thrust), ref noThrust);
        Torque = SquareLaw.Fit(Runs, Signal.Torque);
        Inertia = Torque is null ? null : IfClear(TorqueImpulse.Inertia(steps, Torque, Thrust));
        Torque = Inertia is null ? Torque : SquareLaw.Fit(Runs, Signal.Torque, Inertia.Estimate.Value) ?? Torque;
        Torque = findings.Vetted(Torque, law => RowCheck.Of(law, Signal.Torque), ref noTorque);
        Inertia = Torque is null ? null : Inertia;

        findings.Set(Figure.ThrustCoefficient, Thrust?.Coefficient, noThrust);
        findings.Set(Figure.DragCoefficient, Torque?.Coefficient, noTorque);
        SetAtHover(Figure.HoverThrustCoefficient, Thrust, noThrust);
        SetAtHover(Figure.HoverDragCoefficient, Torque, noTorque);
        findings.Set(Figure.Inertia, Inertia?.Estimate, Torque is null
            ? noTorque + (gaps.Steady is null ? " Without torque, only J/η and d/η can be known." : "")
            : gaps.Steps ?? "The torque's impulse over the steps is lost in its scatter. "
                + "Run several large steps, with torque logged at 80 Hz or more.");

        // T = CT ρn²D⁴ and P = CP ρn³D⁵, with n in revolutions a second.
        double? scale = 4 * Math.PI * Math.PI / (options.AirDensityKgM3 * Math.Pow(options.DiameterM ?? double.NaN, 4));
        const string NoAir = "It needs the propeller's diameter and the air density. Give both in the rig file, or as options of fit.";
        findings.Set(Figure.Ct, Thrust?.Coefficient.Times(scale ?? double.NaN), Thrust is null ? noThrust : NoAir);
        findings.Set(Figure.Cp, Torque?.Coefficient.Times(2 * Math.PI * scale / options.DiameterM ?? double.NaN),
            Torque is null ? noTorque : NoAir);
    }

    private void SetAtHover(Figure figure, SquareLaw? law, string noLaw)
    {
        if (law?.Varying?.Curve is not { SpeedsRadS: [var slowest, .., var fastest] } curve || HoverSpeed is not { } hover)
        {
            findings.Set(figure, null,
                law is null ? noLaw : "A curve needs four or more distinct speeds. Run a staircase of five or more throttles.");
            return;
        }

        bool isCovered = hover > (1 - CurveReach) * slowest && hover < (1 + CurveReach) * fastest;
        findings.SetPositive(figure, isCovered ? curve.At(hover) : null, isCovered
            ? noLaw
            : $"The hover speed of {Rpm.From(hover):F0} RPM is outside the fitted {Rpm.From(slowest):F0} to {Rpm.From(fastest):F0} RPM. "
                + "Calibrate over a range that holds it.");
    }

    private void FitPower()
    {
        string noPower = gaps.Power
            ?? "Too few steady points draw a clear power. Check the current sensor, and run a staircase of five or more throttles.";
        Power = findings.Part(RecordJson.PowerFitKey, PowerModels.Of(Runs, Torque), noPower);
        findings.SetPositive(Figure.DragOverEfficiency, CoarseReadings.WithScaleDoubt(Power?.DragOverEfficiency, Runs), noPower);
        Estimate? cubic = findings[Figure.DragOverEfficiency];
        findings.SetPositive(
            Figure.Efficiency, cubic is null ? null : Torque?.Coefficient.Over(cubic),
            findings.Reasons.GetValueOrDefault(Figure.DragCoefficient.Key, noPower));

        InertiaFit? energy = SupplyEnergy.InertiaOverEfficiency(Steps, Power?.Fit.LossModel);
        (InertiaOverEfficiency, CurrentLagS) = (IfClear(energy), energy?.SensorLagS ?? 0);
        findings.Set(Figure.InertiaOverEfficiency, CoarseReadings.WithScaleDoubt(InertiaOverEfficiency?.Estimate, Runs), gaps.Power ?? gaps.Steps
            ?? "The extra energy of the steps up is lost in its scatter. Run several steps up, with current logged at 100 Hz or more.");
    }

    private void FitLags(ThrottleMap? map)
    {
        Responses = [.. Steps.Select(step => StepResponse.Fit(step, map)).OfType<StepResponse>()];
        string Lacking(bool up) => gaps.Steps ?? (Steps.Any(step => step.IsUp == up && step.IsTurning)
            ? "The steps are over too quickly for the sampling, or too unlike one another. "
                + "Run several small steps, with speed logged at 200 Hz."
            : $"The log holds no step {(up ? "up" : "down")} between two steady speeds of a turning rotor. A start from rest or a coast to a stop "
                + "is no lag. Step the throttle both ways.");
        findings.Offer(Figure.StartDelay, StepResponse.MeanStartDelay(Responses));
        findings.SetPositive(Figure.TimeConstantUp, StepResponse.MeanLag(Responses, up: true), Lacking(up: true));
        findings.SetPositive(Figure.TimeConstantDown, StepResponse.MeanLag(Responses, up: false), Lacking(up: false));
        findings.Set(Figure.DeadTime, StepResponse.MeanDeadTime(Responses), gaps.Steps ?? gaps.Throttle
            ?? (Responses.Any(response => response.Step.IsTurning) ? "The throttle was never stepped and then held. Run throttle steps."
                : Lacking(up: true)));
    }

    private void FitEsc()
    {
        double supplyOhms = findings[Figure.SupplyResistance]?.Value ?? 0;
        Droop = SpeedRange is null ? null : MotorDroop.FromLags(StepResponse.Typical(Responses, up: true), CoastS, supplyOhms, SpeedRange.MaxRadS);
        ThrottleFit? fit = ThrottleFit.Of(DrivePoints, Runs, Droop);
        string noMap = gaps.Throttle ?? "The speed did not rise over two or more throttles. Run a throttle staircase.";
        fit = findings.Vetted(fit, fitted => RowCheck.Of(fitted.Map, DrivePoints), ref noMap);
        ThrottleMap = findings.Part(RecordJson.ThrottleMapKey, fit?.Map, noMap);
        findings.Set(Figure.EscStartThrottle, fit?.Start, noMap);
        findings.SetPositive(Figure.EscSaturationThrottle, fit?.Saturation,
            fit is null ? noMap : "The speed still rose at the highest throttle. Run a staircase up to full throttle.");
        findings.Set(Figure.SpeedFloor, Runs.Select(SpeedFloor.Of).OfType<Estimate>().MaxBy(floor => floor.Value), gaps.Steady
            ?? "The speed was not followed through a stop. Log the rotor as it coasts to rest, with a sensor that needs no drive.");
    }

    private void FitEnvelopes(IReadOnlyList<SpeedStep> moves)
    {
        bool atShaft = Inertia is not null;
        double? inertia = findings[atShaft ? Figure.Inertia : Figure.InertiaOverEfficiency]?.Value;
        double? drag = findings[atShaft ? Figure.DragCoefficient : Figure.DragOverEfficiency]?.Value;
        if (SpeedRange is not null)
        {
            Accelerations = EnvelopeFitter.Accelerations(moves, SpeedRange);
            MeasuredEnvelope = EnvelopeFitter.Measured(Accelerations, SpeedRange, drag / inertia);
        }

        string noSteps = gaps.Steps ?? "The log lacks steps up or steps down. Run full-range throttle steps both ways.";
        if (findings.Part(RecordJson.MeasuredEnvelopeKey, MeasuredEnvelope, noSteps) is not { } measured)
        {
            findings.Reasons[RecordJson.PowerEnvelopeKey] = findings.Reasons[RecordJson.LimitCurvesKey] = noSteps;
            return;
        }

        PowerEnvelope = findings.Part(
            RecordJson.PowerEnvelopeKey,
            inertia is { } j && drag is { } d ? EnvelopeFitter.Physical(measured, atShaft, j, d) : null,
            "It needs J and d, or J/η and d/η. Run large throttle steps with torque, or voltage and current, logged at 80 Hz or more.");
        FittedCurves fitted = CurveFitter.Fit(measured, PowerEnvelope?.ToEnvelope(), HoverSpeed!.Value);
        LimitCurves = findings.Part(RecordJson.LimitCurvesKey, fitted.Curves, fitted.Warning ?? "");
        findings.Warn(fitted.Warning);
        if (LimitCurves is not null && !moves.Any(step => step.IsUp && step.Change >= SpeedStep.SmallShare * SpeedRange!.MaxRadS))
        {
            findings.Warn("The log has only small steps up, so the limit curves understate the unit. Run full-range throttle steps.");
        }
    }
}
