namespace HilBench.Bench;

/// <summary>The files of benches/, built into the assembly so that an installed tool has them.</summary>
internal static class ShippedFiles
{
    /// <summary>The files of one folder, as <see cref="Text"/> takes them.</summary>
    public static IEnumerable<string> Names(string folder) =>
        typeof(ShippedFiles).Assembly.GetManifestResourceNames().Where(name => name.StartsWith($"{folder}/", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);

    /// <param name="name">A path within benches/, such as <c>rigs/virtual.toml</c>.</param>
    public static string Text(string name)
    {
        using Stream stream = typeof(ShippedFiles).Assembly.GetManifestResourceStream(name)
            ?? throw new ArgumentException($"No file {name} is shipped.", nameof(name));
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
