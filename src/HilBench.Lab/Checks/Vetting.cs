using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab.Checks;

/// <summary>
/// The one rule for what a unit may be checked against, or flown with: a record of a run that went to its end, not of a check that
/// did not pass, and not of a virtual rig where the rig is real. A person may overrule the first two with <c>baseline --force</c>.
/// </summary>
internal static class Vetting
{
    /// <exception cref="InputException">The record must not be trusted on this rig.</exception>
    public static void Require(CalibrationRecord record, bool rigIsVirtual, Workspace workspace)
    {
        if (record.IsVirtual == true && !rigIsVirtual)
        {
            throw new InputException(
                PlaceOf(record), "is from a virtual rig, so it must not steer a real motor or be its baseline. Calibrate this rig first.");
        }

        if (Objection(record, workspace) is { } objection)
        {
            throw new InputException(
                PlaceOf(record),
                $"{objection} Use another run. If this is how the unit should be, give it to hilbench baseline --force, and use that baseline.");
        }
    }

    /// <summary>Why a record does not show its unit as it should be, as the end of a sentence. Null if nothing speaks against it.</summary>
    public static string? Objection(CalibrationRecord record, Workspace workspace)
    {
        if (record.IsAccepted)
        {
            return null;
        }

        string? verdict = record.CheckVerdict ?? VerdictOfUnmarked(record, workspace)?.Word();
        return verdict is not null && verdict != Verdict.Pass.Word() ? $"is from a check whose verdict was {verdict}."
            : record.WasStopped ? "is from a run that was stopped before its end."
            : null;
    }

    /// <summary>For a simulation, which turns no rotor and may well be of a damaged unit.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<CalibrationRecord> records, Workspace workspace) => records
        .Select(record => Objection(record, workspace) is { } objection ? $"The calibration of {record.UnitName} {objection}" : null)
        .OfType<string>().Distinct();

    private static string PlaceOf(CalibrationRecord record) => record.Place ?? $"the calibration of {record.UnitName}";

    // Earlier releases did not write the verdict into a check's record.
    private static Verdict? VerdictOfUnmarked(CalibrationRecord record, Workspace workspace)
    {
        if (record.Place is { } place)
        {
            // Only the baseline command puts a file there, and it has vetted it or been overruled.
            if (FilePath.AreSame(place, workspace.BaselineOf(record.UnitName)))
            {
                return null;
            }

            var beside = new RunFolder(Path.GetDirectoryName(FilePath.Real(place)) ?? ".");
            if (File.Exists(beside.Check) && FilePath.AreSame(place, beside.Calibration))
            {
                return VerdictIn(beside, record.UnitName);
            }
        }

        string checks = workspace.OfUnit(record.UnitName).Path;
        return (Directory.Exists(checks) ? RunFolder.Subfolders(checks) : []).Select(folder => new RunFolder(folder))
            .Where(check => File.Exists(check.Check) && WasFittedFrom(check, record.Sources))
            .Max(check => VerdictIn(check, record.UnitName));
    }

    private static Verdict? VerdictIn(RunFolder check, string unit) =>
        CheckJson.Load(check.Check).Units.FirstOrDefault(each => each.Name == unit)?.Verdict;

    // A copy may have been renamed or reformatted, but it still names the hash of its log.
    private static bool WasFittedFrom(RunFolder check, IReadOnlyList<LogSource> logs)
    {
        try
        {
            string text = InputFile.ReadText(check.Calibration, maxBytes: 4 << 20);
            return logs.Any(log => text.Contains($"\"{log.Sha256}\"", StringComparison.Ordinal));
        }
        catch (InputException)
        {
            return false;
        }
    }
}
