using System.Globalization;
using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Checks;
using static System.IO.Path;

namespace HilBench.Lab;

/// <summary>
/// The folder that holds what one run wrote. It alone names a run's files, and makes room for a new run: an earlier one
/// moves whole into a subfolder, and whatever else the folder holds stays as it is.
/// </summary>
internal sealed partial class RunFolder(string path)
{
    /// <summary>Where runs go when the user names no folder.</summary>
    public const string DefaultWorkspace = "hilbench-runs";

    private const string EarlierPrefix = "earlier-";

    public string Path => path;

    public string Log => File("run.ulg");

    /// <summary>Arming, trips and stops, as text.</summary>
    public string Events => File("events.log");

    /// <summary>For a job that flies after a plan.</summary>
    public string FlightLog => File("flight.ulg");

    public string Calibration => File(CalibrationRecord.FileName);

    public string Check => File(CheckJson.FileName);

    public string Comparison => File("comparison.json");

    /// <summary>The steady points of a manual drive, which its log holds too.</summary>
    public string Points => File("hand-points.csv");

    public string Report => File("report.html");

    /// <summary>It holds something that cannot be made again from another run's logs.</summary>
    public bool HoldsResults => new[] { Log, FlightLog, Calibration, Check, Comparison }.Any(Exists);

    public static bool IsRunFile(string name) => RunFileName().IsMatch(name);

    /// <summary>It holds a run that a later one displaced.</summary>
    public static bool IsEarlier(string folder) => GetFileName(folder).StartsWith(EarlierPrefix, StringComparison.Ordinal);

    /// <summary>A new folder, named by the time and the job.</summary>
    public static RunFolder NewIn(string parent, string job)
    {
        string stem = Combine(parent, $"{DateTime.UtcNow.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture)}-{job}");
        return new RunFolder(FirstFree(n => n == 1 ? stem : $"{stem}-{n}")).Begin();
    }

    /// <summary>A new folder that no other run has, even one that begins in the same second in another process.</summary>
    public static RunFolder ClaimIn(string parent, string job)
    {
        while (true)
        {
            RunFolder folder = NewIn(parent, job);
            try
            {
                System.IO.File.Open(folder.Events, FileMode.CreateNew).Dispose();
                return folder;
            }
            catch (IOException) when (Exists(folder.Events))
            {
                // Another process made the same folder, and claimed it first.
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw OutputFile.CannotWrite(folder.Path, error);
            }
        }
    }

    public static string[] Subfolders(string folder) => List(folder, Directory.GetDirectories);

    /// <summary>The log of one of a comparison's flights, counted from 1.</summary>
    public string FlightLogOf(int flight) => File($"flight-{flight:000}.ulg");

    /// <summary>Refuses a folder whose earlier run the command is about to read: a new run there would take its input's place.</summary>
    /// <exception cref="InputException">One of <paramref name="inputs"/> would be moved.</exception>
    public void RequireApartFrom(IEnumerable<string> inputs)
    {
        _ = FilePath.Real(path);
        string[] displaced = Contents();
        if (inputs.FirstOrDefault(input => displaced.Any(entry => FilePath.DepthIn(entry, input) is not null)) is { } held)
        {
            throw new InputException(path, $"holds {held}, which this command reads, so nothing was written to it. Give --out another folder.");
        }
    }

    /// <summary>Makes the folder, and moves the run that it holds into a subfolder <c>earlier-N</c>.</summary>
    public RunFolder TakeOver()
    {
        Begin();
        SetAside(Contents());
        return this;
    }

    /// <summary>The subfolder for one unit's part of this run.</summary>
    public RunFolder BeginUnit(string unit) => new RunFolder(File(UserText.FileName(unit))).TakeOver();

    /// <summary>Moves files of this folder, together, into a new subfolder <c>earlier-N</c>.</summary>
    public void SetAside(params string[] entries)
    {
        string aside = FirstFree(n => File($"{EarlierPrefix}{n}"));
        try
        {
            foreach (string entry in entries.Where(Exists))
            {
                // It moves a file or a link as well.
                Directory.Move(entry, Combine(Directory.CreateDirectory(aside).FullName, GetFileName(entry)));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw OutputFile.CannotWrite(aside, error);
        }
    }

    /// <param name="target">Holds no run yet.</param>
    /// <param name="only">Of this folder's files. By default, all of the run's.</param>
    public void CopyTo(RunFolder target, params string[] only)
    {
        foreach (string file in only.Length > 0 ? only.Where(Exists) : Files())
        {
            using FileStream source = InputFile.Open(file, long.MaxValue);
            OutputFile.Write(target.File(GetFileName(file)), source.CopyTo);
        }
    }

    public string File(string name) => Combine(path, name);

    // A workspace's folder for a unit has that name too, and keeps much more than one run.
    private static bool IsPartOfRun(string subfolder) =>
        new RunFolder(subfolder).UnitName() is { } unit && UserText.FileName(unit) == GetFileName(subfolder)
        && !Exists(Combine(subfolder, Checks.Workspace.BaselineName)) && Array.TrueForAll(Subfolders(subfolder), IsEarlier);

    private static string FirstFree(Func<int, string> numbered) =>
        Enumerable.Range(1, int.MaxValue - 1).Select(numbered).First(name => !Exists(name));

    private static string[] List(string folder, Func<string, string[]> list)
    {
        try
        {
            return [.. list(folder).Order(StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(folder, $"cannot be read ({error.Message}). Check its permissions.", error);
        }
    }

    [GeneratedRegex(
        @"^((run|flight|flight-[0-9]{3,})\.ulg|(calibration|check|comparison)\.json|report\.html|events\.log|hand-points\.csv)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex RunFileName();

    private RunFolder Begin()
    {
        try
        {
            Directory.CreateDirectory(path);
            return this;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw OutputFile.CannotWrite(path, error);
        }
    }

    private string[] Files() => [.. List(path, Directory.GetFileSystemEntries).Where(entry => IsRunFile(GetFileName(entry)))];

    /// <summary>The run's files, and the subfolders that it made for its units. Another run that merely lies below is not among them.</summary>
    private string[] Contents() => Directory.Exists(path) ? [.. Files().Union(Subfolders(path).Where(IsPartOfRun))] : [];

    private string? UnitName()
    {
        try
        {
            if (Exists(Calibration))
            {
                return CalibrationRecord.Load(Calibration).UnitName;
            }

            if (Exists(Check))
            {
                return CheckJson.Load(Check).UnitName;
            }

            RunLog? log = Exists(Log) ? RunLog.Read(Log) : null;
            return log?.Number(InfoKeys.DrivenArm) is { } arm ? log.Info(InfoKeys.UnitName((int)arm)) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
