using HilBench.Devices.Timing;

namespace HilBench.Devices.Header;

/// <summary>An output whose worker outlives a hung control loop, and so must notice by itself that the commands have stopped.</summary>
internal abstract class OutputDevice(PartSettings settings, IHardware hardware, IReadingSink readings)
    : WorkerDevice(settings, hardware, readings)
{
    /// <summary>A stop reaches the pin within one tick of the fastest loop.</summary>
    public const long PeriodMicros = 1000;

    private static readonly DeviceFault Lapsed =
        new(DeviceFaultKind.LinkLost, "the output stopped itself: no command reached it in time. Check the host's load.");

    private readonly long holdMicros = Micros.FromSeconds(settings.Rig.Limits.StaleAfterS) + settings.Rig.LoopPeriodMicros;
    private volatile bool driving;
    private volatile bool lapsed;
    private long drivenAt;

    /// <summary>The time of the latest tick that drove it.</summary>
    protected long DrivenAt => Volatile.Read(ref drivenAt);

    public override void Arm(long nowMicros)
    {
        base.Arm(nowMicros);
        lapsed = false;
    }

    public override void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        Volatile.Write(ref drivenAt, nowMicros);
        driving = true;
    }

    public override void Stop(long nowMicros)
    {
        base.Stop(nowMicros);
        driving = false;
    }

    protected sealed override bool Work(long nowMicros)
    {
        if (driving && nowMicros - DrivenAt > holdMicros)
        {
            lapsed = true;
            LatchIfArmed(Lapsed);
        }

        return Output(nowMicros, driving && !lapsed);
    }

    protected override void Close() => Output(Clock.NowMicros, on: false);

    /// <summary>Brings the output up to date, and says whether that took any I/O.</summary>
    /// <param name="nowMicros">The round's time.</param>
    /// <param name="on">False unless the bench is armed and its loop is running.</param>
    protected abstract bool Output(long nowMicros, bool on);
}
