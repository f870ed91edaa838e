using System.Text.Json.Nodes;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab.Checks;

/// <param name="Record">What the unit is held against.</param>
/// <param name="Place">Where it came from, for messages.</param>
internal sealed record Baseline(CalibrationRecord Record, string Place);

/// <summary>Finds each unit's baseline, refuses a wrong one, and makes a run the baseline.</summary>
internal static class Baselines
{
    /// <summary>A record, a run's folder or one of its files, or the folder of a calibration of several units.</summary>
    public static IReadOnlyList<Baseline> Load(string path)
    {
        bool isRunFile = File.Exists(path) && (Path.GetFileName(path) == CheckJson.FileName || Path.GetExtension(path) is ".ulg" or ".html");
        if (!isRunFile && !Directory.Exists(path))
        {
            return [new Baseline(CalibrationRecord.Load(path), path)];
        }

        var folder = new RunFolder(isRunFile ? Path.GetDirectoryName(Path.GetFullPath(path)) ?? "." : path);
        string[] files = File.Exists(folder.Calibration) ? [folder.Calibration]
            : [.. RunFolder.Subfolders(folder.Path).Where(each => !RunFolder.IsEarlier(each))
                .Select(each => new RunFolder(each).Calibration).Where(File.Exists)];
        Baseline[] found = [.. files.Take(RigFile.MaxArms + 1).Select(file => new Baseline(CalibrationRecord.Load(file), file))];
        return found.Length is > 0 and <= RigFile.MaxArms && found.DistinctBy(each => each.Record.UnitName).Count() == found.Length
            ? found
            : throw new InputException(
                path, "does not hold one calibration.json for each unit. Name the folder of one run of calibrate or check.");
    }

    /// <summary>For each of the arms, the baseline that was given, or else the workspace's.</summary>
    /// <exception cref="InputException">One is of a unit that the rig lacks, or an arm has two or none.</exception>
    public static IReadOnlyList<(int Arm, Baseline Baseline)> Match(
        RigSpec rig, IReadOnlyList<int> arms, IReadOnlyList<Baseline> given, Workspace workspace)
    {
        if (given.FirstOrDefault(each => rig.Arms.All(arm => arm.Name != each.Record.UnitName)) is { } stranger)
        {
            throw OfAnother(stranger, rig.Arms.Select(arm => arm.Name));
        }

        Baseline Of(string name) => given.Where(each => each.Record.UnitName == name).ToArray() switch
        {
            [Baseline one] => one,
            [_, Baseline second, ..] => throw new InputException(second.Place, $"is a second baseline for \"{name}\". Give one for each unit."),
            _ => Stored(name, workspace) ?? throw new InputException(
                rig.FileName,
                $"\"{name}\" has no baseline in {workspace.Path}. "
                    + "Run hilbench calibrate, and give its record to --baseline or to hilbench baseline."),
        };
        return [.. arms.Select(arm => (arm, Of(rig.Arms[arm].Name)))];
    }

    /// <summary>The unit's baseline in the workspace; null if it has none.</summary>
    public static Baseline? Stored(string unit, Workspace workspace)
    {
        string path = workspace.BaselineOf(unit);
        Baseline? stored = Path.Exists(path) ? new Baseline(CalibrationRecord.Load(path), path) : null;
        return stored is null || stored.Record.UnitName == unit ? stored : throw OfAnother(stored, [unit]);
    }

    /// <summary>Makes each record of a run its unit's baseline. The baseline before is kept beside it.</summary>
    /// <param name="run">As <see cref="Load"/> takes it.</param>
    /// <param name="workspace">Takes a copy, so that the baseline outlives the run's folder.</param>
    /// <param name="force">Accepts a run that there is reason to doubt.</param>
    public static IReadOnlyList<Baseline> Adopt(string run, Workspace workspace, bool force)
    {
        IReadOnlyList<Baseline> chosen = Load(run);
        foreach (Baseline each in chosen.Where(_ => !force))
        {
            if ((Vetting.Objection(each.Record, workspace) ?? Downgrade(each.Record, workspace)) is { } objection)
            {
                throw new InputException(each.Place, $"{objection} Choose another run, or add --force if this is how the unit should be.");
            }
        }

        return [.. chosen.Select(each => Store(each, workspace))];
    }

    private static string? Downgrade(CalibrationRecord record, Workspace workspace) =>
        record.IsVirtual == true && Stored(record.UnitName, workspace) is { Record.IsVirtual: not true }
            ? "is from a virtual rig, and would replace a real baseline."
            : null;

    // The text is copied, and not the record, so that keys of a later release are kept.
    private static Baseline Store(Baseline chosen, Workspace workspace)
    {
        string unit = chosen.Record.UnitName, path = workspace.BaselineOf(unit);
        string text = InputFile.ReadText(chosen.Place, maxBytes: 4 << 20);
        if (Vetting.Objection(chosen.Record, workspace) is not null && JsonNode.Parse(text) is JsonObject overruled)
        {
            overruled[RecordJson.AcceptedKey] = true;
            text = overruled.ToJsonString(RecordJson.Options) + "\n";
        }

        workspace.OfUnit(unit).SetAside(path);
        OutputFile.WriteText(path, text);
        return new Baseline(CalibrationRecord.Load(path), path);
    }

    private static InputException OfAnother(Baseline baseline, IEnumerable<string> names) => new(
        baseline.Place,
        $"is of the unit \"{baseline.Record.UnitName}\", and not of {string.Join(" or ", names.Select(name => $"\"{name}\""))}. "
        + "Give a baseline of the same unit, or calibrate this one.");
}
