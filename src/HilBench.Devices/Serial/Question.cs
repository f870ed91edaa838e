namespace HilBench.Devices.Serial;

/// <summary>
/// Keeps at most one request on a link whose replies carry no sequence number. That paces a slow link by itself,
/// and gives each reply a known age.
/// </summary>
internal sealed class Question(LinkHealth health)
{
    private const long MinPatienceMicros = 8000;

    private long patienceMicros = MinPatienceMicros;
    private long askedAt;
    private long givenUpAt;
    private long heardAt;
    private int awaited;

    /// <summary>Waits twice as long as a handshake took, which covers an adapter's latency timer.</summary>
    public void AllowFor(long roundTripMicros) => patienceMicros = Math.Clamp(2 * roundTripMicros, patienceMicros, 40_000);

    /// <summary>False while replies are still awaited. Those that are overdue count as lost.</summary>
    public bool MayAsk(long nowMicros)
    {
        if (nowMicros >= givenUpAt)
        {
            health.LostFrames += awaited;
            awaited = 0;
        }

        return awaited == 0;
    }

    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="outMicros">The wire time until the request has left.</param>
    /// <param name="backMicros">The wire time of the replies.</param>
    /// <param name="replies">How many will come.</param>
    public void Ask(long nowMicros, long outMicros, long backMicros, int replies = 1) =>
        (askedAt, heardAt, givenUpAt, awaited) =
            (nowMicros, nowMicros + outMicros, nowMicros + outMicros + backMicros + patienceMicros, replies);

    /// <summary>Counts a reply, and returns when it was measured: as the request arrived.</summary>
    public long Answered(long nowMicros)
    {
        health.GoodFrames++;
        if (awaited > 0 && --awaited == 0)
        {
            health.RoundTrip.Add(nowMicros - askedAt);
        }

        return Math.Min(heardAt, nowMicros);
    }
}
