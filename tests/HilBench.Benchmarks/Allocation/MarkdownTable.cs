namespace HilBench.Benchmarks.Allocation;

internal static class MarkdownTable
{
    public static void Header(string title, IReadOnlyList<string> columns)
    {
        Console.WriteLine();
        Row(title, columns);
        Console.WriteLine($"|---|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(string name, IEnumerable<string> cells) => Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
}
