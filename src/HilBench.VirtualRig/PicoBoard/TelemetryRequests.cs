using HilBench.Devices.PicoBoard;

namespace HilBench.VirtualRig.PicoBoard;

/// <summary>When a board asks a stopped ESC for extended telemetry: ever more seldom, for as long as none comes, and anew after each stop.</summary>
internal sealed class TelemetryRequests
{
    private const int FramesPerRequest = 10;
    private const long FirstWaitMicros = 250_000;
    private const long LongestWaitMicros = 2_000_000;
    private const long SilenceMicros = 100_000;

    // One extended reply may be a damaged speed, so it does not end the asking for good.
    private const long LapseMicros = 500_000;

    private bool isStill;
    private long? extendedAt;
    private int framesLeft;
    private long waitMicros = FirstWaitMicros;
    private long nextAt;
    private long heardAt;

    /// <summary>Call it for each frame.</summary>
    public bool IsDue(long nowMicros, bool hasThrottle)
    {
        if (hasThrottle || !isStill || nowMicros - extendedAt <= LapseMicros)
        {
            (framesLeft, nextAt, waitMicros) = (0, 0, FirstWaitMicros);
        }
        else if (nowMicros >= nextAt)
        {
            (framesLeft, nextAt, waitMicros) = (FramesPerRequest, nowMicros + waitMicros, Math.Min(LongestWaitMicros, 2 * waitMicros));
        }

        return framesLeft-- > 0;
    }

    /// <summary>Call it after each frame.</summary>
    public void Note(long nowMicros, in EscReport report)
    {
        isStill &= nowMicros - heardAt <= SilenceMicros;
        if (report.CoarseType != CoarseType.None)
        {
            heardAt = nowMicros;
            extendedAt = nowMicros;
        }
        else if (report.Period != EscReport.NoSpeed)
        {
            bool hasJustStopped = report.Period == EscReport.Still && !isStill;
            heardAt = nowMicros;
            extendedAt = hasJustStopped ? null : extendedAt;
            isStill = report.Period == EscReport.Still;
        }
    }
}
