namespace HilBench.Files;

/// <summary>What logs, records and reports say about the tool that made them.</summary>
internal static class Product
{
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version?.ToString(3) ?? "unknown";
}
