using System.Globalization;
using HilBench.Files;

namespace HilBench.Lab;

/// <summary>The folder that holds what one run wrote.</summary>
internal sealed class RunFolder(string path)
{
    /// <summary>Where runs go when the user names no folder.</summary>
    public const string DefaultWorkspace = "hilbench-runs";

    public string Path => path;

    public string Log => File("run.ulg");

    public string Calibration => File("calibration.json");

    public string Report => File("report.html");

    /// <summary>The folder that the user named, or else a new one in the workspace, named by the time and the job.</summary>
    public static RunFolder Create(string? chosen, string job, string workspace = DefaultWorkspace)
    {
        string stem = System.IO.Path.Combine(workspace, $"{DateTime.UtcNow.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture)}-{job}");
        string path = chosen ?? Enumerable.Range(1, int.MaxValue - 1).Select(n => n == 1 ? stem : $"{stem}-{n}").First(name => !System.IO.Path.Exists(name));
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw OutputFile.CannotWrite(path, error);
        }

        return new RunFolder(path);
    }

    public string File(string name) => System.IO.Path.Combine(path, name);
}
