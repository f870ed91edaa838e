using System.Text;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.Import;

namespace HilBench.Lab;

/// <summary>Finds the units in whatever a user names: a record, a run's folder, a run log, or another stand's file.</summary>
internal sealed class UnitSources
{
    private const int HeadBytes = 512;

    private readonly List<string> files = [];

    /// <summary>Every file that was read.</summary>
    public IReadOnlyList<string> Files => files;

    /// <returns>One record for each unit that the path holds.</returns>
    /// <exception cref="InputException">It holds none, or cannot be read.</exception>
    public IReadOnlyList<ComparedRecord> Read(string path)
    {
        if (!Directory.Exists(path))
        {
            return IsRecord(path) ? [Load(path)] : Fit(path);
        }

        // A calibration of several units has a subfolder for each.
        RunFolder[] runs = HoldsAUnit(new RunFolder(path))
            ? [new RunFolder(path)]
            : [.. RunFolder.Subfolders(path).Where(folder => !RunFolder.IsEarlier(folder)).Select(folder => new RunFolder(folder)).Where(HoldsAUnit)];
        return runs.Length > 0
            ? [.. runs.SelectMany(OfRun)]
            : throw new InputException(path, "holds no calibration.json and no run.ulg. Name the folder that calibrate or fit wrote, or a log.");
    }

    private static bool HoldsAUnit(RunFolder folder) => File.Exists(folder.Calibration) || File.Exists(folder.Log);

    // Another stand's table may be JSON too.
    private static bool IsRecord(string path)
    {
        using FileStream file = InputFile.Open(path, long.MaxValue);
        byte[] head = new byte[HeadBytes];
        int count = file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        string text = Encoding.UTF8.GetString(head, 0, count).TrimStart('\uFEFF').TrimStart();
        bool hasOurKeys = text.Contains("\"format_version\"", StringComparison.Ordinal) || text.Contains("\"ci95\"", StringComparison.Ordinal);
        return Path.GetFileName(path) == CalibrationRecord.FileName || (text.StartsWith('{') && hasOurKeys);
    }

    // The record of an earlier release has no steady points, and its log still gives them.
    private IReadOnlyList<ComparedRecord> OfRun(RunFolder run) =>
        File.Exists(run.Calibration) && Load(run.Calibration) is var stored && (stored.Record.SteadyPoints is not null || !File.Exists(run.Log))
            ? [stored]
            : Fit(run.Log);

    private ComparedRecord Load(string path)
    {
        files.Add(path);
        return new ComparedRecord(path, CalibrationRecord.Load(path));
    }

    private ComparedRecord[] Fit(string path)
    {
        files.Add(path);
        IReadOnlyList<Recording> recordings;
        try
        {
            recordings = LogImport.Read(path, new ImportOptions());
        }
        catch (InputException error) when (error.Message.Contains(" --", StringComparison.Ordinal))
        {
            throw new InputException(
                path, $"needs an option of `hilbench fit`. Fit it first, and name the folder that it writes. {error.Message}", error);
        }

        return [.. recordings.Select(recording => new ComparedRecord(path, Calibrator.Fit([recording], new FitOptions()).Record))];
    }
}
