using System.Security.Cryptography;
using HilBench.Files;
using HilBench.Logs.Import.Columns;
using HilBench.Logs.Import.Tables;
using HilBench.Logs.RunLogs;

namespace HilBench.Logs.Import;

/// <summary>Reads a run log or another stand's table. The contents say which it is, never the file's extension.</summary>
internal static class LogImport
{
    /// <summary>One recording for each unit in the file.</summary>
    /// <exception cref="InputException">The file is empty, too large, no table, or ambiguous in a way that the options must settle.</exception>
    public static IReadOnlyList<Recording> Read(string path, ImportOptions options)
    {
        using FileStream file = InputFile.Open(path, RunLog.MaxBytes);
        byte[] start = new byte[Math.Min(file.Length, TextEncodings.SampleBytes)];
        file.ReadExactly(start);
        if (start.Length >= 4 && RunLog.Recognises(start))
        {
            return [.. RunLog.Read(path).Recordings().Select(recording => WithOptions(recording, options))];
        }

        var text = new TextFile(path, file, TextEncodings.Detect(start, path));
        var remarks = new ImportRemarks();
        Table table = JsonTable.Recognises(text) ? new JsonTable(text) : new DelimitedTable(text);
        IReadOnlyList<Candidate> candidates = Candidates.Find(table, options);
        table.Load(candidates, remarks);

        file.Position = 0;
        var source = new LogSource(Path.GetFileName(path), Convert.ToHexStringLower(SHA256.HashData(file)), Describe(table, candidates));
        return [.. UnitColumns.Split(candidates, options)
            .Select(unit => new RecordingBuilder(table, options, remarks.Copy()).Build(source, unit))];
    }

    private static Recording WithOptions(Recording recording, ImportOptions options) => recording with
    {
        DiameterM = options.DiameterM ?? recording.DiameterM,
        AirDensityKgM3 = options.AirDensityKgM3 ?? recording.AirDensityKgM3,
        AirIsOwn = options.AirDensityKgM3 is not null || recording.AirIsOwn,
        Warnings = options is { Map.Count: 0, Poles: null, Motors: null }
            ? recording.Warnings
            : [.. recording.Warnings, $"{recording.Source.Name} is a run log, so --map, --poles and --motors were not applied to it."],
    };

    private static string Describe(Table table, IReadOnlyList<Candidate> candidates)
    {
        bool Names(string text) => table.Headers.Any(header => header.Text.Contains(text, StringComparison.OrdinalIgnoreCase));
        return Names("Motor Electrical Speed") || Names("Motor Optical Speed") ? "RCbenchmark CSV"
            : Names(" - force Fz") ? "Tyto Flight Stand CSV"
            : candidates.Any(candidate => candidate.Role == Role.ThrustCoefficient) ? "propeller coefficient table"
            : table is JsonTable ? "JSON table" : "text table";
    }
}
