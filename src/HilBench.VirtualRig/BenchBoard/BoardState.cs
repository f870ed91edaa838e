using HilBench.Devices.BenchBoard;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>What a virtual Arduino board was told, and its rules for one arm.</summary>
internal sealed class BoardState(ushort firstToken) : BoardRules(firstToken)
{
    private int overSpeed;
    private bool driven;

    public ArmMessage Settings { get; private set; } = new() { EscPeriod = 40_000, EscStop = 2000, ServoPeriod = 40_000 };

    public OutputMessage Output { get; private set; } = new(2000, 0);

    public void Arm(ArmMessage asked, ushort sequence, long nowMicros, bool emergencyStopOpen)
    {
        bool inRange = IsEscPeriod(asked.EscPeriod) && IsServoPeriod(asked.ServoPeriod) && IsEscPulse(asked.EscStop, asked.EscPeriod);
        if (inRange && !emergencyStopOpen && TryArm(asked.Token, asked.TimeoutMs, (asked.CurrentLow, asked.CurrentHigh), sequence, nowMicros))
        {
            (Settings, overSpeed, driven) = (asked, 0, false);
            StopEscs();
        }
    }

    public void Set(OutputMessage asked, ushort sequence, long nowMicros)
    {
        if (IsEscPulse(asked.Esc, Settings.EscPeriod) && IsServoPulse(asked.Servo) && TryObey(sequence, nowMicros))
        {
            Output = asked;
            driven |= asked.Esc != Settings.EscStop;
        }
    }

    public void CheckLimits(ushort current, uint tachPeriod, bool hasNewEdge)
    {
        CheckCurrent(current);
        overSpeed = driven && tachPeriod != 0 && tachPeriod < Settings.MinTachPeriod ? overSpeed + (hasNewEdge ? 1 : 0) : 0;
        if (overSpeed >= ReadingsToTrip)
        {
            Disarm(BoardStopCause.Speed);
        }
    }

    protected override void StopEscs() => Output = Output with { Esc = Settings.EscStop };
}
