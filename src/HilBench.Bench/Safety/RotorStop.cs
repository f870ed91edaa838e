using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>The evidence that one rotor is slowing after a stop command. It is made at the stop, and notes how things stood then.</summary>
internal sealed class RotorStop(BenchArm arm, long stoppedAtMicros)
{
    private const double SpeedLeft = 2.0 / 3;
    private const double ThrustLeft = SpeedLeft * SpeedLeft;
    private const double DrawingShareOfLimit = 0.1;
    private const double ClearThrustShareOfLimit = 0.03;

    // A sample from this soon after the stop may have been measured before it.
    private const long InFlightMicros = 100_000;

    // A phase tachometer falls silent when the ESC stops switching, and reads zero within this time. No fast rotor coasts to rest in it.
    private const long SilenceMicros = 300_000;
    private const double FastShareOfLimit = 0.25;

    private readonly Sensor? cell = arm[Channel.Thrust];
    private readonly double speedAtStop = Math.Abs(arm.Speed.Median);
    private readonly double thrustAtStop = Math.Abs(arm[Channel.Thrust]?.Median ?? 0);
    private readonly double currentZeroA = arm.CurrentWatch.ZeroA;
    private readonly bool escWasAnswering = arm.Speed.Role.IsEscReply && arm.Speed.IsFresh(stoppedAtMicros);
    private readonly bool wasDriven = arm.Command.Throttle > 0;
    private readonly bool wasIdle = arm.Command.Throttle == 0 && arm.IsAtRest;

    // An arm that was driven while its readings repeated may show a speed of zero that is only the last one sent.
    private bool isFrozen = arm.Command.Throttle > 0 && arm.IsRepeating;
    private bool fellSilent;

    public bool IsConfirmed { get; private set; }

    private bool WasFast => speedAtStop > FastShareOfLimit * arm.Speed.Limits.High;

    private bool HadThrust => thrustAtStop > ClearThrustShareOfLimit * cell?.Limits.High;

    public void Watch(long nowMicros)
    {
        isFrozen &= arm.IsRepeating;
        if (WasFast && nowMicros - stoppedAtMicros <= SilenceMicros)
        {
            fellSilent |= arm.IsAtRest;
            return;
        }

        bool hasSlowed = SpeedHasFallen(nowMicros) || ThrustHasFallen(nowMicros) || DriveHasEnded(nowMicros) || EscHasLostPower(nowMicros);
        IsConfirmed |= hasSlowed && !IsDrawingCurrent(nowMicros);
    }

    private bool SpeedIsHeard(long nowMicros)
    {
        bool isFromAfterStop = wasIdle || arm.Speed.ReceivedAt - stoppedAtMicros >= InFlightMicros;
        return arm.Speed.IsFresh(nowMicros) && isFromAfterStop;
    }

    private bool SpeedHasFallen(long nowMicros)
    {
        bool isBelievable = SpeedIsHeard(nowMicros) && !fellSilent && !isFrozen;
        bool isLower = arm.IsAtRest || Math.Abs(arm.Speed.Median) < SpeedLeft * speedAtStop;
        return isBelievable && isLower;
    }

    // The thrust stands in for a speed that cannot be heard. It never overrules one that can.
    private bool ThrustHasFallen(long nowMicros)
    {
        bool speedIsUnknown = fellSilent || (!SpeedIsHeard(nowMicros) && nowMicros - stoppedAtMicros > SilenceMicros);
        bool isLower = cell is not null && cell.IsFresh(nowMicros) && Math.Abs(cell.Median) < ThrustLeft * thrustAtStop;
        return speedIsUnknown && HadThrust && isLower;
    }

    // With no thrust to watch, as without a propeller, a tachometer that the stop silenced shows that the ESC no longer switches.
    // A second sensor must agree: a working cell that felt no thrust, or a current that flowed and has ended.
    private bool DriveHasEnded(long nowMicros)
    {
        bool currentIsKnown = arm.Current.IsFresh(nowMicros) || !wasDriven;
        bool currentHasEnded = currentIsKnown && !arm.CurrentWatch.IsDrawing;
        bool hasNoPropeller = cell is not null && cell.IsFresh(nowMicros);
        return fellSilent && !HadThrust && currentHasEnded && (hasNoPropeller || arm.CurrentWatch.HasDrawn);
    }

    // Likewise a DShot ESC that answered until the stop, and whose board has heard nothing of it since.
    private bool EscHasLostPower(long nowMicros) =>
        escWasAnswering && !HadThrust && !arm.Speed.IsFresh(nowMicros) && arm.Speed.IsReportedMissing(nowMicros);

    private bool IsDrawingCurrent(long nowMicros) =>
        arm.Current.IsFresh(nowMicros) && Math.Abs(arm.Current.Median - currentZeroA) > DrawingShareOfLimit * arm.Current.Limits.High;
}
