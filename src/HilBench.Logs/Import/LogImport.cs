using System.Security.Cryptography;
using HilBench.Files;
using HilBench.Logs.Import.Forms;
using HilBench.Logs.Import.Px4;
using HilBench.Logs.Import.Tables;
using HilBench.Logs.RunLogs;

namespace HilBench.Logs.Import;

/// <summary>Reads a run log or another stand's file. The contents say which it is, never the file's extension.</summary>
internal static class LogImport
{
    /// <summary>One recording for each unit in the file.</summary>
    /// <exception cref="InputException">The file is empty, too large, no table, or ambiguous in a way that the options must settle.</exception>
    public static IReadOnlyList<Recording> Read(string path, ImportOptions options)
    {
        using FileStream file = InputFile.Open(path, RunLog.MaxBytes);
        byte[] start = TextEncodings.StartOf(file);
        if (options.Sheet is not null && !Workbook.Recognises(start))
        {
            throw new InputException(path, "is no workbook, so it has no sheets. Leave out --sheet.");
        }

        return [.. ReadForm(path, file, start, options).Select(recording => recording with { Zero = options.Zero })];
    }

    private static IEnumerable<Recording> ReadForm(string path, FileStream file, byte[] start, ImportOptions options)
    {
        LogSource Source(string format)
        {
            file.Position = 0;
            return new LogSource(Path.GetFileName(path), Convert.ToHexStringLower(SHA256.HashData(file)), format);
        }

        if (start.Length >= 4 && RunLog.Recognises(start))
        {
            IReadOnlyList<Recording> units = ULogFile.IsForeign(start)
                ? Px4Log.Read(new ULogFile(InputFile.ReadBytes(path, RunLog.MaxBytes), path), Source(Px4Log.Format), options.ThrottleSuffices)
                : RunLog.Read(path).Recordings();
            return units.Select(recording => WithOptions(recording, options));
        }

        if (Workbook.Recognises(start))
        {
            return FromSheets(Workbook.Sheets(path, file, options.Sheet), Source("workbook"), options);
        }

        var text = new TextFile(path, file, TextEncodings.Detect(start, path));
        if (ApcFile.Recognises(text))
        {
            return [WithOptions(ApcFile.Read(text, Source(ApcFile.Format), options), options)];
        }

        return MarkdownTables.In(text) is [_, ..] tables
            ? FromMarkdown(tables, Source("Markdown table"), options)
            : TableImport.Read(text, Source, options);
    }

    private static IReadOnlyList<Recording> FromSheets(IReadOnlyList<TextFile> sheets, LogSource source, ImportOptions options)
    {
        IReadOnlyList<(TextFile Part, IReadOnlyList<Recording> Units)> usable = TableImport.ReadEach(sheets, source, options);
        return usable is [var only] ? only.Units : throw new InputException(
            sheets[0].FilePath,
            $"has a table on {usable.Count} sheets. Choose among {string.Join(", ", usable.Select(each => $"\"{each.Part.Title}\""))}, "
                + $"like --sheet \"{usable[0].Part.Title}\".");
    }

    private static IEnumerable<Recording> FromMarkdown(IReadOnlyList<TextFile> tables, LogSource source, ImportOptions options)
    {
        IReadOnlyList<(TextFile Part, IReadOnlyList<Recording> Units)> usable = TableImport.ReadEach(tables, source, options);
        return usable is [var only] ? only.Units : usable.SelectMany(each =>
            each.Units.Select(unit => unit with { UnitName = TableImport.Joined(each.Part.Title, unit.UnitName) }));
    }

    private static Recording WithOptions(Recording recording, ImportOptions options) => recording with
    {
        DiameterM = options.DiameterM ?? recording.DiameterM,
        AirDensityKgM3 = options.AirDensityKgM3 ?? recording.AirDensityKgM3,
        AirIsOwn = options.AirDensityKgM3 is not null || recording.AirIsOwn,
        Warnings = options is { Map.Count: 0, Poles: null, Motors: null }
            ? recording.Warnings
            : [.. recording.Warnings, $"{recording.Source.Name} names its own signals, so --map, --poles and --motors were not applied to it."],
    };
}
