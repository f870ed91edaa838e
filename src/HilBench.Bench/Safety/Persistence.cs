namespace HilBench.Bench.Safety;

/// <summary>Confirms a condition once it has held without a break for a time.</summary>
internal sealed class Persistence(long micros)
{
    private long? since;

    /// <summary>The condition held when it was last told, however briefly.</summary>
    public bool IsPending => since is not null;

    /// <summary>Call it once a tick.</summary>
    public bool Confirms(long nowMicros, bool holds)
    {
        since = holds ? since ?? nowMicros : null;
        return nowMicros - since >= micros;
    }
}
