using System.Text.RegularExpressions;

namespace HilBench.Logs.Import.Tables;

/// <summary>A value's scatter, written beside it: <c>32.9 [1.9]</c>, <c>32.9 (1.9)</c> or <c>32.9 ± 1.9</c>.</summary>
internal static partial class Scatter
{
    private const string Bracketed = @"[\[(] *(±|\+/?-)? *[0-9]+([.,][0-9]+)? *%? *[\])]";

    /// <summary>Most lines of numbers have one. A lone bracket may be a remark, or an accountant's minus.</summary>
    public static bool IsUsedIn(string opening)
    {
        string[] rows = [.. opening.Split('\n', '\r').Where(line => line.Count(char.IsAsciiDigit) > line.Count(char.IsLetter)).Take(60)];
        return 2 * rows.Count(BetweenCommas().IsMatch) > rows.Length;
    }

    /// <summary>Overwrites each with blanks, so that no line or cell moves.</summary>
    public static void Blank(Span<char> lines, char separator)
    {
        foreach (Match match in (separator == ',' ? BetweenCommas() : WithEitherMark()).Matches(lines.ToString()))
        {
            lines.Slice(match.Index, match.Length).Fill(' ');
        }
    }

    [GeneratedRegex(@"(?<=[0-9]) {0,3}(" + Bracketed + @"|(±|\+/-) *[0-9]+(\.[0-9]+)?)")]
    private static partial Regex BetweenCommas();

    [GeneratedRegex(@"(?<=[0-9]) {0,3}(" + Bracketed + @"|(±|\+/-) *[0-9]+([.,][0-9]+)?)")]
    private static partial Regex WithEitherMark();
}
