using System.Text.Json.Serialization;
using HilBench.Files;

namespace HilBench.Verdicts.Checks;

/// <summary>From best to worst. JSON holds these names in lower case, so they never change.</summary>
internal enum Verdict
{
    Pass,
    Inconclusive,
    Fail,
    Aborted,
}

internal static class VerdictWords
{
    public static Verdict ToVerdict(this Status status) =>
        status switch { Status.Fail => Verdict.Fail, Status.Inconclusive or Status.Skipped => Verdict.Inconclusive, _ => Verdict.Pass };

    public static string Word(this Verdict verdict) => verdict.ToString().ToLowerInvariant();

    public static string Word(this Status status) => status.ToString().ToLowerInvariant();
}

/// <summary>How one unit did against its baseline.</summary>
internal sealed record UnitVerdict(string Name, Verdict Verdict)
{
    /// <summary>Why it was aborted.</summary>
    public string? Stop { get; init; }

    /// <summary>From arming to the end of the log.</summary>
    public double RigTimeS { get; init; }

    public DateTimeOffset? BaselineRecordedAt { get; init; }

    /// <summary>Where its run was put. Null for a unit whose turn never came.</summary>
    public string? Folder { get; init; }

    /// <summary>Both runs knew their air's density. Null for a run that was stopped, and in the records of earlier releases.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? AirAllowedFor { get; init; }

    /// <summary>What was allowed for, and what was not.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>How the closing flight in the loop went, or why there was none.</summary>
internal sealed record FlightCheck(Verdict Verdict, string Summary);

/// <summary>
/// A whole check: what <c>check --json</c> prints, what check.json stores, and what every other output is made from.
/// The properties' names, in snake case, are its keys. They may be added to, and never changed.
/// </summary>
internal sealed record CheckOutcome(string Rig, bool Virtual, DateTimeOffset StartedAt, IReadOnlyList<UnitVerdict> Units)
{
    [JsonPropertyOrder(-3)]
    public int FormatVersion { get; init; } = CheckJson.FormatVersion;

    [JsonPropertyOrder(-2)]
    public string ToolVersion { get; init; } = Product.Version;

    [JsonPropertyOrder(-1)]
    public Verdict Verdict => Units.Max(VerdictOf);

    /// <summary>In a run's folder, the unit whose run that is. Null elsewhere.</summary>
    public string? UnitName { get; init; }

    public IReadOnlyList<CheckItem> Measurements { get; init; } = [];

    /// <summary>Of all units, the likeliest first.</summary>
    public IReadOnlyList<Cause> LikelyCauses { get; init; } = [];

    public IReadOnlyList<OddUnit> DiffersFromSiblings { get; init; } = [];

    public MissionOutcome? Mission { get; init; }

    public FlightCheck? Flight { get; init; }

    /// <summary>A safety stop that came outside the runs, such as the e-stop between two units. It aborts the whole check.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Stop { get; init; }

    /// <summary>The unit's own verdict, or that of a flight that it took part in where that is worse.</summary>
    public Verdict VerdictOf(UnitVerdict unit) =>
        Stop is not null ? Verdict.Aborted : new[] { unit.Verdict, Mission?.Verdict, Flight?.Verdict }.Max() ?? unit.Verdict;

    public IEnumerable<CheckItem> ItemsOf(UnitVerdict unit) => Measurements.Where(item => item.UnitName == unit.Name);

    public IEnumerable<Cause> CausesOf(UnitVerdict unit) => LikelyCauses.Where(cause => cause.UnitName == unit.Name);

    /// <summary>With one unit's results in place of what it had.</summary>
    public CheckOutcome With(UnitVerdict unit, IEnumerable<CheckItem> items, IEnumerable<Cause> causes) => this with
    {
        Units = [.. Units.Select(each => each.Name == unit.Name ? unit : each)],
        Measurements = [.. Units.SelectMany(each => each.Name == unit.Name ? items : ItemsOf(each))],
        LikelyCauses = [.. Units.SelectMany(each => each.Name == unit.Name ? causes : CausesOf(each)).OrderByDescending(cause => cause.Severity)],
    };
}
