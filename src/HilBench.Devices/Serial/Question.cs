using HilBench.Devices.Timing;

namespace HilBench.Devices.Serial;

/// <summary>
/// Keeps at most one request on a link whose replies carry no sequence number and no time. That paces a slow link by itself,
/// and gives a prompt reply a known age.
/// </summary>
internal sealed class Question(LinkHealth health, IClock clock, long tickMicros)
{
    private const long MinPatienceMicros = 8000;
    private const long MaxPatienceMicros = 40_000;

    // The replies that a stall has held back come in a burst, which may reach over a few ticks.
    private const int MostDoubtedRequests = 3;

    private readonly UsualDelay usualDelay = new(tickMicros);
    private long patienceMicros = MinPatienceMicros;
    private long askedAt;
    private long heardAt;
    private long dueAt;
    private int awaited;

    // The requests to come whose replies might be those of an earlier one.
    private int doubtedRequests;
    private bool isDoubted;

    /// <summary>Waits twice as long as a handshake took, which covers an adapter's latency timer.</summary>
    public void AllowFor(long roundTripMicros) => patienceMicros = Math.Clamp(2 * roundTripMicros, patienceMicros, MaxPatienceMicros);

    /// <summary>False while replies are still awaited. Those that are overdue count as lost.</summary>
    /// <param name="polledAtMicros">The tick's time: every reply that came before it has been read.</param>
    public bool MayAsk(long polledAtMicros)
    {
        if (awaited > 0 && polledAtMicros >= dueAt + patienceMicros)
        {
            health.LostFrames += awaited;
            doubtedRequests = Math.Min(MostDoubtedRequests, isDoubted ? doubtedRequests + 2 : 1);
            awaited = 0;
        }

        return awaited == 0;
    }

    /// <summary>Call it just before the request is written.</summary>
    /// <param name="outMicros">The wire time until the request has left.</param>
    /// <param name="backMicros">The wire time of the replies.</param>
    /// <param name="replies">How many will come.</param>
    public void Ask(long outMicros, long backMicros, int replies = 1)
    {
        askedAt = clock.NowMicros;
        heardAt = askedAt + outMicros;
        dueAt = heardAt + backMicros;
        awaited = replies;
        isDoubted = doubtedRequests > 0;
        doubtedRequests = Math.Max(0, doubtedRequests - 1);
    }

    /// <summary>Counts a reply that has just been read.</summary>
    /// <returns>When it was measured: as the request arrived. Null if it came late, or may belong to another request.</returns>
    public long? Answered()
    {
        long now = clock.NowMicros;
        health.GoodFrames++;
        if (awaited == 0)
        {
            doubtedRequests = Math.Max(doubtedRequests, 1);
            return null;
        }

        if (--awaited == 0)
        {
            health.RoundTrip.Add(now - askedAt);
        }

        bool isPrompt = usualDelay.Admits(now - dueAt);
        return isPrompt && !isDoubted ? Math.Min(heardAt, now) : null;
    }
}
