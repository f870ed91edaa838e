using HilBench.Devices.Timing;

namespace HilBench.Devices.Serial;

/// <summary>What the drivers of serial devices share: the link, its health, and the latching of faults.</summary>
internal abstract class SerialDevice(ISerialLink line, FrameScanner scanner) : IDevice
{
    private const long HandshakePatienceMicros = 250_000;
    private const int HandshakeTries = 4;

    private static readonly DeviceFault Gone = new(DeviceFaultKind.LinkLost, "the port closed or was unplugged. Check the cable.");

    private DeviceFault? latched;
    private long damagedSeen;

    public string Identity { get; protected set; } = "";

    public string? Caveat { get; protected set; }

    public bool IsVirtual { get; protected set; }

    public DeviceFault? Fault => latched ?? (line.Failure is null ? PresentFault : Gone);

    public LinkHealth Link { get; } = new();

    protected ISerialLink Line => line;

    protected bool Armed { get; private set; }

    /// <summary>What is wrong as of the latest reply.</summary>
    protected virtual DeviceFault? PresentFault => null;

    public void Poll(long nowMicros)
    {
        Receive(nowMicros);
        Link.DamagedFrames += scanner.Damaged - damagedSeen;
        damagedSeen = scanner.Damaged;
    }

    public virtual void Arm(long nowMicros) => Armed = true;

    public abstract void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands);

    public virtual void Stop(long nowMicros) => Armed = false;

    public void ClearFault() => latched = null;

    public virtual void Dispose() => line.Dispose();

    protected abstract void Receive(long nowMicros);

    protected void LatchIfArmed(DeviceFault? fault) => latched ??= Armed ? fault : null;

    /// <summary>Sends a request until its answer comes, waiting on the clock. Returns null if none does.</summary>
    /// <param name="clock">To wait on.</param>
    /// <param name="request">Whole frames.</param>
    /// <param name="takeAnswer">Reads what has arrived, and gives the answer if it is there.</param>
    /// <param name="question">Learns how long answers take.</param>
    protected T? Exchange<T>(IClock clock, ReadOnlySpan<byte> request, Func<T?> takeAnswer, Question? question)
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
                    damagedSeen = scanner.Damaged;
                    return answer;
                }
            }
        }

        return null;
    }
}
