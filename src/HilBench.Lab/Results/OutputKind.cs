using System.Text;
using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Lab.Checks;

namespace HilBench.Lab;

/// <summary>A kind of single file that a command writes. It may replace an earlier file of that kind, and nothing else.</summary>
internal sealed class OutputKind
{
    private const int HeadBytes = 64 << 10;

    private readonly string name;
    private readonly Regex head;

    private OutputKind(string name, string headPattern) => (this.name, head) = (name, new Regex(headPattern, RegexOptions.NonBacktracking));

    public static OutputKind JUnit { get; } = new("JUnit file", @"\A<\?xml[^>]*>\s*<testsuites>\s*<testsuite [^>]*package=""hilbench""");

    public static OutputKind Parameters { get; } = new("export of a calibration", @"\A(# |<!--\s*)[^\n]*, written by HilBench ");

    public static OutputKind LogTable { get; } = new("export of a run log", @"\Atime \(s\),[^\n]*\[\d+\][^\n]*,event(,virtual rig)?\n");

    public static OutputKind PerformanceTable { get; } = new("export of a performance table", @"\AThrottle \(%\),[^\n]*,Notes,Remarks\n");

    public static OutputKind UnitComparison { get; } =
        new("comparison of units", $@"\A<!DOCTYPE html>[^\0]*<title>{Reports.RankingReport.Title}</title>");

    public static OutputKind Page { get; } = new(
        "report", @"\A<!DOCTYPE html>[^\0]*content=""default-src 'none'; style-src 'unsafe-inline'"">\s*<title>");

    /// <summary>Call it before any work is done, so that a refusal costs nothing.</summary>
    /// <param name="path">Where the command is to write.</param>
    /// <param name="inputs">The files that it reads.</param>
    /// <exception cref="InputException">Writing there would destroy something.</exception>
    public void RequireWritable(string path, IEnumerable<string> inputs)
    {
        string real = FilePath.Real(path);
        string? objection =
            inputs.Any(input => FilePath.AreSame(input, real)) ? "is an input of this command"
            : Directory.Exists(real) ? "is a folder"
            : IsDevice(real) ? "is a device"
            : HasReservedName(real) ? "has the name of a stored result"
            : File.Exists(real) && !IsEmptyOrOfThisKind(real) ? $"exists, and is no {name} that HilBench wrote"
            : null;
        if (objection is not null)
        {
            throw new InputException(path, $"{objection}, so nothing was written to it. Name another file.");
        }
    }

    private static bool IsDevice(string real) =>
        real.StartsWith("/proc/", StringComparison.Ordinal)
        || (real.StartsWith("/dev/", StringComparison.Ordinal) && !real.StartsWith("/dev/shm/", StringComparison.Ordinal));

    private bool HasReservedName(string real) =>
        this != Page && Path.GetFileName(real) is var file && (file == Workspace.BaselineName || RunFolder.IsRunFile(file));

    // mktemp leaves an empty file, and nothing is lost with one.
    private bool IsEmptyOrOfThisKind(string real)
    {
        if (new FileInfo(real).Length == 0)
        {
            return true;
        }

        using FileStream file = InputFile.Open(real, long.MaxValue);
        byte[] bytes = new byte[HeadBytes];
        int count = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return head.IsMatch(Encoding.UTF8.GetString(bytes, 0, count));
    }
}
