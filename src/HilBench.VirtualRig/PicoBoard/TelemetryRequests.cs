using HilBench.Devices.PicoBoard;

namespace HilBench.VirtualRig.PicoBoard;

/// <summary>When a board asks a stopped ESC for extended telemetry: ever more seldom, for as long as none comes.</summary>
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

    /// <summary>Call it for each frame that would be a stop.</summary>
    public bool IsDue(long nowMicros)
    {
        if (!isStill || nowMicros - extendedAt < LapseMicros)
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
        bool hasSpeed = report.Period != EscReport.NoSpeed, isExtended = report.CoarseType != CoarseType.None;
        heardAt = hasSpeed || isExtended ? nowMicros : heardAt;
        extendedAt = isExtended ? nowMicros : extendedAt;
        isStill = hasSpeed ? report.Period == EscReport.Still : isStill;
        if (nowMicros - heardAt >= SilenceMicros)
        {
            (isStill, extendedAt) = (false, null);
        }
    }
}
