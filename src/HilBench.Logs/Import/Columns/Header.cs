using System.Text.RegularExpressions;
using HilBench.Logs.Import.Tables;

namespace HilBench.Logs.Import.Columns;

/// <summary>A column's name, taken apart.</summary>
/// <param name="Index">Counted from zero.</param>
/// <param name="Text">As the file has it.</param>
/// <param name="Words">Lower case, without the unit in brackets.</param>
/// <param name="Unit">What stands in the last brackets, or beside each number. Empty where there is nothing.</param>
/// <param name="Group">Which of several motors the column belongs to: "2" for <c>rpm2</c>, "B" for <c>RPM_B</c>. Empty where it names none.</param>
internal sealed partial record Header(int Index, string Text, string[] Words, string Unit, string Group)
{
    // RCbenchmark's coaxial stand calls its two sides A and B.
    private static readonly HashSet<string> Sides =
        ["a", "b", "left", "right", "upper", "lower", "top", "bottom", "front", "rear", "back", "port", "starboard", "cw", "ccw"];

    /// <summary>What stands before each number, as in <c>rpm: 1200</c>.</summary>
    public string CellLabel { get; init; } = "";

    /// <summary>Null where the first rows prove neither.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name that <c>--map</c> takes.</summary>
    public string Key => $"col{Index + 1}";

    public static Header Parse(int index, string text)
    {
        text = text.Trim();
        text = text.Length > 120 ? text[..120] : text;
        string name = Numbers.Narrow(text).Trim().Trim('"', '\''), unit = "";
        Match match = Bracketed().Match(name) is { Success: true } bracketed ? bracketed : Trailing().Match(name);
        string found = match.Groups["unit"].Value;
        if ((match.Groups["bracket"].Success || Units.IsKnown(found)) && !found.All(char.IsAsciiDigit))
        {
            unit = found.Trim();
            name = name[..match.Index];
        }

        // Flight Stand puts the powertrain's name, which its user chose, before each of its columns.
        if (name.LastIndexOf(" - ", StringComparison.Ordinal) is > 0 and int dash)
        {
            var after = new Header(index, text, WordsOf(name[(dash + 3)..]), unit, name[..dash].Trim());
            if (Vocabulary.Recognise(after) is { Rank: > Vocabulary.UnitAloneRank })
            {
                return after;
            }
        }

        string[] words = WordsOf(name);

        words = Squared().IsMatch(name) ? [.. words, "squared"] : words;
        foreach ((int at, string side) in words.Index().Where(each => words.Length > 1 && Sides.Contains(each.Item)))
        {
            string[] others = [.. words.Where((word, i) => i != at && !char.IsAsciiDigit(word[0]))];
            var sided = new Header(index, text, others, unit, side.Length > 1 ? side : side.ToUpperInvariant());
            bool isAmperes = side == "a" && at == words.Length - 1 && unit.Length == 0 && Vocabulary.Recognise(sided)?.Role is null or Role.Current;
            if (!isAmperes)
            {
                return sided;
            }
        }

        string group = words.FirstOrDefault(word => char.IsAsciiDigit(word[0])) ?? "";
        return new Header(index, text, [.. words.Where(word => !char.IsAsciiDigit(word[0]))], unit, group);
    }

    public override string ToString() => Text.Length > 0 ? $"{Key} \"{Text}\"" : Key;

    private static string[] WordsOf(string name) =>
        [.. Word().Matches(name).SelectMany(word => Vocabulary.Separate(word.Value))];

    [GeneratedRegex(@"(?<bracket>[(\[{<])\s*(in )?(?<unit>[^()\[\]{}<>]*)[)\]}>][\s:.]*$")]
    private static partial Regex Bracketed();

    // "Thrust / N", "Thrust in g", "speed_rad/s"
    [GeneratedRegex(@"(\s*[/,]\s+|\s+in\s+|[\s_](?=\S+/))(?<unit>[^\s_]+( m)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Trailing();

    [GeneratedRegex(@"(\^|\*\*) *2|²")]
    private static partial Regex Squared();

    [GeneratedRegex(@"\p{L}+|[0-9]+|[%°]")]
    private static partial Regex Word();
}
