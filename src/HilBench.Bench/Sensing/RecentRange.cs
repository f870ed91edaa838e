namespace HilBench.Bench.Sensing;

/// <summary>The lowest and highest of a value over the last few blocks of 100 ms.</summary>
internal sealed class RecentRange(int blocks)
{
    private readonly double[] lows = new double[blocks + 1];
    private readonly double[] highs = new double[blocks + 1];
    private int head;
    private long blockEnd;

    /// <summary>Of the blocks that have ended. Before the first, the value counts as zero.</summary>
    public double Low { get; private set; }

    /// <inheritdoc cref="Low"/>
    public double High { get; private set; }

    public void Add(long nowMicros, double value)
    {
        (lows[head], highs[head]) = (double.MinNumber(lows[head], value), double.MaxNumber(highs[head], value));
        if (nowMicros < blockEnd)
        {
            return;
        }

        (head, blockEnd) = ((head + 1) % lows.Length, nowMicros + BlockMedian.BlockMicros);
        (lows[head], highs[head]) = (value, value);
        (Low, High) = (lows.Min(), highs.Max());
    }
}
