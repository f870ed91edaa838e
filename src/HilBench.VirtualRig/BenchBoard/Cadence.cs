namespace HilBench.VirtualRig.BenchBoard;

/// <summary>Something that comes round at a fixed rate, such as a pulse. It does not make up for what a pause has missed.</summary>
internal sealed class Cadence
{
    private long dueAt;

    /// <summary>True once in each period.</summary>
    public bool IsDue(long nowMicros, long periodMicros)
    {
        if (nowMicros < dueAt)
        {
            return false;
        }

        dueAt = dueAt + periodMicros > nowMicros ? dueAt + periodMicros : nowMicros + periodMicros;
        return true;
    }
}
