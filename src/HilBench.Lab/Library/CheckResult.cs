using HilBench.Reports.Checks;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab;

/// <summary>The answer of a pre-flight check. Only <see cref="Pass"/> clears a unit to fly.</summary>
public enum CheckVerdict
{
    /// <summary>A measurement is missing, or too noisy to tell.</summary>
    Inconclusive,

    /// <summary>Every measurement is within its fail limit. Some may be marginal.</summary>
    Pass,

    /// <summary>A measurement is beyond its fail limit.</summary>
    Fail,

    /// <summary>The rig was stopped before the end of the plan.</summary>
    Aborted,
}

/// <summary>How one measurement was judged.</summary>
public enum MeasurementStatus
{
    /// <summary>Missing, or too noisy to tell.</summary>
    Inconclusive,

    /// <summary>Within its marginal limit.</summary>
    Pass,

    /// <summary>Between its marginal limit and its fail limit.</summary>
    Marginal,

    /// <summary>Beyond its fail limit.</summary>
    Fail,

    /// <summary>Switched off in the plan, or of a part that the unit does not have.</summary>
    Skipped,
}

/// <summary>What <see cref="LabRig.Check"/> found.</summary>
public sealed class CheckResult
{
    private readonly CheckOutcome outcome;

    internal CheckResult(CheckOutcome outcome, string reportPath)
    {
        (this.outcome, ReportPath, Verdict) = (outcome, reportPath, Enum.Parse<CheckVerdict>(outcome.Verdict.ToString()));
        Measurements = [.. outcome.Measurements.Select(item => new CheckMeasurement(item))];
        LikelyCauses = [.. outcome.LikelyCauses.Select(cause => new LikelyCause(cause))];
    }

    /// <summary>The worst of the units' verdicts.</summary>
    public CheckVerdict Verdict { get; }

    /// <summary>Every measurement of every unit that was run.</summary>
    public IReadOnlyList<CheckMeasurement> Measurements { get; }

    /// <summary>The likeliest first. Empty where nothing changed.</summary>
    public IReadOnlyList<LikelyCause> LikelyCauses { get; }

    /// <summary>The HTML report.</summary>
    public string ReportPath { get; }

    /// <summary>The verdict and what explains it, for a failed assertion's message.</summary>
    public override string ToString() =>
        string.Join(Environment.NewLine, CheckWords.Findings(outcome).Prepend(CheckWords.Headline(outcome)).Select(finding => finding.Text));
}

/// <summary>One measurement of one unit, against its baseline.</summary>
public sealed class CheckMeasurement
{
    private readonly CheckItem item;

    internal CheckMeasurement(CheckItem item) => this.item = item;

    /// <summary>The unit's name in the rig file.</summary>
    public string UnitName => item.UnitName;

    /// <summary>Its key in a plan's <c>[check.limits]</c>, such as <c>thrust</c>.</summary>
    public string Name => item.Name;

    /// <summary>The judgement.</summary>
    public MeasurementStatus Status => Enum.Parse<MeasurementStatus>(item.Status.ToString());

    /// <summary>Today's value in SI units. Null where it was not measured.</summary>
    public double? Value => item.Value;

    /// <summary>What the baseline leads one to expect today, in the same units. Null where it lacks it, or none is needed.</summary>
    public double? Baseline => item.Baseline;

    /// <summary>Its row of the check's table, as one line.</summary>
    public override string ToString() => CheckWords.Line(CheckWords.TableHeader, CheckWords.Row(item));
}

/// <summary>An explanation of what changed.</summary>
public sealed class LikelyCause
{
    private readonly Cause cause;

    internal LikelyCause(Cause cause) => this.cause = cause;

    /// <summary>The unit's name in the rig file.</summary>
    public string UnitName => cause.UnitName;

    /// <summary>Such as <c>worn-bearing</c>. Later releases may add names.</summary>
    public string Name => cause.Name;

    /// <summary>The changes that point to it, in words.</summary>
    public IReadOnlyList<string> Evidence => cause.Evidence;

    /// <summary>What is thought to be wrong, and what to do.</summary>
    public override string ToString() => cause.Summary;
}
