using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab.Checks;

/// <summary>What a workspace holds. It is read from check.json and calibration.json alone, and never from a run log.</summary>
/// <param name="Units">By name. A unit's virtual runs and its real ones are two histories.</param>
/// <param name="Damaged">Each folder that should hold a run and could not be read, with a line that says why.</param>
internal sealed partial record History(IReadOnlyList<UnitHistory> Units, IReadOnlyList<(string Folder, string Problem)> Damaged)
{
    /// <param name="workspace">Must exist.</param>
    /// <param name="unit">Null for all.</param>
    public static History Read(Workspace workspace, string? unit = null)
    {
        var runs = new List<StoredRun>();
        var damaged = new List<(string Folder, string Problem)>();
        T? Guarded<T>(string folder, Func<T?> read)
        {
            try
            {
                return read();
            }
            catch (InputException error)
            {
                damaged.Add((folder, error.Message));
                return default;
            }
        }

        void Search(string parent, int depth)
        {
            string[] folders = Guarded(parent, () => RunFolder.Subfolders(parent)) ?? [];
            bool ofUnit = depth > 1 && folders.Any(folder => Job(folder) == CheckJob.Name);
            foreach (string folder in folders.Where(folder => !RunFolder.IsEarlier(folder)))
            {
                bool isRun = HoldsRecord(folder) || ofUnit || Job(folder) == CheckJob.Name
                    || (Job(folder) == CalibrateJob.Name && Guarded(folder, () => RunFolder.Subfolders(folder)) is []);
                if (isRun)
                {
                    runs.AddRange(Guarded(folder, () => ReadRun(new RunFolder(folder))) is { } run ? [run] : []);
                }

                // A calibration may have been written straight into the folder that keeps its unit's checks.
                if (depth < Workspace.Depth)
                {
                    Search(folder, depth + 1);
                }
            }
        }

        Search(workspace.Path, 1);
        if (unit is not null && runs.TrueForAll(run => run.UnitName != unit) && !Directory.Exists(workspace.OfUnit(unit).Path))
        {
            string[] names = [.. runs.Select(run => run.UnitName).Distinct()];
            throw new InputException(
                workspace.Path, $"holds no run of \"{unit}\". {(names.Length > 0 ? Spelling.Suggest(unit, names) : "Check it first.")}");
        }

        UnitHistory Of(IGrouping<(string Name, bool IsVirtual), StoredRun> group) => new(
            group.Key.Name,
            [.. group.OrderBy(run => run.At).ThenBy(run => run.Folder, StringComparer.Ordinal)],
            Guarded(workspace.OfUnit(group.Key.Name).Path, () => Baselines.Stored(group.Key.Name, workspace))?.Record is { } baseline
                && baseline.IsVirtual == true == group.Key.IsVirtual ? baseline : null);
        UnitHistory[] units =
        [
            .. runs.Where(run => unit is null || run.UnitName == unit).GroupBy(run => (Name: run.UnitName, run.IsVirtual))
                .OrderBy(group => group.Key.Name, StringComparer.Ordinal).Select(Of),
        ];
        return new History(units, [.. damaged.Distinct()]);
    }

    /// <summary>The document of <c>history --json</c>.</summary>
    public JsonObject ToJson() => new()
    {
        ["format_version"] = 1,
        ["runs"] = new JsonArray([.. Units.SelectMany(unit => unit.Runs.Select(run => ToJson(unit, run)))]),
        ["damaged"] = new JsonArray([.. Damaged.Select(each => new JsonObject { ["folder"] = each.Folder, ["problem"] = each.Problem })]),
    };

    private static JsonObject ToJson(UnitHistory unit, StoredRun run) => new()
    {
        ["unit_name"] = run.UnitName,
        ["started_at"] = run.At,
        ["kind"] = run.Kind,
        ["virtual"] = run.IsVirtual,
        ["verdict"] = run.Verdict?.Word(),
        ["likely_cause"] = run.LikelyCause,
        ["is_baseline"] = unit.IsBaseline(run),
        ["folder"] = run.Folder,
        ["drift"] = new JsonObject(UnitHistory.Followed.Select(gauge => KeyValuePair.Create<string, JsonNode?>(
            gauge.Key,
            unit.Drift(run, gauge) is { } item
                ? new JsonObject { ["value"] = item.Value, ["unit"] = item.Unit, ["change"] = item.Change }
                : null))),
    };

    private static string Job(string folder) => RunName().Match(Path.GetFileName(folder)).Groups["job"].Value;

    private static bool HoldsRecord(string path) =>
        new RunFolder(path) is var folder && (Path.Exists(folder.Calibration) || Path.Exists(folder.Check));

    private static StoredRun ReadRun(RunFolder folder)
    {
        if (!HoldsRecord(folder.Path) || (Job(folder.Path) == CheckJob.Name && !Path.Exists(folder.Check)))
        {
            throw new InputException(
                folder.Path, "has lost its record. Restore it, or remove the folder; hilbench report can still read its log.");
        }

        if (!Path.Exists(folder.Check))
        {
            CalibrationRecord calibration = CalibrationRecord.Load(folder.Calibration);
            CalibrationRecord? whole = calibration.WasStopped ? null : calibration;
            return new StoredRun(folder.Path, calibration.UnitName, calibration.RecordedAt, calibration.IsVirtual == true, whole, null, null);
        }

        CheckOutcome outcome = CheckJson.Load(folder.Check);
        UnitVerdict unit = outcome.Units.FirstOrDefault(each => each.Name == outcome.UnitName) ?? outcome.Units[0];
        CalibrationRecord? record = unit.Verdict == Verdict.Aborted || outcome.UnitName is null
            ? null
            : CalibrationRecord.Load(folder.Calibration);
        return new StoredRun(
            folder.Path, unit.Name, outcome.StartedAt, outcome.Virtual, record, outcome.VerdictOf(unit),
            outcome.CausesOf(unit).FirstOrDefault()?.Name);
    }

    [GeneratedRegex("^[0-9]{8}-[0-9]{6}-(?<job>[a-z]+)(-[0-9]+)?$")]
    private static partial Regex RunName();
}
