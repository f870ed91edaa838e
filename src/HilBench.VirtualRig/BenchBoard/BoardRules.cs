using HilBench.Devices.BenchBoard;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>The safety rules of every virtual board: when it arms, when it takes an output, and when it stops itself.</summary>
/// <param name="firstToken">A restart keeps the token, so that no earlier ARM can arm the board again.</param>
internal abstract class BoardRules(ushort firstToken)
{
    /// <summary>A limit stops the board when so many readings running are beyond it.</summary>
    protected const int ReadingsToTrip = 3;

    private ushort obeyed;
    private long fedAt;
    private ushort timeoutMs;
    private (ushort Low, ushort High) currentWindow;
    private int overCurrent;

    public bool Armed { get; private set; }

    public BoardStopCause StopCause { get; private set; }

    public ushort Token { get; private set; } = firstToken;

    public ushort Acknowledged { get; set; }

    public int BadCommands { get; set; }

    public void Disarm(BoardStopCause cause)
    {
        if (Armed)
        {
            (Armed, StopCause) = (false, cause);
            StopEscs();
        }
    }

    public void Watch(long nowMicros, bool emergencyStopOpen)
    {
        if (emergencyStopOpen || nowMicros - fedAt >= (timeoutMs - 1) * 1000)
        {
            Disarm(emergencyStopOpen ? BoardStopCause.EmergencyStop : BoardStopCause.Timeout);
        }
    }

    protected static bool IsServoPeriod(ushort ticks) => ticks is >= BoardRanges.MinServoPeriod and <= BoardRanges.MaxPeriod;

    protected static bool IsEscPeriod(ushort ticks) => ticks is >= BoardRanges.MinEscPeriod and <= BoardRanges.MaxPeriod;

    protected static bool IsServoPulse(ushort ticks) => ticks == 0 || IsPulse(ticks);

    protected static bool IsEscPulse(ushort ticks, ushort period) => IsPulse(ticks) && ticks + BoardRanges.MinEscGap <= period;

    protected abstract void StopEscs();

    /// <summary>For an ARM whose other fields are in range, while the e-stop is closed.</summary>
    protected bool TryArm(ushort token, ushort timeout, (ushort Low, ushort High) window, ushort sequence, long nowMicros)
    {
        if (Armed || token != Token || timeout is < 20 or > 1000)
        {
            return false;
        }

        (Armed, timeoutMs, currentWindow) = (true, timeout, window);
        (obeyed, fedAt, overCurrent) = (sequence, nowMicros, 0);
        Token++;
        return true;
    }

    /// <summary>For an OUTPUT that is in range. One that is obeyed feeds the timeout.</summary>
    protected bool TryObey(ushort sequence, long nowMicros)
    {
        bool isObeyed = Armed && (short)(sequence - obeyed) > 0;
        (obeyed, fedAt) = isObeyed ? (sequence, nowMicros) : (obeyed, fedAt);
        return isObeyed;
    }

    protected void CheckCurrent(ushort current)
    {
        overCurrent = current < currentWindow.Low || current > currentWindow.High ? overCurrent + 1 : 0;
        if (overCurrent >= ReadingsToTrip)
        {
            Disarm(BoardStopCause.Current);
        }
    }

    private static bool IsPulse(ushort ticks) => ticks is >= BoardRanges.MinPulse and <= BoardRanges.MaxPulse;
}
