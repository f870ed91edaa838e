namespace HilBench.Files.Toml;

/// <summary>A value of a TOML file. Each way to read it checks its type and range, and names its line if that fails.</summary>
internal sealed class TomlValue(string fileName, int line, string key, object content)
{
    public string Key => key;

    public string Place => $"{fileName}:{line}";

    internal object Content => content;

    public string Text() => content as string ?? throw Error("must be text. Put it in quotes.");

    public bool Flag() => content as bool? ?? throw Error("must be true or false. Write one of them, without quotes.");

    public int Integer(int min, int max) => content is long value && value >= min && value <= max
        ? (int)value
        : throw Error($"must be a whole number from {min} to {max}. Write one, without quotes.");

    public double Number(double min = double.MinValue, double max = double.MaxValue)
    {
        double value = content switch
        {
            long whole => whole,
            double number when double.IsFinite(number) => number,
            _ => throw Error("must be a finite number. Write one, without quotes."),
        };
        return value >= min && value <= max ? value : throw Error(
            $"is {value:G6}, out of range. Use a number {Span($"{min:G6}", $"{max:G6}", max == double.MaxValue)}.");
    }

    /// <summary>A number with its unit, in SI.</summary>
    public double Quantity(Dimension dimension) => content is string text
        ? dimension.Parse(text, $"{Place}: {key}")
        : throw Error($"needs a unit of {dimension.Name}. Write it in quotes, like \"{dimension.Example}\".");

    /// <summary>A quantity within a range, whose ends are written as in a file.</summary>
    public double Quantity(Dimension dimension, string min, string max)
    {
        double value = Quantity(dimension);
        return value >= dimension.Parse(min, Place) && value <= dimension.Parse(max, Place)
            ? value
            : throw Error($"is \"{content}\", out of range. Use a value {Span(min, max, false)}.");
    }

    public double Positive(Dimension dimension) => Quantity(dimension) is > 0 and var value
        ? value
        : throw Error($"is \"{content}\". Use a value above zero, like \"{dimension.Example}\".");

    /// <summary>It is this word, in any case.</summary>
    public bool Is(string word) => string.Equals(content as string, word, StringComparison.OrdinalIgnoreCase);

    /// <summary>One of a few words, in any case. It returns the word as it is listed.</summary>
    public string Choice(params string[] words) =>
        Array.Find(words, Is) ?? throw Error($"cannot be \"{Text()}\". {Spelling.Suggest(Text(), words)}");

    public T Choice<T>(params (string Word, T Meaning)[] choices)
    {
        string word = Choice([.. choices.Select(choice => choice.Word)]);
        return choices.First(choice => choice.Word == word).Meaning;
    }

    public List<TomlValue> Items() => content as List<TomlValue> ?? throw Error("must be a list. Put its values in [square brackets].");

    public TomlSection Section() => content as TomlSection ?? throw Error($"must be a section. Write it as [{key}] on a line of its own.");

    /// <summary>An error that reads <c>file:line: key causeAndMend</c>.</summary>
    public InputException Error(string causeAndMend) => new(Place, $"{key} {causeAndMend}");

    private static string Span(string min, string max, bool open) => open ? $"of {min} or more" : $"from {min} to {max}";
}
