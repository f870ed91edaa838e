using HilBench.Devices.Timing;

namespace HilBench.Devices.Serial;

/// <summary>What the drivers of serial devices share: the link, its health, and the latching of faults.</summary>
internal abstract class SerialDevice(ISerialLink line, IClock clock) : IDevice
{
    private const long HandshakePatienceMicros = 250_000;
    private const int HandshakeTries = 4;

    private static readonly DeviceFault Gone = new(DeviceFaultKind.LinkLost, "the port closed or was unplugged. Check the cable.");

    private DeviceFault? latched;
    private DeviceFault? noticed;
    private long damagedSeen;

    public virtual string Identity { get; protected set; } = "";

    public string? Caveat { get; protected set; }

    public virtual bool IsStarting => false;

    public bool IsVirtual { get; protected set; }

    public DeviceFault? Fault => latched ?? (line.Failure is null ? PresentFault ?? noticed : Gone);

    public LinkHealth Link { get; } = new();

    protected ISerialLink Line => line;

    /// <summary>A tick's own time may be long past, as the host can stall anywhere. Whatever is timed reads this instead.</summary>
    protected IClock Clock => clock;

    /// <summary>Runs of bytes so far that were no frame.</summary>
    protected abstract long Damaged { get; }

    protected bool HasLatched => latched is not null;

    protected bool Armed { get; private set; }

    /// <summary>What is wrong as of the latest reply.</summary>
    protected virtual DeviceFault? PresentFault => null;

    public void Poll(long nowMicros)
    {
        noticed = null;
        Receive();
        Link.DamagedFrames += Damaged - damagedSeen;
        damagedSeen = Damaged;
    }

    public virtual void Arm(long nowMicros) => Armed = true;

    public abstract void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands);

    public virtual void Stop(long nowMicros) => Armed = false;

    public void ClearFault() => (latched, noticed) = (null, null);

    public virtual void Dispose() => line.Dispose();

    protected abstract void Receive();

    /// <summary>Shows a fault until the next poll, even if it has passed by then. While armed, it latches.</summary>
    protected void Notice(DeviceFault? fault)
    {
        noticed ??= fault;
        LatchIfArmed(fault);
    }

    protected void LatchIfArmed(DeviceFault? fault) => latched ??= Armed ? fault : null;

    /// <summary>Sends a request until its answer comes, waiting on the clock. Returns null if none does.</summary>
    /// <param name="request">Whole frames.</param>
    /// <param name="takeAnswer">Reads what has arrived, and gives the answer if it is there.</param>
    /// <param name="question">Learns how long answers take.</param>
    protected T? Exchange<T>(ReadOnlySpan<byte> request, Func<T?> takeAnswer, Question? question)
        where T : class
    {
        for (int attempt = 0; attempt < HandshakeTries && line.Failure is null; attempt++)
        {
            while (takeAnswer() is not null)
            {
                // A late answer to an earlier request would pass for this one's.
            }

            line.Write(request);
            for (long sentAt = clock.NowMicros; clock.NowMicros - sentAt < HandshakePatienceMicros;)
            {
                clock.SleepUntil(clock.NowMicros + 1000);
                if (takeAnswer() is { } answer)
                {
                    question?.AllowFor(clock.NowMicros - sentAt);
                    damagedSeen = Damaged;
                    return answer;
                }
            }
        }

        return null;
    }
}
