namespace HilBench.Files.Toml;

/// <summary>
/// Refuses keys and brackets far beyond any of our files, in one pass before parsing. A parser's time and memory grow with the
/// square of a key's depth, and with its length for every key beneath it.
/// </summary>
internal static class TomlBounds
{
    public const int MaxDepth = 8;
    private const int MaxKeyLength = 200;

    /// <exception cref="InputException">A key is too deep or too long, or brackets are nested too deeply.</exception>
    public static void Check(string text, string fileName)
    {
        int depth = 0, dots = 0, length = 0;
        bool isHeader = false, isLineStart = true;
        for (int at = 0; at < text.Length; at++)
        {
            char next = text[at];
            bool endsKey = next == '=' || (next == ']' && isHeader);
            bool isLongKey = length > MaxKeyLength && (endsKey || dots > 1);
            isHeader = next != '\n' && (isHeader || (next == '[' && isLineStart && depth == 0));
            isLineStart = next == '\n' || (isLineStart && char.IsWhiteSpace(next));
            switch (next)
            {
                case '#':
                    at = EndOfLine(text, at) - 1;
                    break;
                case '"' or '\'':
                    int end = EndOfString(text, at);
                    length += end - at;
                    at = end - 1;
                    break;
                case '[' or '{' or ']' or '}' or '=' or ',' or '\n':
                    depth = Math.Max(0, depth + (next is '[' or '{' ? 1 : next is ']' or '}' ? -1 : 0));
                    (dots, length) = (0, 0);
                    break;
                default:
                    dots += next == '.' ? 1 : 0;
                    length += char.IsWhiteSpace(next) ? 0 : 1;
                    break;
            }

            string? problem = depth > MaxDepth ? $"brackets are nested over {MaxDepth} deep. Close or remove some."
                : dots >= MaxDepth ? $"a key has over {MaxDepth} dotted parts. Shorten it, or put this text in quotes."
                : isLongKey ? $"a key has over {MaxKeyLength} characters. Shorten it."
                : null;
            if (problem is not null)
            {
                throw new InputException($"{fileName}:{text.AsSpan(0, at).Count('\n') + 1}", problem);
            }
        }
    }

    private static int EndOfLine(string text, int at) => text.IndexOf('\n', at) is >= 0 and int end ? end : text.Length;

    // Just past the closing quotes. A string on one line that is never closed ends with its line.
    private static int EndOfString(string text, int start)
    {
        char quote = text[start];
        bool IsTriple(int at) => text.AsSpan(at).StartsWith([quote, quote, quote]);
        bool isMultiline = IsTriple(start);
        for (int at = start + (isMultiline ? 3 : 1); at < text.Length; at++)
        {
            if (!isMultiline && (text[at] == '\n' || text[at] == quote))
            {
                return text[at] == quote ? at + 1 : at;
            }

            // Quotes of the string's own may stand just before the closing three.
            if (isMultiline && IsTriple(at) && !IsTriple(at + 1))
            {
                return at + 3;
            }

            bool isEscape = quote == '"' && text.AsSpan(at) is ['\\', not '\n', ..];
            at += isEscape ? 1 : 0;
        }

        return text.Length;
    }
}
