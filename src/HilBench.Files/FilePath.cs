namespace HilBench.Files;

/// <summary>Tells whether two spellings of a path lead to the same file.</summary>
internal static class FilePath
{
    // The kernel gives up at this many too.
    private const int MaxLinks = 40;

    private static readonly StringComparison Comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The absolute path with every symbolic link in it followed. It need not exist.</summary>
    /// <exception cref="InputException">It is no path, or its links form a loop.</exception>
    public static string Real(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException($"\"{path}\"", "is no path. Name a file or a folder.");
        }

        var ahead = new Stack<string>();
        string real = Push(Path.GetFullPath(path), ahead);
        for (int links = 0; ahead.TryPop(out string? name);)
        {
            string next = Path.GetFullPath(name, real);
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                real = next;
                continue;
            }

            real = Push(target, ahead) is { Length: > 0 } root ? root : real;
            if (++links > MaxLinks)
            {
                throw new InputException(path, "leads through a loop of symbolic links. Remove one of them.");
            }
        }

        return real;
    }

    public static bool AreSame(string one, string other) => Real(one).Equals(Real(other), Comparison);

    /// <summary>How many levels down in <paramref name="folder"/> a path lies: 0 for the folder itself, and null outside it.</summary>
    public static int? DepthIn(string folder, string path)
    {
        string[] outer = Names(Real(folder)), inner = Names(Real(path));
        bool inside = inner.Length >= outer.Length && outer.Zip(inner).All(pair => pair.First.Equals(pair.Second, Comparison));
        return inside ? inner.Length - outer.Length : null;
    }

    private static string[] Names(string path) => path.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    /// <returns>The path's root; empty for a relative one.</returns>
    private static string Push(string path, Stack<string> ahead)
    {
        string root = Path.GetPathRoot(path) ?? "";
        foreach (string name in Enumerable.Reverse(Names(path[root.Length..])))
        {
            ahead.Push(name);
        }

        return root;
    }
}
