using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace HilBench.Logs.Import.Tables;

/// <summary>Reads a number as programs and spreadsheets of any country write it. A cell is a number as a whole, or not at all.</summary>
internal static partial class Numbers
{
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789");

    /// <summary>The usual case: nothing but a number, with the table's decimal mark.</summary>
    /// <remarks>This is Sep's own number parser. It is called directly to learn whether it took the whole cell.</remarks>
    public static bool TryPlain(ReadOnlySpan<char> cell, char mark, out double value) =>
        FastDoubleParser.TryParseDouble(cell, out int used, out value, NumberStyles.Float, mark) && used == cell.Length
            && double.IsFinite(value);

    /// <summary>Also takes digit groups, the other decimal mark, and other ways to write a minus. NaN where the cell is no number.</summary>
    /// <param name="cell">The text.</param>
    /// <param name="mark">Settles a cell such as 1,234, which could be either.</param>
    public static double Parse(ReadOnlySpan<char> cell, char mark)
    {
        cell = cell.Trim();
        if (TryPlain(cell, mark, out double value))
        {
            return value;
        }

        if (cell.Length > 60)
        {
            return double.NaN;
        }

        string text = Narrow(cell.ToString()).TrimStart('\'');
        text = text switch
        {
            ['(', .. string inner, ')'] => "-" + inner,
            [_, .., '-'] => "-" + text[..^1],
            _ => text,
        };
        mark = MarkOf(text) ?? mark;
        if (Grouped().Match(text) is { Success: true } grouped && grouped.Groups["group"].ValueSpan[0] != mark)
        {
            text = text.Replace(grouped.Groups["group"].Value, "", StringComparison.Ordinal);
        }

        return TryPlain(text, mark, out value) ? value : double.NaN;
    }

    /// <summary>The decimal mark that this cell proves, if it proves one: 12,5 and 1.234,5 do, and 1,234 does not.</summary>
    public static char? MarkOf(ReadOnlySpan<char> cell)
    {
        int last = cell.LastIndexOfAny('.', ',');
        if (last < 0 || !cell.ContainsAny(Digits))
        {
            return null;
        }

        bool couldBeGroup = cell.Length - last == 4 && !cell[(last + 1)..].ContainsAnyExcept(Digits)
            && cell[..last].TrimStart("+-−") is [>= '1' and <= '9', ..] and { Length: <= 3 };
        return cell.IndexOf(cell[last]) < last ? (cell[last] == '.' ? ',' : '.') : couldBeGroup ? null : cell[last];
    }

    /// <summary>Turns full-width forms, typographic minus signs and no-break spaces into ASCII.</summary>
    public static string Narrow(string text) => System.Text.Ascii.IsValid(text) ? text : string.Concat(text.Select(letter => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        '\u2212' or '\u2013' => '-',
        '\u00A0' or '\u202F' or '\u2009' or '\u3000' or '\uFEFF' => ' ',
        '\u2019' => '\'',
        _ => letter,
    }));

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<group>[,.' ])[0-9]{3}(\k<group>[0-9]{3})*([.,][0-9]*)?$")]
    private static partial Regex Grouped();
}
