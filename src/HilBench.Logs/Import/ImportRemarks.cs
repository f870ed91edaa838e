namespace HilBench.Logs.Import;

/// <summary>What the steps of an import tell the user.</summary>
internal sealed class ImportRemarks
{
    /// <summary>What was read as what, and what was left out.</summary>
    public List<string> Notes { get; init; } = [];

    /// <summary>Guesses and losses that could change a figure.</summary>
    public List<string> Warnings { get; init; } = [];

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public ImportRemarks Copy() => new() { Notes = [.. Notes], Warnings = [.. Warnings] };
}
