using System.Globalization;
using HilBench.Files;
using HilBench.Identification;

namespace HilBench.Lab;

/// <summary>The folder that holds what one run wrote.</summary>
internal sealed class RunFolder(string path)
{
    /// <summary>Where runs go when the user names no folder.</summary>
    public const string DefaultWorkspace = "hilbench-runs";

    public string Path => path;

    public string Log => File("run.ulg");

    /// <summary>Arming, trips and stops, as text. Runs in one folder append to it.</summary>
    public string Events => File("events.log");

    /// <summary>For a job that flies after a plan.</summary>
    public string FlightLog => File("flight.ulg");

    public string Calibration => File(CalibrationRecord.FileName);

    public string Report => File("report.html");

    /// <summary>The folder that the user named, or else a new one in the workspace, named by the time and the job.</summary>
    public static RunFolder Create(string? chosen, string job, string workspace = DefaultWorkspace)
    {
        string stem = System.IO.Path.Combine(workspace, $"{DateTime.UtcNow.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture)}-{job}");
        string path = chosen ?? Enumerable.Range(1, int.MaxValue - 1).Select(n => n == 1 ? stem : $"{stem}-{n}")
            .First(name => !System.IO.Path.Exists(name));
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

    /// <summary>Moves any of these files that an earlier run left into a folder <c>earlier-N</c>, so that a run overwrites nothing.</summary>
    public void SetAside(params string[] files)
    {
        string aside = Enumerable.Range(1, int.MaxValue - 1).Select(n => File($"earlier-{n}")).First(name => !System.IO.Path.Exists(name));
        foreach (string file in files.Where(System.IO.File.Exists))
        {
            try
            {
                System.IO.File.Move(file, System.IO.Path.Combine(Directory.CreateDirectory(aside).FullName, System.IO.Path.GetFileName(file)));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw OutputFile.CannotWrite(aside, error);
            }
        }
    }

    public string File(string name) => System.IO.Path.Combine(path, name);
}
