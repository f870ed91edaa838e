namespace HilBench.Dashboard.Telemetry;

/// <summary>
/// The latest rows of numbers, from one writer to any readers. The writer never waits and never allocates:
/// a reader that falls behind loses the oldest rows.
/// </summary>
internal sealed class SampleRing(int width, int capacity)
{
    private readonly double[] cells = new double[width * capacity];
    private long count;

    /// <summary>For the writer: the row to fill, which nobody sees before <see cref="Commit"/>.</summary>
    public Span<double> Next => Row(count);

    public double[]? Latest => Last(1).LastOrDefault();

    /// <summary>So many of the latest rows, or all that there are. A few more may have come meanwhile.</summary>
    public double[][] Last(int rows) => Read(Volatile.Read(ref count) - rows).Rows;

    public void Commit() => Interlocked.Increment(ref count);

    /// <summary>Copies the rows that are still there from number <paramref name="from"/> on, and says where to go on next time.</summary>
    public (double[][] Rows, long Next) Read(long from)
    {
        long end = Volatile.Read(ref count), start = Math.Clamp(from, Math.Max(0, end - capacity), end);
        double[][] rows = new double[end - start][];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = Row(start + i).ToArray();
        }

        // The writer may have come round meanwhile, and may now be in the middle of one more row.
        Interlocked.MemoryBarrier();
        long spoilt = Volatile.Read(ref count) + 1 - capacity - start;
        return (rows[(int)Math.Clamp(spoilt, 0, rows.Length)..], end);
    }

    private Span<double> Row(long number) => cells.AsSpan((int)(number % capacity) * width, width);
}
