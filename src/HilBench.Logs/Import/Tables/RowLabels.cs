using System.Text.RegularExpressions;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Tables;

/// <summary>Which propeller or motor each row is of, where a title above the rows says so, or a column such as "Propeller".</summary>
internal sealed partial class RowLabels
{
    private const int MostChanges = 1_000_000, LongestName = 80, MostMotorNumber = 16;

    private static readonly HashSet<string> Subjects =
        ["prop", "props", "propeller", "propellers", "helice", "hélice", "motor", "model", "diameter", "kv"];
    private static readonly HashSet<string> Qualifiers = ["name", "type", "size", "no", "id", "number", "index", "item", "in", "inch", "used"];

    private readonly List<(int Row, string Name)> changes = [];
    private readonly List<(int Row, string Text)> titles = [];
    private string[] cells = [];
    private bool[] isMotorNumber = [];
    private string title = "";

    /// <summary>The indices of the columns that hold labels.</summary>
    public int[] Columns { get; private set; } = [];

    /// <summary>The rows from which each name holds, in order. Empty where the labels turned out to be readings.</summary>
    public IReadOnlyList<(int Row, string Name)> Changes => AreReadings ? [] : changes;

    private bool AreReadings { get; set; }

    public void Begin(IReadOnlyList<Header> headers, IReadOnlyList<Candidate> candidates, IEnumerable<string> titlesAbove)
    {
        Header[] labelled =
            [.. headers.Where(header => header.Group.Length == 0 && candidates.All(candidate => candidate.Header.Index != header.Index)
            && header.Words.Any(Subjects.Contains) && header.Words.All(word => Subjects.Contains(word) || Qualifiers.Contains(word)))];
        Columns = [.. labelled.Select(header => header.Index)];
        cells = [.. labelled.Select(_ => "")];
        isMotorNumber = [.. labelled.Select(header => header.Words is ["motor"])];
        foreach (string text in titlesAbove)
        {
            Title(0, text);
        }
    }

    /// <summary>A line of text that stands before that row.</summary>
    public void Title(int row, string text)
    {
        text = Gaps().Replace(text, " ").Trim(' ', '#', '*', '=', '-', ':');
        if (text.Length is 0 or > LongestName)
        {
            return;
        }

        titles.Add((row, text));
        if (NamesPropeller().IsMatch(text))
        {
            string name = Prefix().Replace(text, "");
            title = titles is [.., var before, _] && before.Row == row && NamesPropeller().IsMatch(before.Text) ? $"{title} {name}" : name;
            Change(row);
        }
    }

    /// <summary>The last line of text just above a row, whatever it says.</summary>
    public string? TitleAbove(int row) => titles.FindLast(each => each.Row == row).Text;

    /// <summary>An empty cell keeps the label above it, as merged cells do.</summary>
    public void Cell(int row, int column, ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (AreReadings || cell.IsEmpty || cell.SequenceEqual(cells[column]))
        {
            return;
        }

        // A column that is only called "motor" may hold its command.
        double number = isMotorNumber[column] ? Numbers.Parse(cell, '.') : double.NaN;
        bool isCommand = number < 0 || number > MostMotorNumber || (double.IsFinite(number) && !double.IsInteger(number));
        AreReadings = changes.Count > MostChanges || isCommand;
        cells[column] = cell[..Math.Min(cell.Length, LongestName)].ToString();
        Change(row);
    }

    private void Change(int row)
    {
        if (changes.Count > 0 && changes[^1].Row == row)
        {
            changes.RemoveAt(changes.Count - 1);
        }

        changes.Add((row, string.Join(' ', cells.Prepend(title).Where(part => part.Length > 0))));
    }

    [GeneratedRegex(@"([\s;|""]|,(?![0-9]))+")]
    private static partial Regex Gaps();

    [GeneratedRegex(@"\b(prop(eller)?|h[eé]lice)\b *([:=]|\S*[0-9])|(?<![0-9a-z])[1-9][0-9.]* ?[x×*] ?[0-9]|[0-9] ?(inch|kv)\b|\bkv ?[0-9]",
        RegexOptions.IgnoreCase)]
    private static partial Regex NamesPropeller();

    [GeneratedRegex(@"^prop(eller)? *[:=] *", RegexOptions.IgnoreCase)]
    private static partial Regex Prefix();
}
