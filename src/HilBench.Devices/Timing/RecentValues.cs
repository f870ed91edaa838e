namespace HilBench.Devices.Timing;

/// <summary>The last few values of something, for their quantiles. It allocates nothing once made.</summary>
internal sealed class RecentValues(int capacity)
{
    private readonly double[] byAge = new double[capacity];
    private readonly List<double> sorted = new(capacity);
    private int next;

    public int Count => sorted.Count;

    public void Add(double value)
    {
        if (Count == capacity)
        {
            sorted.RemoveAt(CountBelow(byAge[next]));
        }

        sorted.Insert(CountBelow(value), value);
        byAge[next] = value;
        next = (next + 1) % capacity;
    }

    public void Clear()
    {
        sorted.Clear();
        next = 0;
    }

    /// <summary>The value that this share of them lies below. There must be one at least.</summary>
    public double Quantile(double share) => sorted[(int)(share * (Count - 1))];

    private int CountBelow(double value)
    {
        int count = 0;
        while (count < Count && sorted[count] < value)
        {
            count++;
        }

        return count;
    }
}
