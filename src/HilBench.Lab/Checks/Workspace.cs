using HilBench.Files;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab.Checks;

/// <summary>Where checks are kept: a folder for each unit, with a new folder for each run, and the unit's baseline.</summary>
internal sealed class Workspace(string path)
{
    public const string BaselineName = "baseline.json";

    public string Path => path;

    public string HistoryPage => System.IO.Path.Combine(path, "history.html");

    public static string RecordOf(RunFolder folder) => folder.File(CheckJson.FileName);

    public RunFolder OfUnit(string unit) => new(System.IO.Path.Combine(path, UserText.FileName(unit)));

    public string BaselineOf(string unit) => OfUnit(unit).File(BaselineName);

    /// <summary>A folder that no other run has, even one that begins in the same second in another process.</summary>
    public RunFolder NewCheck(string unit)
    {
        while (true)
        {
            RunFolder folder = RunFolder.Create(null, CheckJob.Name, OfUnit(unit).Path);
            try
            {
                File.Open(folder.Events, FileMode.CreateNew).Dispose();
                return folder;
            }
            catch (IOException) when (File.Exists(folder.Events))
            {
                // Another process made the same folder, and claimed it first.
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw OutputFile.CannotWrite(folder.Path, error);
            }
        }
    }
}
