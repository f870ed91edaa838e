namespace HilBench.Logs.Import;

/// <summary>What the steps of an import tell the user.</summary>
internal sealed class ImportRemarks
{
    public const string InFlight = "This is a flight controller's log. In flight the commands answer the readings and the air is not still, "
        + "so its figures are rougher than their intervals say. Run each motor through a staircase on the ground.";

    /// <summary>What was read as what, and what was left out.</summary>
    public List<string> Notes { get; init; } = [];

    /// <summary>Guesses and losses that could change a figure.</summary>
    public List<string> Warnings { get; init; } = [];

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>A copy, for one of the file's units, with the notes that are its own.</summary>
    public ImportRemarks With(params string?[] notes) => new() { Notes = [.. Notes, .. notes.OfType<string>()], Warnings = [.. Warnings] };
}
