using HilBench.Files;

namespace HilBench.Logs.Import.Columns;

/// <summary>One entry of <c>--map</c>, such as <c>thrust=col3:gf</c>.</summary>
/// <param name="Role">What the column is.</param>
/// <param name="Column"><c>col3</c>, a column's name, or <c>none</c>.</param>
/// <param name="Unit">Empty to keep the column's own.</param>
internal sealed record ColumnChoice(Role Role, string Column, string Unit)
{
    public bool IsNone => Column.Equals("none", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads entries, each of which may hold several with commas between them.</summary>
    public static IReadOnlyList<ColumnChoice> Parse(IEnumerable<string> entries)
    {
        var texts = new List<string>();
        foreach (string entry in entries)
        {
            foreach ((int i, string part) in entry.Split(',').Index())
            {
                if (i > 0 && !part.Contains('=', StringComparison.Ordinal))
                {
                    texts[^1] += $",{part}";
                }
                else
                {
                    texts.Add(part);
                }
            }
        }

        ColumnChoice[] choices = [.. texts.Select(ParseOne)];
        return choices.CountBy(choice => choice.Role).FirstOrDefault(pair => pair.Value > 1) is { Value: > 1 } twice
            ? throw new InputException("--map", $"{twice.Key.Name()} is mapped twice. Give it one column.")
            : choices;
    }

    private static ColumnChoice ParseOne(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [string name, { Length: > 0 } column])
        {
            throw new InputException("--map", $"\"{text}\" names no column. Write it like thrust=col3:gf.");
        }

        Dictionary<string, Role> roles = Enum.GetValues<Role>().ToDictionary(role => role.Name(), StringComparer.OrdinalIgnoreCase);
        if (!roles.TryGetValue(name.Replace('-', '_'), out Role role))
        {
            throw new InputException("--map", $"\"{name}\" is not a signal. {Spelling.Suggest(name, roles.Keys)}");
        }

        int colon = column.LastIndexOf(':');
        string unit = colon < 0 ? "" : column[(colon + 1)..].Trim();
        return unit.Length == 0 || Scale.Of(role, unit) is not null
            ? new ColumnChoice(role, colon < 0 ? column : column[..colon].Trim(), unit)
            : throw new InputException(
                "--map", $"\"{unit}\" is not a unit of {role.Name()}. Use one such as {string.Join(", ", Units.Usual(role))}.");
    }
}
