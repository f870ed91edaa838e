namespace HilBench.Logs.Import.Tables;

/// <summary>Counts the lines that share a fault, and remembers the first so that the user can look at it.</summary>
internal sealed class LineTally
{
    private long first;

    public int Count { get; private set; }

    public string Where => Count == 1 ? $"line {first}" : $"first on line {first}";

    public void Add(long line)
    {
        first = Count == 0 ? line : first;
        Count++;
    }
}
