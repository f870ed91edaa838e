namespace HilBench.Devices.BenchBoard;

/// <summary>
/// Puts a board's timestamps on the host's clock, and measures how fast its clock runs. A frame can be late but never early,
/// so both go by the frames that arrived soonest after they were sent.
/// </summary>
internal sealed class BoardClock
{
    /// <summary>Twice what a ceramic resonator may be off. A larger figure says that the host's timing is at fault.</summary>
    public const double MaxError = 0.01;

    // Even the soonest frame may have waited a telemetry period for its poll, and a USB frame for the bus.
    private const double DoubtMicros = 6000;

    // What the rate may wander from its mean as the board warms.
    private const double Wander = 0.0005;

    // A window must hold many polls, or it might hold only old frames from a time when nobody read the port.
    private const long WindowMicros = 1_000_000;
    private const int WindowPolls = 25;

    private const long JumpMicros = 1_000_000;

    private uint? lastStamp;
    private long boardMicros;
    private double lastHostMicros;
    private double lagGrowth = MaxError;
    private Arrival? first;
    private Arrival? soonest;
    private long windowEnd;
    private long lastPoll;
    private int polls;

    /// <summary>The share by which the board's clock runs fast. Null until that stands clear of the doubt in measuring it.</summary>
    public double? Error { get; private set; }

    /// <summary>False where the board's clock jumped: it has restarted.</summary>
    public bool TryConvert(uint stampMicros, long nowMicros, out long hostMicros)
    {
        // After 36 minutes of uptime, a clock that goes back to zero looks like one that jumps ahead.
        int elapsed = (int)(stampMicros - (lastStamp ?? stampMicros));
        bool continuous = elapsed >= 0 && elapsed * (1 - MaxError) <= nowMicros - lastHostMicros + JumpMicros;
        if (lastStamp is null || !continuous)
        {
            (lastHostMicros, lagGrowth, first, soonest) = (nowMicros, MaxError, null, null);
        }
        else
        {
            boardMicros += elapsed;
            lastHostMicros = Math.Min(nowMicros, lastHostMicros + (elapsed * (1 + lagGrowth)));
        }

        Measure(nowMicros);
        (lastStamp, hostMicros) = (stampMicros, (long)lastHostMicros);
        return continuous;
    }

    private void Measure(long nowMicros)
    {
        if (soonest is { } last && nowMicros >= windowEnd && polls >= WindowPolls)
        {
            Compare(first ??= last, last);
            soonest = null;
        }

        if (soonest is null)
        {
            (windowEnd, polls) = (nowMicros + WindowMicros, 0);
        }

        polls += nowMicros == lastPoll ? 0 : 1;
        lastPoll = nowMicros;
        if (!(soonest?.Lag <= nowMicros - boardMicros))
        {
            soonest = new Arrival(boardMicros, nowMicros - boardMicros);
        }
    }

    private void Compare(Arrival from, Arrival to)
    {
        double span = to.BoardMicros - from.BoardMicros, grown = to.Lag - from.Lag;
        if (span > 0 && Math.Abs(grown) <= MaxError * span)
        {
            lagGrowth = Math.Min(MaxError, ((grown + DoubtMicros) / span) + Wander);

            // Beyond twice the doubt, the figure is nearer the truth than zero is.
            Error = Math.Abs(grown) > 2 * DoubtMicros ? -grown / (span + grown) : Error;
        }
    }

    /// <summary>When a frame was sent by the board's clock, and how far ahead of that the host's clock was when it came.</summary>
    private readonly record struct Arrival(long BoardMicros, long Lag);
}
