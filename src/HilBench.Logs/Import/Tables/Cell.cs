using System.Text.RegularExpressions;
using HilBench.Logs.Import.Clocks;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Tables;

/// <summary>A cell taken apart, as in <c>thrust: 12.5 g</c>. <see cref="Number"/> is empty where it holds no number.</summary>
internal readonly partial record struct Cell(string Label, string Number, string Unit, bool IsClock = false)
{
    public bool IsValue => IsClock || Number.Length > 0;

    public static Cell Split(string text)
    {
        text = Numbers.Narrow(text).Trim();
        if (text.Length is 0 or > 100)
        {
            return new Cell("", "", "");
        }

        if (!double.IsNaN(Numbers.Parse(text, '.')))
        {
            return new Cell("", text, "");
        }

        Match parts = Parts().Match(text);
        string number = parts.Groups["number"].Value, unit = parts.Groups["unit"].Value;
        return parts.Success && !double.IsNaN(Numbers.Parse(number, '.')) && (unit.Length == 0 || Units.IsKnown(unit))
            ? new Cell(parts.Groups["label"].Value.Trim(), number, unit)
            : new Cell("", "", "", IsClock: !double.IsNaN(new TimeOfDay().Read(text)));
    }

    [GeneratedRegex(@"^((?<label>\p{L}[^:=]*)[:=]\s*)?(?<number>[-+]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?)\s*(?<unit>[^0-9]*)$")]
    private static partial Regex Parts();
}
