using System.Text;

namespace HilBench.Files;

/// <summary>Keeps a name that a user typed from acting as anything but text.</summary>
internal static class UserText
{
    /// <summary>Replaces what a terminal would obey or XML would refuse: control characters, lone surrogates and non-characters.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool refused = (Rune.IsControl(rune) && rune.Value is not ('\n' or '\t')) || rune.Value is 0xFFFE or 0xFFFF;
            printable.Append((refused ? Rune.ReplacementChar : rune).ToString());
        }

        return printable.ToString();
    }

    /// <summary>One cell of a CSV file, on one line. A spreadsheet would run a cell that opens like a formula, so that gets a quote.</summary>
    public static string CsvCell(string text)
    {
        text = Printable(text.ReplaceLineEndings(" "));
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(",;\t\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>
    /// One folder's name that is safe on every file system. A plain lower-case name stays as it is;
    /// any other gets a hash of the original, so that two names never share a folder.
    /// </summary>
    public static string FileName(string name)
    {
        string plain = string.Concat(name.Take(40).Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : '-'))
            .Trim('-');
        bool reservedOnWindows =
            plain is "con" or "prn" or "aux" or "nul" or ['c', 'o', 'm', >= '0' and <= '9'] or ['l', 'p', 't', >= '0' and <= '9'];
        return plain == name && plain.Length > 0 && !reservedOnWindows
            ? plain
            : $"{plain}_{Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(Encoding.UTF8.GetBytes(name)))[..8]}";
    }
}
