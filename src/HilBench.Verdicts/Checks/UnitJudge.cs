using System.Globalization;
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
        CheckItem[] items = [.. Gauge.All.Select(Item)];
        Verdict verdict = Stop is null ? items.Max(item => item.Status).ToVerdict() : Verdict.Aborted;
        var unit = new UnitVerdict(name, verdict)
        {
            Stop = Stop,
            BaselineRecordedAt = baseline.RecordedAt,
            Notes = Stop is null ? [.. Notes()] : [],
            Warnings = [.. Warnings()],
        };
        return (unit, items, new Diagnosis(items, summary?.Trip, Pair.DensityRatio is not null).Causes());
    }

    private CheckItem Item(Gauge gauge)
    {
        if (!limits.TryGetValue(gauge.Key, out Limit? limit))
        {
            return CheckItem.Unjudged(name, gauge, Status.Skipped, "Switched off, so a fault there would not be seen.");
        }

        bool ofLink = gauge == Gauge.LinkErrors || gauge == Gauge.LinkDelay;
        CheckItem item = ofLink ? Link(gauge, limit) : Absent(gauge) ?? Pair.Judge(gauge, limit);
        item = ofLink || gauge == Gauge.CellDrift ? item with { Baseline = null } : item;

        // Half a plan gives biased fits. A direction or a link that has already failed is known all the same.
        bool stands = Stop is null || item.Status == Status.Skipped || (item.Status == Status.Fail && (ofLink || gauge.IsDirection));
        return stands ? item : item with { Status = Status.Inconclusive, Note = "The run was stopped before its end." };
    }

    /// <summary>A servo that the arm lacks today, and lacked at the baseline too, is no missing measurement. A missing sensor is one.</summary>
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

    private IEnumerable<string> Notes()
    {
        CultureInfo plain = CultureInfo.InvariantCulture;
        if (Pair.Today.SupplyVoltage is { } now && baseline.SupplyVoltage is { } then)
        {
            yield return string.Create(
                plain, $"The supply was at {now.Value:F1} V, and at {then.Value:F1} V for the baseline. That is allowed for.");
        }

        yield return Pair.DensityRatio is { } ratio
            ? string.Create(plain, $"The air was {100 * ratio:F1} % as dense as for the baseline. That is allowed for.")
            : "Air density is not allowed for: it must be given for both runs. 10 °C warmer air takes 3.4 % off the thrust.";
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

        if (summary?.TimingProblem is { } problem)
        {
            yield return $"The loop kept time badly ({problem}), which may lengthen the dead times. Close other programs.";
        }
    }
}
