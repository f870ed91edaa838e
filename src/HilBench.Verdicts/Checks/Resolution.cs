using HilBench.Identification;
using HilBench.Logs;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// Decides what a rig cannot resolve. Such a measurement would make every check inconclusive, so it is named when the baseline is taken,
/// and then listed as unchecked. That rests on the baseline: a measurement that is poor only today stays inconclusive.
/// </summary>
internal static class Resolution
{
    // With more than this share of the fail limit as its half-width in each run, a sound unit is inconclusive in several checks of a hundred.
    private const double ResolvedShare = 1.0 / 3;

    // A figure that the baseline lacks could have been in it, if today's is known to this share of the fail limit.
    private const double SharpShare = ResolvedShare / 2;

    private const string TooNoisy = "The baseline is too noisy to resolve its limits, so only a gross change would fail.";

    /// <summary>What checks against a record will not check, or not be able to pass. A sentence each.</summary>
    public static IEnumerable<string> Warnings(CalibrationRecord record, IReadOnlyDictionary<string, Limit> limits)
    {
        var pair = new RecordPair(record, record);
        Gauge[] gauges = [.. pair.Gauges.Where(gauge => !Gauge.OfLink.Contains(gauge) && limits.ContainsKey(gauge.Key))];
        bool hasServo = record.NotIdentified.GetValueOrDefault(Figure.ServoGain.Key) != ServoFitter.NoServo;
        gauges = hasServo ? gauges : [.. gauges.Except(Gauge.OfServo)];
        Gauge[] lacking = [.. gauges.Where(gauge => pair[gauge] is { Expected: null } or { Today: null })];

        // The interval of a square law is mostly its misfit, which a check leaves out.
        bool IsCoarse(Gauge gauge) => !(record.Profile is null && (gauge == Gauge.Thrust || gauge == Gauge.Drag))
            && !Resolves(gauge, limits[gauge.Key], pair[gauge].Expected, ResolvedShare);
        Gauge[] coarse = [.. gauges.Except(lacking).Where(IsCoarse)];
        static IEnumerable<string> Say(IEnumerable<Gauge> named, Func<string, string> sentence) =>
            named.Any() ? [sentence(string.Join(", ", named.Select(gauge => gauge.Key)))] : [];
        return
        [
            .. Say(lacking, names => $"As a baseline, it gives a check nothing to compare for: {names}."),
            .. Say(coarse.Where(gauge => !IsEssential(gauge)), names =>
                $"As a baseline, it is too noisy for: {names}. Checks will list them as not checked."),
            .. Say(coarse.Where(IsEssential), names => $"As a baseline, it is noisy in: {names}. Checks never waive that, and may be inconclusive. "
                + "Look for vibration, or calibrate with longer holds."),
        ];
    }

    /// <summary>The item as it was judged, or else skipped because this rig cannot resolve it.</summary>
    /// <param name="gauge">Any but a link's.</param>
    /// <param name="item">From <see cref="RecordPair.Judge"/>.</param>
    /// <param name="pair">That it came from.</param>
    /// <param name="fit">Today's.</param>
    public static CheckItem Apply(Gauge gauge, CheckItem item, RecordPair pair, FitResult fit)
    {
        if (item.Limit is not { } limit)
        {
            return item;
        }

        Paired paired = pair[gauge];
        if (gauge == Gauge.CellDrift && paired.Today is null && pair.Today.ThrustCell is not null && MayHaveCoastedThroughTare(fit))
        {
            return Skipped(item, "The speed sensor lost the rotor as it coasted, so it may still have turned in the last tare. Lengthen that tare.");
        }

        bool baselineLacks = gauge == Gauge.CellDrift ? pair.Baseline.ThrustCell?.Drift is null : paired.Expected is null;
        if (baselineLacks && paired.Today is null && SensorOf(gauge) is { } sensor)
        {
            // A sensor that is there and gives nothing is a fault, unless the unit shows too little of that one figure.
            bool sensorWorks = gauge == Gauge.CellDrift
                ? pair.Today.ThrustCell is not null
                : Gauge.OfServo.Contains(gauge) && pair.Today.ServoFit is not null;
            return !WasRecorded(fit, sensor) ? Skipped(item, "The rig has no sensor for that.")
                : sensorWorks ? Skipped(item, item.Note)
                : item;
        }

        if (IsEssential(gauge) || gauge.IsDirection || gauge == Gauge.CellDrift)
        {
            return item;
        }

        if (baselineLacks)
        {
            // Earlier releases could not fit a step through a ramp, so what their baselines lack of the steps says nothing of the plan.
            bool wasBeyondItsFit = pair.Baseline.Profile is null && SensorOf(gauge) is null;
            return Resolves(gauge, limit, paired.Today, SharpShare) && !wasBeyondItsFit ? item : Skipped(item, item.Note);
        }

        bool isGross = (item.Severity * limit.Fail) - item.ChangeUncertainty > limit.Fail;
        return isGross || Resolves(gauge, limit, paired.Expected, ResolvedShare) ? item : Skipped(item, TooNoisy);
    }

    /// <summary>The plan ended with a tare, and the fit could not be sure of a rest in it.</summary>
    private static bool MayHaveCoastedThroughTare(FitResult fit) => fit.Rotor.Runs is [{ Points: [.., { IsRest: false } last] } run]
        && run.Recording.Phases.Any(span => span.Phase == Phase.Tare && span.StartS > last.TimeS);

    private static bool WasRecorded(FitResult fit, Signal signal) =>
        fit.Recordings.Any(each => each[signal] is not null && !(signal == Signal.Tilt && each.TiltIsEstimated));

    /// <summary>A unit is never cleared without these, where there is a sensor for them.</summary>
    private static bool IsEssential(Gauge gauge) => gauge == Gauge.Thrust || gauge == Gauge.HoverPower;

    /// <summary>Null for what comes from the speed, which every rig measures.</summary>
    private static Signal? SensorOf(Gauge gauge) =>
        gauge == Gauge.Thrust || gauge.IsDirection || gauge == Gauge.CellDrift ? Signal.Thrust
        : gauge == Gauge.Drag ? Signal.Torque
        : gauge == Gauge.HoverPower ? Signal.Current
        : Gauge.OfServo.Contains(gauge) ? Signal.Tilt
        : null;

    private static bool Resolves(Gauge gauge, Limit limit, Estimate? estimate, double share) =>
        (gauge.Absolute is null ? estimate?.RelativeHalfWidth : estimate?.HalfWidth) <= share * limit.Fail;

    private static CheckItem Skipped(CheckItem item, string? note) => item with { Status = Status.Skipped, Note = note };
}
