using System.Text.RegularExpressions;
using HilBench.Files;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Forms;

/// <summary>Takes the tables out of a Markdown document, each as plain text with tabs, named by the heading above it.</summary>
internal static partial class MarkdownTables
{
    private const long MaxBytes = 16 << 20;
    private const int MaxTables = 200, LongestTitle = 80;

    /// <summary>Empty for a file that has none.</summary>
    public static IReadOnlyList<TextFile> In(TextFile text)
    {
        if (!text.Opening.Split('\n', '\r').Any(IsRule))
        {
            return [];
        }

        string[] lines = text.ReadLines(MaxBytes, "Markdown");
        var tables = new List<TextFile>();
        string? heading = null;
        for (int i = 0; i + 1 < lines.Length; i++)
        {
            heading = lines[i].StartsWith('#') ? Plain(lines[i].Trim('#', ' ')) : heading;
            if (!lines[i].Contains('|', StringComparison.Ordinal) || !IsRule(lines[i + 1]))
            {
                continue;
            }

            int end = Array.FindIndex(lines, i + 2, line => !line.Contains('|', StringComparison.Ordinal)) is >= 0 and int next ? next : lines.Length;
            string table = string.Join('\n', lines[i..end].Select(line => IsRule(line) ? "" : Row(line)));
            string title = heading is { Length: > 0 and <= LongestTitle } ? heading : $"line {i + 1}";
            tables.Add(TextFile.Of(text.FilePath, table, $"the table on line {i + 1}", title, linesBefore: i));
            i = tables.Count <= MaxTables
                ? end - 1
                : throw new InputException(text.Path,
                    $"has more than the limit of {MaxTables} tables. Save the one that you want as a file of its own.");
        }

        return tables;
    }

    private static bool IsRule(string line) =>
        line.Contains('|', StringComparison.Ordinal) && line.Contains('-', StringComparison.Ordinal) && !line.AsSpan().ContainsAnyExcept("|-: \t");

    private static string Row(string line)
    {
        line = line.Trim().Replace("\\|", "/", StringComparison.Ordinal);
        line = line.StartsWith('|') ? line[1..] : line;
        return string.Join('\t', (line.EndsWith('|') ? line[..^1] : line).Split('|').Select(Plain));
    }

    private static string Plain(string cell) => Emphasis().Replace(Breaks().Replace(cell, " "), "").Trim(' ', '*', '_');

    [GeneratedRegex(@"<br */?>|&nbsp;|\t", RegexOptions.IgnoreCase)]
    private static partial Regex Breaks();

    [GeneratedRegex(@"\*\*|__|[`\\""$]|</?(b|i|em|strong|sub|sup)>", RegexOptions.IgnoreCase)]
    private static partial Regex Emphasis();
}
