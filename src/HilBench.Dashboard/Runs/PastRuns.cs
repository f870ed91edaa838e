using System.Collections.Concurrent;
using System.Net;
using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Reports.Pages;

namespace HilBench.Dashboard.Runs;

internal sealed record StoredCalibration(string Path, CalibrationRecord Record);

/// <summary>A run that has a report.</summary>
/// <param name="Folder">Within the workspace.</param>
/// <param name="Report">The route of its report.</param>
/// <param name="WrittenAt">When the report was.</param>
/// <param name="Title">The report's.</param>
/// <param name="Finding">The report's first finding, if it has any.</param>
/// <param name="Tone">That finding's.</param>
/// <param name="Virtual">The report says that no hardware took part.</param>
internal sealed record PastRun(string Folder, string Report, DateTimeOffset WrittenAt, string Title, string? Finding, Tone Tone, bool Virtual)
{
    /// <summary>The route of the steady points that were taken by hand, if there are any.</summary>
    public string? Points { get; init; }

    /// <summary>It has a record or points, whose curves can be laid over another run's.</summary>
    public bool Comparable { get; init; }
}

/// <summary>The workspace's folders that hold a report, at any depth. Links are not followed, so nothing outside it is ever found.</summary>
internal sealed partial class PastRuns(ServeOptions options, bool rigIsVirtual)
{
    private const int MaxListed = 200;
    private const int HeadChars = 8192;

    private static readonly EnumerationOptions Search = new() { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };

    private readonly string root = Path.GetFullPath(options.Workspace);

    // A page may ask during a run, and the loop shares its garbage collector: each record is parsed once.
    private readonly ConcurrentDictionary<(string Report, DateTime WrittenAt), StoredCalibration?> calibrations = new();

    /// <summary>Newest first.</summary>
    public IReadOnlyList<PastRun> List() => [.. Reports().Take(MaxListed).Select(Describe).OfType<PastRun>()];

    /// <summary>A run's report or points, by its path within the workspace. Only what a search finds is opened, never that path.</summary>
    public byte[]? Read(string path) => Reports().SelectMany(report => new[] { report, PointsBeside(report) }).OfType<FileInfo>()
        .FirstOrDefault(file => Within(file.FullName) == path) is { } found
            ? OrNull(() => InputFile.ReadBytes(found.FullName, 64 << 20))
            : null;

    /// <summary>The file that holds a run's steady points, by the run's folder. Null unless a search finds both.</summary>
    public string? SteadyPointsOf(string folder) =>
        Reports().Find(report => Within(report.DirectoryName ?? root) == folder) is { } found ? SteadyPointsBeside(found)?.FullName : null;

    public string RouteOf(string report) =>
        $"/runs/{string.Join('/', Within(Path.GetFullPath(report)).Split('/').Select(Uri.EscapeDataString))}";

    /// <summary>The record given on the command line, or else the unit's newest from a run on this kind of rig that went to its end.</summary>
    public StoredCalibration? CalibrationOf(string unit) =>
        options.Calibrations.FirstOrDefault(given => options.Calibrations.Count == 1 || given.Record.UnitName == unit)
        ?? Reports().Select(Usable).FirstOrDefault(found => found?.Record.UnitName == unit);

    /// <summary>Where the unit's baseline is. Null if it has none.</summary>
    public string? BaselineOf(string unit) => options.Baselines.FirstOrDefault(given => given.Record.UnitName == unit)?.Place
        ?? (new Workspace(root).BaselineOf(unit) is var stored && File.Exists(stored) ? Within(stored) : null);

    // Another program may be writing, moving or deleting a run at this moment.
    private static T? OrNull<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [GeneratedRegex("<title>(?:HilBench: )?(?<text>[^<]*)</title>")]
    private static partial Regex Title();

    [GeneratedRegex("<ul class=\"findings\">\\s*<li(?: class=\"(?<tone>good|warning|bad)\")?>(?<text>[^<]*)</li>")]
    private static partial Regex FirstFinding();

    private FileInfo? Beside(FileInfo report, Func<RunFolder, string> file) =>
        new FileInfo(file(new RunFolder(report.DirectoryName ?? root))) is { Exists: true, LinkTarget: null } found ? found : null;

    private FileInfo? PointsBeside(FileInfo report) => Beside(report, folder => folder.Points);

    private FileInfo? SteadyPointsBeside(FileInfo report) => Beside(report, folder => folder.Calibration) ?? PointsBeside(report);

    private StoredCalibration? Usable(FileInfo report)
    {
        (string, DateTime) key = (report.FullName, report.LastWriteTimeUtc);
        return calibrations.TryGetValue(key, out StoredCalibration? known) ? known : calibrations[key] = OrNull(() =>
        {
            // A check leaves a record too, but of a shorter plan.
            var folder = new RunFolder(report.DirectoryName ?? root);
            return File.Exists(folder.Calibration) && !File.Exists(folder.Check)
                && CalibrationRecord.Load(folder.Calibration) is { } record && record.IsVirtual == rigIsVirtual
                && Vetting.Objection(record, new Workspace(root)) is null
                ? new StoredCalibration(Within(folder.Calibration), record)
                : null;
        });
    }

    private List<FileInfo> Reports() => OrNull(() => new DirectoryInfo(root).EnumerateFiles(Path.GetFileName(new RunFolder(root).Report), Search)
        .Where(file => file.Length > 0).OrderByDescending(file => file.LastWriteTimeUtc).ToList()) ?? [];

    private string Within(string path) => Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/');

    // The report's own head, not the log: every kind of run has one, and it is short.
    private PastRun? Describe(FileInfo report) => OrNull(() =>
    {
        using var reader = new StreamReader(report.FullName);
        char[] buffer = new char[HeadChars];
        string head = new(buffer, 0, reader.ReadBlock(buffer)), folder = Within(report.DirectoryName ?? root);
        Match finding = FirstFinding().Match(head);
        static string? Text(Match match) => match.Success ? WebUtility.HtmlDecode(match.Groups["text"].Value) : null;
        return new PastRun(
            folder, RouteOf(report.FullName), report.LastWriteTimeUtc, Text(Title().Match(head)) ?? folder, Text(finding),
            Enum.TryParse(finding.Groups["tone"].Value, ignoreCase: true, out Tone tone) ? tone : Tone.Plain,
            new[] { Provenance.OfRig(isVirtual: true), Provenance.Simulation }.Any(WebUtility.HtmlDecode(head).Contains))
        {
            Points = PointsBeside(report) is { } points ? RouteOf(points.FullName) : null,
            Comparable = SteadyPointsBeside(report) is not null,
        };
    });
}
