namespace HilBench.Files.Toml;

/// <summary>A table of a TOML file. Call <see cref="Allow"/> first, so that a misspelt key is named before a missing one.</summary>
internal sealed class TomlSection(string fileName, string name, int line)
{
    private readonly OrderedDictionary<string, TomlValue> values = [];

    public string FileName => fileName;

    public string Place => $"{fileName}:{line}";

    public IEnumerable<string> Keys => values.Keys;

    private string Where => name.Length == 0 ? "at the top of the file" : $"in [{name}]";

    /// <summary>The value of an optional key.</summary>
    public TomlValue? this[string key] => values.GetValueOrDefault(key);

    /// <summary>Refuses every key that is not listed.</summary>
    public TomlSection Allow(params string[] keys)
    {
        if (values.Values.FirstOrDefault(value => !keys.Contains(value.Key)) is { } unknown)
        {
            throw new InputException(unknown.Place, $"unknown key \"{unknown.Key}\" {Where}. {Spelling.Suggest(unknown.Key, keys)}");
        }

        return this;
    }

    /// <param name="key">The mandatory key.</param>
    /// <param name="example">A value as it would stand in the file, for the error.</param>
    public TomlValue Require(string key, string example) =>
        this[key] ?? throw Error($"missing key \"{key}\" {Where}. Add a line like {key} = {example}");

    /// <summary>A mandatory quantity above zero, in SI.</summary>
    public double RequirePositive(string key, Dimension dimension) => Require(key, $"\"{dimension.Example}\"").Positive(dimension);

    /// <summary>A mandatory quantity of either sign, in SI.</summary>
    public double RequireQuantity(string key, Dimension dimension) => Require(key, $"\"{dimension.Example}\"").Quantity(dimension);

    public TomlSection RequireSection(string key) =>
        this[key]?.Section() ?? throw Error($"missing section [{Qualified(key)}]. Add it.");

    /// <summary>An optional section; where it is absent, an empty one.</summary>
    public TomlSection Section(string key) => this[key]?.Section() ?? Nested(key, line);

    /// <summary>The sections written as <c>[[key]]</c>; none where there are none.</summary>
    public IReadOnlyList<TomlSection> Sections(string key) => this[key] switch
    {
        null => [],
        { Content: TomlSection } single => throw single.Error($"is a list. Write [[{Qualified(key)}]] with double brackets."),
        TomlValue list => [.. list.Items().Select(item => item.Section())],
    };

    /// <summary>Checks <c>format_version</c>, which is 1 where it is absent. Call it before <see cref="Allow"/>.</summary>
    public int FormatVersion(int newest)
    {
        int version = this["format_version"]?.Integer(1, int.MaxValue) ?? 1;
        return version <= newest
            ? version
            : throw values["format_version"].Error($"is {version}, and this HilBench reads up to {newest}. Install a newer HilBench.");
    }

    public InputException Error(string causeAndMend) => new(Place, causeAndMend);

    internal void Add(string key, TomlValue value) => values[key] = value;

    internal TomlSection Nested(string key, int atLine) => new(fileName, Qualified(key), atLine);

    internal TomlSection Child(string key, int atLine)
    {
        values.TryAdd(key, new TomlValue(fileName, atLine, key, Nested(key, atLine)));
        return values[key].Content is List<TomlValue> { Count: > 0 } list ? list[^1].Section() : values[key].Section();
    }

    internal TomlSection Append(string key, int atLine)
    {
        values.TryAdd(key, new TomlValue(fileName, atLine, key, new List<TomlValue>()));
        TomlSection section = Nested(key, atLine);
        values[key].Items().Add(new TomlValue(fileName, atLine, key, section));
        return section;
    }

    private string Qualified(string key) => name.Length == 0 ? key : $"{name}.{key}";
}
