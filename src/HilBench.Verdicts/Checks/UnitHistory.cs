using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>One stored run of a unit, as its small files tell it.</summary>
/// <param name="Folder">Where it lies.</param>
/// <param name="UnitName">Whose it is.</param>
/// <param name="At">When it began; null for a fit of a log that does not say.</param>
/// <param name="IsVirtual">Of the rig.</param>
/// <param name="Record">What was measured. Null for a check that was stopped before anything was.</param>
/// <param name="Verdict">Null for a calibration.</param>
/// <param name="LikelyCause">The first one's name.</param>
internal sealed record StoredRun(
    string Folder, string UnitName, DateTimeOffset? At, bool IsVirtual, CalibrationRecord? Record, Verdict? Verdict, string? LikelyCause)
{
    public string Kind => Verdict is null ? "calibration" : "check";
}

/// <summary>A unit's runs, oldest first, with their drift from one reference.</summary>
/// <param name="Name">The unit's.</param>
/// <param name="Runs">All virtual, or none.</param>
/// <param name="Baseline">Its baseline in the workspace, if it has one.</param>
internal sealed record UnitHistory(string Name, IReadOnlyList<StoredRun> Runs, CalibrationRecord? Baseline)
{
    /// <summary>The gauges whose drift is followed.</summary>
    public static IReadOnlyList<Gauge> Followed { get; } = [.. Gauge.OfUnit, Gauge.SupplySag];

    public bool IsVirtual => Runs[0].IsVirtual;

    /// <summary>The baseline, or else the oldest run that was finished.</summary>
    public CalibrationRecord? Reference { get; } = Baseline ?? Runs.FirstOrDefault(IsWhole)?.Record;

    public bool IsBaseline(StoredRun run) => Baseline is { Sources.Count: > 0 } && run.Record?.Sources.SequenceEqual(Baseline.Sources) == true;

    /// <summary>A run against the reference, at the shipped limits. Null where it was aborted, or either lacks the figure.</summary>
    public CheckItem? Drift(StoredRun run, Gauge gauge) => IsWhole(run) && run.Record is { } record && Reference is { } reference
        && new RecordPair(record, reference).Judge(gauge, CheckSettings.Default.Limits[gauge.Key]) is { Change: not null } item ? item : null;

    private static bool IsWhole(StoredRun run) => run is { Verdict: not Verdict.Aborted, Record.Figures.Count: > 0 };
}
