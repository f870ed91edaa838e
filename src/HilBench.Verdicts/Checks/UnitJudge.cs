using System.Globalization;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Verdicts.Runs;

namespace HilBench.Verdicts.Checks;

/// <summary>Judges one run of a check's plan against the unit's baseline.</summary>
/// <param name="fit">Today's; null where the run stopped before anything was recorded.</param>
/// <param name="summary">How it ended; null for a log that was cut short.</param>
/// <param name="baseline">Of the same unit.</param>
/// <param name="limits">By gauge; one that has none is switched off.</param>
/// <param name="hoverRadPerS">The rig file's hover speed, if it gives one.</param>
internal sealed class UnitJudge(
    FitResult? fit, RunSummary? summary, CalibrationRecord baseline, IReadOnlyDictionary<string, Limit> limits, double? hoverRadPerS)
{
    private const double SameServoTravel = 0.05;

    private readonly string name = baseline.UnitName;

    public RecordPair Pair { get; } = new(fit?.Record ?? new CalibrationRecord { UnitName = baseline.UnitName }, baseline, hoverRadPerS);

    private string? Stop => summary switch
    {
        null => "The run log was cut short: the program or its computer stopped.",
        { StopConfirmed: false } => $"{summary.Trip?.Message} Danger, {RunSummary.StopUnconfirmed}".TrimStart(),
        _ => summary.Trip?.Message,
    };

    public (UnitVerdict Unit, IReadOnlyList<CheckItem> Items, IReadOnlyList<Cause> Causes) Judge()
    {
        CheckItem[] plain = [.. Pair.Gauges.Select(Item)];
        UnknownAir? unknownAir = Pair.DensityRatio is null && Stop is null ? new UnknownAir(Pair, plain) : null;
        CheckItem[] items = [.. (unknownAir?.Judge() ?? plain).Select(item => BlindSpots.Allow(item, Pair))];
        Verdict verdict = Stop is null ? items.Max(item => item.Status).ToVerdict() : Verdict.Aborted;
        var unit = new UnitVerdict(name, verdict)
        {
            Stop = Stop,
            BaselineRecordedAt = baseline.RecordedAt,
            AirAllowedFor = Stop is null ? unknownAir is null : null,
            Notes = Stop is null ? [.. Notes(unknownAir)] : [],
            Warnings = [.. Warnings()],
        };
        LoadChanges changes = LoadChanges.Of(plain, Pair.DensityRatio is not null) with
        {
            PowerPerDrag = Pair.AirExponent,
            Friction = Pair.Friction?.Value,
        };
        return (unit, items, new Diagnosis(items, changes, summary?.Trip).Causes());
    }

    private CheckItem Item(Gauge gauge)
    {
        if (!limits.TryGetValue(gauge.Key, out Limit? limit))
        {
            return CheckItem.Unjudged(name, gauge, Status.Skipped, "Switched off, so a fault there would not be seen.");
        }

        bool ofLink = Gauge.OfLink.Contains(gauge);
        CheckItem item = ofLink ? Link(gauge, limit) : Absent(gauge) ?? Measured(gauge, limit);
        item = ofLink || gauge == Gauge.CellDrift ? item with { Baseline = null } : item;

        // Half a plan gives biased fits. A direction or a link that has already failed is known all the same.
        bool stands = Stop is null || item.Status == Status.Skipped || (item.Status == Status.Fail && (ofLink || gauge.IsDirection));
        return stands ? item : item with { Status = Status.Inconclusive, Note = "The run was stopped before its end." };
    }

    // A run that was stopped says nothing of what the rig can resolve.
    private CheckItem Measured(Gauge gauge, Limit limit) =>
        Stop is null && fit is not null ? Resolution.Apply(gauge, Pair.Judge(gauge, limit), Pair, fit) : Pair.Judge(gauge, limit);

    /// <summary>A servo that the arm lacks today, and lacked at the baseline too, is no missing measurement.</summary>
    private CheckItem? Absent(Gauge gauge) =>
        Gauge.OfServo.Contains(gauge) && baseline.ServoFit is null && fit?.Recordings.All(each => each[Signal.TiltCommand] is null) == true
            ? CheckItem.Unjudged(name, gauge, Status.Skipped, "The arm has no servo.")
            : null;

    private CheckItem Link(Gauge gauge, Limit limit)
    {
        static double? Errors(LinkSummary link) => link.GoodFrames + link.DamagedFrames + link.LostFrames is > 0 and long all
            ? 1 - ((double)link.GoodFrames / all)
            : null;
        return summary?.Links.Max(link => gauge == Gauge.LinkErrors ? Errors(link) : link.RoundTripMedianS) is { } worst
            ? CheckItem.Judge(name, gauge, limit, Estimate.Around(worst, 0), Estimate.Around(0, 0))
            : CheckItem.Unjudged(
                name, gauge, summary is null ? Status.Inconclusive : Status.Skipped, "No device of this rig has a link that shows it.");
    }

    private IEnumerable<string> Notes(UnknownAir? unknownAir)
    {
        CultureInfo plain = CultureInfo.InvariantCulture;
        if (Pair.Today.SupplyVoltage is { } now && baseline.SupplyVoltage is { } then)
        {
            yield return string.Create(
                plain, $"The supply was at {now.Value:F1} V, and at {then.Value:F1} V for the baseline. That is allowed for.");
        }

        yield return unknownAir?.Note
            ?? string.Create(plain, $"The air was {100 * Pair.DensityRatio:F1} % as dense as for the baseline. That is allowed for.");

        if (hoverRadPerS is { } hover && hover != Pair.HoverRadPerS)
        {
            yield return string.Create(plain, $"The baseline does not span hover, so the power was judged at {Rpm.From(Pair.HoverRadPerS):F0} rpm.");
        }

        if (baseline.Profile is null)
        {
            yield return "The baseline holds fitted figures only. A new one would be compared point by point, which resolves more.";
        }
    }

    private IEnumerable<string> Warnings()
    {
        if (baseline.IsVirtual is null)
        {
            yield return "Another stand recorded the baseline, so a change may lie in the sensors' scales or mounting.";
        }
        else if (baseline.IsVirtual == false && Pair.Today.IsVirtual == true)
        {
            yield return "A virtual rig was checked against a real baseline. This says nothing of the real unit.";
        }

        if (Pair.Today.ServoFit?.TravelRatio / baseline.ServoFit?.TravelRatio is { } travel && Math.Abs(travel - 1) > SameServoTravel)
        {
            yield return FormattableString.Invariant($"The servo travels {travel:F2} times as far as in the baseline. ")
                + "Check its horn and its angle sensor. After a change of servo_angle, take a new baseline.";
        }

        if (fit?.Recordings.Max(recording => recording.AirDoubt) is { } airDoubt)
        {
            yield return airDoubt;
        }

        if (summary?.TimingProblem is { } problem)
        {
            yield return $"The loop kept time badly ({problem}), which may lengthen the dead times. Close other programs.";
        }
    }
}
