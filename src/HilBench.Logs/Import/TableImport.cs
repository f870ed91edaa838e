using HilBench.Files;
using HilBench.Logs.Import.Columns;
using HilBench.Logs.Import.Forms;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import;

/// <summary>Takes a table from its text to a recording for each unit: by its rows where it holds several propellers, and by its columns.</summary>
internal static class TableImport
{
    /// <param name="text">A whole file, a sheet, or one table of a document.</param>
    /// <param name="source">Describes the file, given the name of its format.</param>
    /// <param name="options">What the user said.</param>
    public static IReadOnlyList<Recording> Read(TextFile text, Func<string, LogSource> source, ImportOptions options)
    {
        var remarks = new ImportRemarks();
        Table table = JsonTable.Recognises(text) ? new JsonTable(text) : new DelimitedTable(text);
        options = Blackbox.Recognises(table) ? Blackbox.Prepare(table, text, options, remarks) : options;
        IReadOnlyList<Candidate> candidates = Candidates.Find(table, options);
        table.Load(candidates, remarks);

        LogSource described = source(Describe(table, candidates));
        return
        [
            .. from block in RowBlocks.Split(candidates, table.Labels)
               from unit in UnitColumns.Split(block.Columns, options)
               select new RecordingBuilder(table, options, remarks.With(block.Note, unit.Note))
                   .Build(described, unit with { Name = Joined(block.Name, unit.Name) }),
        ];
    }

    /// <summary>The parts of a file that hold something to fit. Each of their units is told of the others.</summary>
    /// <exception cref="InputException">None does. The message is that of the longest part.</exception>
    public static IReadOnlyList<(TextFile Part, IReadOnlyList<Recording> Units)> ReadEach(
        IReadOnlyList<TextFile> parts, LogSource source, ImportOptions options)
    {
        var usable = new List<(TextFile Part, IReadOnlyList<Recording> Units)>();
        var refused = new List<(TextFile Part, InputException Why)>();
        foreach (TextFile part in parts)
        {
            try
            {
                usable.Add((part, Read(part, _ => source, options)));
            }
            catch (InputException why)
            {
                refused.Add((part, why));
            }
        }

        if (usable.Count == 0)
        {
            throw refused.MaxBy(each => each.Part.Bytes).Why;
        }

        string[] notes =
            [.. refused.Select(each => $"Passed over: {each.Why.Message.Replace(each.Part.FilePath, source.Name, StringComparison.Ordinal)}")];
        return [.. usable.Select(each => each with { Units = [.. each.Units.Select(unit => unit with { Notes = [.. unit.Notes, .. notes] })] })];
    }

    public static string? Joined(string? outer, string? inner) => outer is null || inner is null ? outer ?? inner : $"{outer}, {inner}";

    private static string Describe(Table table, IReadOnlyList<Candidate> candidates)
    {
        bool Names(string text) => table.Headers.Any(header => header.Text.Contains(text, StringComparison.OrdinalIgnoreCase));
        return Names("Motor Electrical Speed") || Names("Motor Optical Speed") ? "RCbenchmark CSV"
            : Names(" - force Fz") ? "Tyto Flight Stand CSV"
            : Blackbox.Recognises(table) ? "Betaflight blackbox CSV"
            : candidates.Any(candidate => candidate.Role == Role.ThrustCoefficient) ? "propeller coefficient table"
            : table is JsonTable ? "JSON table" : "text table";
    }
}
