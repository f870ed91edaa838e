using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace HilBench.Files.Toml;

/// <summary>
/// Parses TOML into sections that remember their lines. It walks Tomlyn's syntax tree, because Tomlyn's
/// serializer passes over a misspelt key in silence, and a misspelt limit must be an error.
/// </summary>
internal static class TomlFile
{
    private const int LongestQuote = 160;

    public static TomlSection Load(string path) => Parse(InputFile.ReadText(path), path);

    public static TomlSection Parse(string text, string fileName)
    {
        TomlBounds.Check(text, fileName);
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = 4 * TomlBounds.MaxDepth }, fileName, validate: true);
        }
        catch (TomlException error)
        {
            // Its message names a setting of the parser, which no user can change.
            throw new InputException(fileName, "is not valid TOML: its brackets do not close, or are nested too deeply. Correct them.", error);
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first)
        {
            string cause = first.Message.Length > LongestQuote ? $"{first.Message[..LongestQuote]}…" : first.Message.TrimEnd('.');
            throw new InputException(
                $"{fileName}:{first.Span.Start.Line + 1}",
                $"not valid TOML: {cause}. Correct this line; text and quantities go in plain quotes, like \"17 A\".");
        }

        var root = new TomlSection(fileName, "", 1);
        AddAll(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            string[] path = Path(table.Name);
            int line = Line(table);
            TomlSection parent = Descend(root, path[..^1], line);
            AddAll(table is TableArraySyntax ? parent.Append(path[^1], line) : parent.Child(path[^1], line), table.Items);
        }

        return root;
    }

    private static void AddAll(TomlSection section, IEnumerable<KeyValueSyntax?> pairs)
    {
        foreach (KeyValueSyntax pair in pairs.OfType<KeyValueSyntax>())
        {
            string[] path = Path(pair.Key);
            TomlSection owner = Descend(section, path[..^1], Line(pair));
            owner.Add(path[^1], Convert(pair.Value, owner, path[^1], Line(pair)));
        }
    }

    private static TomlValue Convert(ValueSyntax? syntax, TomlSection owner, string key, int line)
    {
        object content = syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax integer => integer.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select(item => Convert(item.Value, owner, key, Line(item))).ToList(),
            InlineTableSyntax inline => Inline(inline, owner.Nested(key, line)),
            _ => syntax?.ToString().Trim() ?? "",
        };
        return new TomlValue(owner.FileName, line, key, content);
    }

    private static TomlSection Inline(InlineTableSyntax table, TomlSection section)
    {
        AddAll(section, table.Items.Select(item => item.KeyValue));
        return section;
    }

    private static TomlSection Descend(TomlSection section, string[] path, int line) =>
        path.Aggregate(section, (parent, key) => parent.Child(key, line));

    private static string[] Path(KeySyntax? key) => [Name(key?.Key), .. key?.DotKeys.Select(part => Name(part.Key)) ?? []];

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key is StringValueSyntax quoted ? quoted.Value : (key as BareKeySyntax)?.Key?.Text) ?? "";

    private static int Line(SyntaxNode node) => node.Span.Start.Line + 1;
}
