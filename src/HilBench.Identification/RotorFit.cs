using HilBench.Allocation;
using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Every fit of the propeller, motor and ESC, in the order in which they need each other.</summary>
internal sealed class RotorFit
{
    private readonly Findings findings;
    private readonly Gaps gaps;

    public RotorFit(IReadOnlyList<Recording> recordings, FitOptions options, Findings findings)
    {
        this.findings = findings;
        Runs = [.. recordings.Select(Run.Of).OfType<Run>()];
        Steps = [.. Runs.SelectMany(SpeedStep.In)];
        gaps = new Gaps(Runs, Steps);
        double[] speeds = [.. Runs.SelectMany(run => run.Points).Where(point => !point.IsRest).Select(point => point.Speed)];
        SpeedRange = speeds.Length > 0 ? new SpeedRange(speeds.Min(), speeds.Max()) : null;
        ThrottleMap = findings.Part(
            RecordJson.ThrottleMapKey, ThrottleMap.Fit(Runs.SelectMany(run => run.Points)),
            gaps.Throttle ?? "The speed did not rise over two or more throttles. Run a throttle staircase.");

        FitLoads(options);
        FitPower();
        FitSupply();
        FitLags();
        FitEnvelopes(options);
    }

    public IReadOnlyList<Run> Runs { get; }

    public IReadOnlyList<SpeedStep> Steps { get; }

    public SpeedRange? SpeedRange { get; }

    public ThrottleMap? ThrottleMap { get; }

    public SquareLaw? Thrust { get; private set; }

    public SquareLaw? Torque { get; private set; }

    public InertiaFit? Inertia { get; private set; }

    public InertiaFit? InertiaOverEfficiency { get; private set; }

    public PowerModels? Power { get; private set; }

    public Braking? Braking { get; private set; }

    public IReadOnlyList<StepResponse> Responses { get; private set; } = [];

    public IReadOnlyList<AccelerationPoint> Accelerations { get; private set; } = [];

    public MeasuredEnvelope? MeasuredEnvelope { get; private set; }

    public PowerEnvelope? PowerEnvelope { get; private set; }

    public LimitCurves? LimitCurves { get; private set; }

    // An inertia known to no better than half its size would mislead more than help.
    private static InertiaFit? IfClear(InertiaFit? fit) => fit?.Estimate is { Value: > 0, RelativeHalfWidth: < 0.5 } ? fit : null;

    private void FitLoads(FitOptions options)
    {
        Thrust = SquareLaw.Fit(Runs, Signal.Thrust);
        Torque = SquareLaw.Fit(Runs, Signal.Torque);
        Inertia = Torque is null ? null : IfClear(StepIntegrals.Inertia(Steps, Torque, Thrust));
        Torque = Inertia is null ? Torque : SquareLaw.Fit(Runs, Signal.Torque, Inertia.Estimate.Value) ?? Torque;

        string noThrust = gaps.Thrust
            ?? "Thrust does not clearly grow with speed. Check the cell, and run a staircase of five or more throttles.";
        string noTorque = gaps.Torque
            ?? "Torque does not clearly grow with speed. Check the cell, and run a staircase of five or more throttles.";
        findings.Set(Figure.ThrustCoefficient, Thrust?.Coefficient, noThrust);
        findings.Set(Figure.DragCoefficient, Torque?.Coefficient, noTorque);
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

    private void FitPower()
    {
        string noPower = gaps.Power
            ?? "Too few steady points draw a clear power. Check the current sensor, and run a staircase of five or more throttles.";
        Power = findings.Part(RecordJson.PowerFitKey, PowerModels.Of(Runs, Torque), noPower);
        findings.SetPositive(Figure.DragOverEfficiency, Power?.DragOverEfficiency, noPower);
        Estimate? cubic = findings[Figure.DragOverEfficiency];
        findings.SetPositive(
            Figure.Efficiency, cubic is null ? null : Torque?.Coefficient.Over(cubic),
            findings.Reasons.GetValueOrDefault(Figure.DragCoefficient.Key, noPower));

        InertiaOverEfficiency = IfClear(StepIntegrals.InertiaOverEfficiency(Steps));
        findings.Set(Figure.InertiaOverEfficiency, InertiaOverEfficiency?.Estimate, gaps.Power ?? gaps.Steps
            ?? "The extra energy of the steps up is lost in its scatter. Run several steps up, with current logged at 100 Hz or more.");
    }

    private void FitSupply()
    {
        string noSag = gaps.Power ?? "Too few steady points have both voltage and current. Run a staircase of five or more throttles.";
        (Estimate Voltage, Estimate Resistance)? sag = Runs.Select(Supply.Sag).FirstOrDefault(each => each is not null);
        findings.Set(Figure.SupplyVoltage, sag?.Voltage, noSag);
        findings.Set(Figure.SupplyResistance, sag?.Resistance, noSag);

        (Estimate Lowest, Estimate Highest)[] currents =
            [.. Runs.Select(Supply.Currents).Where(each => each is not null).Select(each => each!.Value)];
        Estimate? highest = currents.Select(each => each.Highest).MaxBy(each => each.Value);
        SpeedStep[] falling = [.. Steps.Where(step => !step.IsUp)];
        Estimate? lowest = falling.Length > 0 ? currents.Select(each => each.Lowest).MinBy(each => each.Value) : null;
        findings.Set(Figure.MaxCurrent, highest, gaps.Power ?? noSag);
        findings.Set(Figure.MinCurrent, lowest, gaps.Power ?? gaps.Steps
            ?? "The log holds no step down. Run full-range throttle steps down.");
        if (lowest is null || highest is null)
        {
            return;
        }

        double? Rise(SpeedStep step) => step.Run.Recording[Signal.Voltage] is { } volts
            ? Supply.Extremes(volts.In(step.During)).Highest - step.Run.Points.Max(point => point.Voltage)
            : null;
        double? rise = falling.Select(Rise).Where(each => double.IsFinite(each ?? double.NaN)).Max();

        // A current sensor's zero is often a little negative, so braking must go clearly below what it reads at rest.
        double zero = Runs.SelectMany(run => run.Points).Select(point => point.Current).Where(double.IsFinite).Append(0).Min();
        Braking = new Braking(lowest.Value < zero - Math.Max(0.005 * highest.Value, 3 * lowest.HalfWidth), rise < 0 ? 0 : rise);
    }

    private void FitLags()
    {
        Responses = [.. Steps.Select(StepResponse.Fit).OfType<StepResponse>()];
        string Lacking(bool up) => gaps.Steps ?? (Steps.Any(step => step.IsUp == up)
            ? "The steps are over too quickly for the sampling, or too unlike one another. "
                + "Run several small steps, with speed logged at 200 Hz."
            : $"The log holds no step {(up ? "up" : "down")} between two steady speeds. Step the throttle both ways.");
        findings.SetPositive(Figure.TimeConstantUp, StepResponse.MeanLag(Responses, up: true), Lacking(up: true));
        findings.SetPositive(Figure.TimeConstantDown, StepResponse.MeanLag(Responses, up: false), Lacking(up: false));
        findings.Set(Figure.DeadTime, StepResponse.MeanDeadTime(Responses), gaps.Steps ?? gaps.Throttle
            ?? (Responses.Count > 0 ? "The throttle was never stepped and then held. Run throttle steps." : Lacking(up: true)));
    }

    private void FitEnvelopes(FitOptions options)
    {
        bool atShaft = Inertia is not null;
        double? inertia = findings[atShaft ? Figure.Inertia : Figure.InertiaOverEfficiency]?.Value;
        double? drag = findings[atShaft ? Figure.DragCoefficient : Figure.DragOverEfficiency]?.Value;
        if (SpeedRange is not null)
        {
            Accelerations = EnvelopeFitter.Accelerations(Steps, SpeedRange);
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
        double equilibrium = options.EquilibriumSpeedRadPerS ?? double.Lerp(measured.SpeedsRadS[0], measured.SpeedsRadS[^1], 2.0 / 3);
        FittedCurves fitted = CurveFitter.Fit(measured, PowerEnvelope?.ToEnvelope(), equilibrium);
        LimitCurves = findings.Part(RecordJson.LimitCurvesKey, fitted.Curves, fitted.Warning ?? "");
        findings.Warn(fitted.Warning);
        if (LimitCurves is not null && !Steps.Any(step => step.IsUp && !step.IsSmall))
        {
            findings.Warn("The log has only small steps up, so the limit curves understate the unit. Run full-range throttle steps.");
        }
    }
}
