namespace HilBench.Bench.Sensing;

/// <summary>The median of a value over each block of 100 ms. Whatever is learned of a unit is learned from these, never from one sample.</summary>
internal sealed class BlockMedian
{
    public const long BlockMicros = 100_000;

    // A block at the fastest loop rate, and some more.
    private readonly double[] samples = new double[128];
    private int count;
    private long endsAt;

    /// <summary>Of the latest block that ended. NaN before the first.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>Of the block before that.</summary>
    public double Previous { get; private set; } = double.NaN;

    /// <summary>The latest block's lowest sample.</summary>
    public double Lowest { get; private set; } = double.NaN;

    /// <summary>A block ended with the latest sample.</summary>
    public bool IsNew { get; private set; }

    public void Add(long nowMicros, double value)
    {
        samples[count++] = value;
        IsNew = nowMicros >= endsAt || count == samples.Length;
        if (IsNew)
        {
            Span<double> block = samples.AsSpan(0, count);
            block.Sort();
            (Previous, Value, Lowest) = (Value, block[count / 2], block[0]);
            (count, endsAt) = (0, nowMicros + BlockMicros);
        }
    }
}
