namespace HilBench.Allocation.Units;

/// <summary>Delays a signal that is sampled once a tick. A part of a tick is interpolated.</summary>
internal sealed class DelayLine
{
    private readonly double[] ring;
    private readonly double fraction;
    private int next;

    public DelayLine(double ticks, double initial)
    {
        int whole = (int)(ticks + 1e-9);
        fraction = Math.Max(0, ticks - whole);
        ring = new double[whole + 2];
        Array.Fill(ring, initial);
    }

    /// <summary>Takes this tick's value, and gives the delayed one.</summary>
    public double Pass(double value)
    {
        ring[next] = value;
        next = next + 1 == ring.Length ? 0 : next + 1;
        double older = ring[next], newer = ring[next + 1 == ring.Length ? 0 : next + 1];
        return newer + (fraction * (older - newer));
    }
}
