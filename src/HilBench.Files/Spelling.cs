namespace HilBench.Files;

/// <summary>Turns a misspelt name into the mend of an error message.</summary>
internal static class Spelling
{
    /// <summary>"Did you mean …?" where one of <paramref name="known"/> is close, and otherwise the whole list.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        string[] names = [.. known];
        string lower = typed[..Math.Min(typed.Length, 100)].ToLowerInvariant();
        string? nearest = names.MinBy(name => Distance(lower, name));
        return nearest is not null && Distance(lower, nearest) <= Math.Max(1, nearest.Length / 3)
            ? $"Did you mean \"{nearest}\"?"
            : names.Length == 0 ? "Remove it." : $"Use one of: {string.Join(", ", names)}.";
    }

    private static int Distance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        for (int i = 1; i <= from.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.Length; j++)
            {
                int substitution = diagonal + (from[i - 1] == to[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(substitution, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
