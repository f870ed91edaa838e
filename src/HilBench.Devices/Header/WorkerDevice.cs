using System.Runtime.InteropServices;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Header;

/// <summary>A device whose I/O blocks. A worker does all of it, and the tick only takes the samples that the worker has left.</summary>
internal abstract class WorkerDevice(PartSettings settings, IHardware hardware, IReadingSink readings) : IDevice
{
    // I2C has no checksum, so one odd answer proves nothing.
    private const int LooksToConfirm = 3;

    // Its silence is for the stale guard to judge, which minds only a channel that has a limit.
    private readonly bool onlyWatches = settings.OnlyWatches;
    private readonly ByteQueue samples = new(settings.SampleQueueBytes);
    private readonly UsualDelay usualDelay = new(settings.Rig.LoopPeriodMicros);
    private readonly DeviceFault unreachable = new(DeviceFaultKind.LinkLost, $"it no longer answers. {settings.Mend}");

    // Counted in ticks, so that a pause of the whole process is not blamed on the device. It ends before the readings are stale.
    private readonly long patienceTicks =
        Math.Max(50_000, Micros.FromSeconds(0.6 * settings.Rig.Limits.StaleAfterS)) / settings.Rig.LoopPeriodMicros;
    private IDisposable? worker;
    private volatile DeviceFault? latched;
    private volatile DeviceFault? present;

    // A fault that the worker has seen since the last poll, and the one that it had seen by then.
    private DeviceFault? seen;
    private DeviceFault? noticed;
    private volatile bool armed;
    private int rounds;
    private int roundsSeen;
    private int silentTicks;
    private int wrongLooks;

    public string Identity { get; private set; } = "";

    public bool IsVirtual => hardware.IsVirtual;

    public DeviceFault? Fault => latched ?? present ?? noticed ?? (silentTicks > patienceTicks && !onlyWatches ? unreachable : null);

    public LinkHealth Link { get; } = new();

    protected static DeviceFault Restarted { get; } =
        new(DeviceFaultKind.Other, "the chip restarted and lost its settings. Check its supply.");

    protected IClock Clock => hardware.Clock;

    public IDevice Start(string identity, long periodMicros)
    {
        Identity = identity;
        worker = hardware.StartWorker(settings.Name, periodMicros, Round);
        return this;
    }

    public void Poll(long nowMicros)
    {
        Span<Sample> sample = stackalloc Sample[1];
        while (samples.Read(MemoryMarshal.AsBytes(sample)) > 0)
        {
            Sample taken = sample[0];
            readings.Publish(taken.Arm, taken.Channel, taken.Value, taken.IsTimed ? taken.TimeMicros : null, taken.Suspect);
        }

        noticed = Interlocked.Exchange(ref seen, null);
        int done = Volatile.Read(ref rounds);
        (silentTicks, roundsSeen) = (done == roundsSeen ? silentTicks + 1 : 0, done);
        LatchIfArmed(Fault);
    }

    public virtual void Arm(long nowMicros) => armed = true;

    public virtual void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
    }

    public virtual void Stop(long nowMicros) => armed = false;

    public void ClearFault() => (latched, noticed) = (null, null);

    public void Dispose()
    {
        Stop(Clock.NowMicros);
        worker?.Dispose();
        try
        {
            Close();
        }
        catch (Exception error) when (PartSettings.IsHardwareFailure(error))
        {
            // Nothing more can be done for a part that is gone, and the others must still be closed.
        }
    }

    /// <summary>One round on the worker. It may block and throw.</summary>
    /// <returns>Whether it exchanged anything with the device.</returns>
    protected abstract bool Work(long nowMicros);

    /// <summary>Leaves the part safe, once the worker has ended.</summary>
    protected virtual void Close()
    {
    }

    protected void Publish(int arm, Channel channel, double value, long? timeMicros, bool suspect = false) =>
        samples.TryWrite(MemoryMarshal.AsBytes<Sample>([new Sample(arm, channel, value, timeMicros ?? 0, timeMicros is not null, suspect)]));

    /// <summary>Whether the time since then is what it usually is here. After a stall, a sample was taken at some unknown moment of it.</summary>
    protected bool IsUnstalledSince(long micros) => usualDelay.Admits(Clock.NowMicros - micros);

    /// <summary>Says what is wrong now, or null once nothing is.</summary>
    protected void Report(DeviceFault? fault)
    {
        present = fault;
        Notice(fault);
    }

    protected void LatchIfArmed(DeviceFault? fault)
    {
        if (armed && fault is not null)
        {
            latched ??= fault;
        }
    }

    /// <summary>True once a chip's settings have read wrong several times running. That stops a run.</summary>
    protected bool HasRestarted(bool readsWrong)
    {
        Link.DamagedFrames += readsWrong ? 1 : 0;
        wrongLooks = readsWrong ? wrongLooks + 1 : 0;
        Notice(wrongLooks >= LooksToConfirm ? Restarted : null);
        return wrongLooks >= LooksToConfirm;
    }

    private void Notice(DeviceFault? fault)
    {
        Interlocked.CompareExchange(ref seen, fault, null);
        LatchIfArmed(fault);
    }

    private void Round()
    {
        long began = Clock.NowMicros;
        try
        {
            if (Work(began))
            {
                Link.GoodFrames++;
                Link.RoundTrip.Add(Clock.NowMicros - began);
            }

            Interlocked.Increment(ref rounds);
        }
        catch (Exception error) when (PartSettings.IsHardwareFailure(error))
        {
            Link.LostFrames++;
        }
    }

    private readonly record struct Sample(int Arm, Channel Channel, double Value, long TimeMicros, bool IsTimed, bool Suspect);
}
