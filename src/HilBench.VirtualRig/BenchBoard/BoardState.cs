using HilBench.Devices.BenchBoard;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>The virtual board's own safety rules: when it arms, which outputs it obeys, and when it stops itself.</summary>
/// <param name="firstToken">A restart keeps the token, so that no earlier ARM can arm the board again.</param>
internal sealed class BoardState(ushort firstToken)
{
    private const int PeriodsToTrip = 3;

    private ushort obeyed;
    private long fedAt;
    private int overCurrent;
    private int overSpeed;
    private bool driven;

    public bool Armed { get; private set; }

    public BoardStopCause StopCause { get; private set; }

    public ushort Token { get; private set; } = firstToken;

    public ushort Acknowledged { get; set; }

    public int BadCommands { get; set; }

    public ArmMessage Settings { get; private set; } = new() { EscPeriod = 40_000, EscStop = 2000, ServoPeriod = 40_000 };

    public OutputMessage Output { get; private set; } = new(2000, 0);

    public void Arm(ArmMessage asked, ushort sequence, long nowMicros, bool emergencyStopOpen)
    {
        bool inRange = asked.TimeoutMs is >= 20 and <= 1000
            && asked.EscPeriod is >= BoardRanges.MinEscPeriod and <= BoardRanges.MaxPeriod
            && asked.ServoPeriod is >= BoardRanges.MinServoPeriod and <= BoardRanges.MaxPeriod
            && IsEscPulse(asked.EscStop, asked.EscPeriod);
        if (!Armed && !emergencyStopOpen && asked.Token == Token && inRange)
        {
            (Armed, Settings, Output) = (true, asked, Output with { Esc = asked.EscStop });
            (obeyed, fedAt, overCurrent, overSpeed) = (sequence, nowMicros, 0, 0);
            driven = false;
            Token++;
        }
    }

    public void Set(OutputMessage asked, ushort sequence, long nowMicros)
    {
        if (Armed && (short)(sequence - obeyed) > 0 && IsEscPulse(asked.Esc, Settings.EscPeriod) && (asked.Servo == 0 || IsPulse(asked.Servo)))
        {
            (Output, obeyed, fedAt) = (asked, sequence, nowMicros);
            driven |= asked.Esc != Settings.EscStop;
        }
    }

    public void Disarm(BoardStopCause cause)
    {
        if (Armed)
        {
            (Armed, StopCause, Output) = (false, cause, Output with { Esc = Settings.EscStop });
        }
    }

    public void Watch(long nowMicros, bool emergencyStopOpen)
    {
        if (emergencyStopOpen || nowMicros - fedAt >= (Settings.TimeoutMs - 1) * 1000)
        {
            Disarm(emergencyStopOpen ? BoardStopCause.EmergencyStop : BoardStopCause.Timeout);
        }
    }

    public void CheckLimits(ushort current, uint tachPeriod, bool hasNewEdge)
    {
        overCurrent = current < Settings.CurrentLow || current > Settings.CurrentHigh ? overCurrent + 1 : 0;
        overSpeed = driven && tachPeriod != 0 && tachPeriod < Settings.MinTachPeriod ? overSpeed + (hasNewEdge ? 1 : 0) : 0;
        if (overCurrent >= PeriodsToTrip || overSpeed >= PeriodsToTrip)
        {
            Disarm(overCurrent >= PeriodsToTrip ? BoardStopCause.Current : BoardStopCause.Speed);
        }
    }

    private static bool IsPulse(ushort ticks) => ticks is >= BoardRanges.MinPulse and <= BoardRanges.MaxPulse;

    private static bool IsEscPulse(ushort ticks, ushort period) => IsPulse(ticks) && ticks + BoardRanges.MinEscGap <= period;
}
