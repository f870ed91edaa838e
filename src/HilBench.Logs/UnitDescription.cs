using System.Text.Json.Serialization;

namespace HilBench.Logs;

/// <summary>What a unit is made of, in the user's own words. Nothing is ever read out of them. Null is not said.</summary>
internal sealed record UnitDescription(string? Motor = null, string? Propeller = null, string? Esc = null, string? Notes = null)
{
    public const int MaxLength = 1000;

    public static UnitDescription None { get; } = new();

    /// <summary>The fields' names in a rig file, a log and a record, and as options.</summary>
    public static IReadOnlyList<string> Keys { get; } = ["motor", "propeller", "esc", "notes"];

    /// <summary>Those that were given.</summary>
    [JsonIgnore]
    public IEnumerable<(string Key, string Label, string Text)> Fields =>
        from each in Keys.Zip(["Motor", "Propeller", "ESC", "Notes"], [Motor, Propeller, Esc, Notes])
        where each.Third is not null
        select (each.First, each.Second, each.Third);

    /// <param name="read">Gives the text of one of <see cref="Keys"/>. A blank one counts as not given.</param>
    public static UnitDescription Of(Func<string, string?> read)
    {
        string?[] texts = [.. Keys.Select(read).Select(text => string.IsNullOrWhiteSpace(text) ? null : text)];
        return new UnitDescription(texts[0], texts[1], texts[2], texts[3]);
    }

    /// <summary>With the fields that it lacks taken from another.</summary>
    public UnitDescription Or(UnitDescription other) =>
        new(Motor ?? other.Motor, Propeller ?? other.Propeller, Esc ?? other.Esc, Notes ?? other.Notes);
}
