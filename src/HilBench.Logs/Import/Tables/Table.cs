using HilBench.Files;
using HilBench.Logs.Import.Columns;

namespace HilBench.Logs.Import.Tables;

/// <summary>Named columns of numbers. The names come first, so that only the columns that may matter are parsed.</summary>
internal abstract class Table(string path)
{
    public const int MaxRows = 10_000_000;
    public const int MaxColumns = 1000;

    public string Path => path;

    public abstract IReadOnlyList<Header> Headers { get; }

    /// <summary>What the table says of its rows' propellers, once it is loaded.</summary>
    public RowLabels Labels { get; } = new();

    /// <summary>Gives each candidate one value for each row that was kept, with NaN where its cell holds no number.</summary>
    public abstract void Load(IReadOnlyList<Candidate> candidates, ImportRemarks remarks);

    public static InputException Empty(string path) =>
        new(path, "the log is empty: it holds no row of numbers. Name another log, or export this one again.");

    protected InputException TooManyRows() => new(path, $"has more than the limit of {MaxRows} rows. Cut it down to the test itself.");

    protected void CheckWidth()
    {
        if (Headers.Count > MaxColumns)
        {
            throw new InputException(path, $"has more than the limit of {MaxColumns} columns. Save it with one sample a row.");
        }
    }
}
