using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Files;

namespace HilBench.Devices.BenchBoard;

/// <summary>What every version's TELEMETRY says of the board itself.</summary>
internal readonly record struct TelemetryHeader(uint TimeMicros, BoardStatus Status, ushort Token, ushort Acknowledged, ushort BadFrames);

/// <summary>The host's side of what all versions of the bench board protocol share: the handshake, arming, the clock and the link's health.</summary>
internal abstract class BoardDevice(BoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings) : SerialDevice(link, clock)
{
    // Opening an Uno's port resets it, and its bootloader then holds the line for up to 2 s.
    private const long BootMicros = 4_000_000;
    private const long HelloPeriodMicros = 250_000;
    private const long ArmingMicros = 500_000;

    // A frame's time on the host's clock may be this much too early.
    private const long StampDoubtMicros = 5000;

    private readonly BoardFrameDecoder decoder = new(settings.Protocol);
    private readonly BoardClock boardClock = new();
    private readonly long[] sentAt = new long[256];
    private IdentityMessage? identity;
    private TelemetryHeader? latest;
    private ushort? boardSequence;
    private ushort sequence;
    private ushort armingToken;
    private bool boardHasArmed;
    private long askedAt;
    private long readAt;
    private string model = "";
    private bool heardTelemetry;

    public override string Identity => MeasuredClockError is { } error
        ? string.Create(CultureInfo.InvariantCulture, $"{model}, clock error {error * 100:+0.00;-0.00} %")
        : model;

    protected override DeviceFault? PresentFault => BoardFaults.OfStatus(latest?.Status ?? BoardStatus.None, settings);

    protected override long Damaged => decoder.Damaged;

    // A virtual board and its rotor share one clock, so its speeds are right even when that clock falls behind the host's.
    protected double? MeasuredClockError => IsVirtual ? null : boardClock.Error;

    protected IReadingSink Readings => readings;

    /// <summary>The latest frame came from a board that has restarted since the frame before.</summary>
    protected bool HasRestarted { get; private set; }

    /// <summary>Where the board hears the host, as its pin is marked.</summary>
    protected abstract string ReceivePin { get; }

    public override void Arm(long nowMicros)
    {
        base.Arm(nowMicros);
        (armingToken, askedAt, boardHasArmed) = (latest?.Token ?? 0, nowMicros, false);
    }

    public override void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        bool isOverdue = nowMicros - askedAt > ArmingMicros + Micros.FromSeconds(settings.Limits.StaleAfterS);
        LatchIfArmed(!boardHasArmed && isOverdue ? BoardFaults.NotArmed : null);
        if (HasLatched || !Armed)
        {
            Stop(nowMicros);
        }
        else if (!boardHasArmed)
        {
            // Every retry carries the first token, so it cannot arm a board that has armed and then stopped itself.
            SendArm(armingToken);
        }
        else
        {
            SendOutput(commands);
        }
    }

    public override void Stop(long nowMicros)
    {
        base.Stop(nowMicros);
        BoardFrames.Send(Line, FrameType.Stop, Next(), []);
    }

    protected abstract void SendArm(ushort token);

    protected abstract void SendOutput(ReadOnlySpan<ArmCommand> commands);

    /// <summary>Takes any frame but IDENTITY. It passes its own version's TELEMETRY on to <see cref="TakeHeader"/>, and then publishes it.</summary>
    protected abstract void TakeTelemetry(FrameType type, ReadOnlySpan<byte> payload);

    protected void Send<T>(FrameType type, in T message)
        where T : unmanaged => BoardFrames.Send(Line, type, Next(), message);

    /// <summary>Waits until the board has said what it is, and has sent telemetry.</summary>
    protected void ShakeHands()
    {
        long deadline = Clock.NowMicros + BootMicros;
        for (long nextHello = 0; latest is null; Clock.SleepUntil(Clock.NowMicros + 5000))
        {
            if (Clock.NowMicros > deadline || Line.Failure is not null)
            {
                throw new DeviceException(settings.Name, WhyUnanswered());
            }

            if (Clock.NowMicros >= nextHello)
            {
                // Whoever had the port before may have left the motor turning.
                Stop(Clock.NowMicros);
                BoardFrames.Send(Line, FrameType.Hello, Next(), []);
                nextHello = Clock.NowMicros + HelloPeriodMicros;
            }

            Poll(Clock.NowMicros);
        }

        Link.Clear();
    }

    protected override void Receive()
    {
        Span<byte> buffer = stackalloc byte[256];
        for (int count; (count = Line.Read(buffer)) > 0;)
        {
            // Taken after the read: with an earlier time, a stall in this loop would make frames seem to come before they were sent.
            readAt = Clock.NowMicros;
            foreach (byte next in buffer[..count])
            {
                if (decoder.Push(next))
                {
                    TakeFrame();
                }
            }
        }
    }

    /// <param name="header">Of the frame just read.</param>
    /// <param name="stopped">Why the board last disarmed.</param>
    /// <param name="time">When it was sent, on the host's clock. Null where that cannot be known.</param>
    /// <returns>False until the board has said what it is.</returns>
    protected bool TakeHeader(in TelemetryHeader header, DeviceFault stopped, out long? time)
    {
        (heardTelemetry, time) = (true, null);
        if (identity is null)
        {
            return false;
        }

        HasRestarted = !boardClock.TryConvert(header.TimeMicros, readAt, out long sampledAt);
        boardHasArmed |= Armed && (header.Token != armingToken || HasRestarted);
        LatchIfArmed(boardHasArmed && (header.Status & BoardStatus.Armed) == 0 ? stopped : null);
        Notice(HasRestarted ? BoardFaults.Restarted : BoardFaults.OfStatus(header.Status & BoardStatus.EmergencyStopOpen, settings));

        bool isRecentCommand = (ushort)(sequence - header.Acknowledged) < sentAt.Length;
        long? commandedAt = isRecentCommand && !HasRestarted ? sentAt[header.Acknowledged % sentAt.Length] : null;
        if (latest is { } before && !HasRestarted)
        {
            Link.DamagedFrames += (ushort)(header.BadFrames - before.BadFrames);
            if (header.Acknowledged != before.Acknowledged && commandedAt is { } at)
            {
                Link.RoundTrip.Add(readAt - at);
            }
        }

        // A simulated board that is making up lost time obeys a command in its own past. Such a frame has no true time.
        time = sampledAt < commandedAt - StampDoubtMicros ? null : sampledAt;
        latest = header;
        return true;
    }

    protected void PublishAnalog(int arm, Channel channel, SensorScale? scale, double counts, long? time)
    {
        if (scale is not null)
        {
            readings.Publish(arm, channel, settings.AdcValue(scale, counts), time);
        }
    }

    protected void PublishCells(BoardStatus status, int thrustCounts, int torqueCounts, long? time)
    {
        PublishCell(Channel.Thrust, (status & BoardStatus.NewThrust) != 0 ? settings.Thrust : null, thrustCounts, time);
        PublishCell(Channel.Torque, (status & BoardStatus.NewTorque) != 0 ? settings.Torque : null, torqueCounts, time);
    }

    private string WhyUnanswered() =>
        Line.Failure is { } failure ? $"{failure}. Check the port and the cable."
        : identity is not null ? "it answers, and sends no telemetry. Flash the firmware that came with this HilBench."
        : heardTelemetry ? $"it talks, and does not hear. Check the line from the host to the board, and that nothing else drives {ReceivePin}."
        : decoder.Damaged > 0 ? $"what it sends makes no sense at {settings.Serial.Baud} baud. Check baud, and the board's firmware."
        : "no answer. Check the port, and that the board has the HilBench firmware.";

    private ushort Next()
    {
        sentAt[++sequence % sentAt.Length] = Clock.NowMicros;
        return sequence;
    }

    private void TakeFrame()
    {
        ushort ahead = (ushort)(decoder.Sequence - (boardSequence ?? decoder.Sequence - 1));
        if (ahead == 0)
        {
            return;
        }

        boardSequence = decoder.Sequence;
        Link.GoodFrames++;
        HasRestarted = false;
        if (decoder.Type == FrameType.Identity && identity is null)
        {
            Identify(decoder.Payload);
        }
        else
        {
            TakeTelemetry(decoder.Type, decoder.Payload);
        }

        // A board that has restarted numbers its frames anew.
        Link.LostFrames += !HasRestarted && ahead < 0x8000 ? ahead - 1 : 0;
    }

    private void Identify(ReadOnlySpan<byte> payload)
    {
        if (payload is [var version, ..] && version != settings.Protocol.Version)
        {
            throw new DeviceException(settings.Name, settings.Protocol.Refusal(version));
        }

        if (!MemoryMarshal.TryRead(payload, out IdentityMessage message))
        {
            throw new DeviceException(settings.Name, "its identity is cut short. Flash the firmware that came with this HilBench.");
        }

        if ((settings.Needs & ~message.Capabilities) is not BoardCapabilities.None and var missing)
        {
            throw new DeviceException(settings.Name, $"cannot do what the rig file asks: {missing}. Remove those keys, or use another board.");
        }

        identity = message;
        IsVirtual = (message.Capabilities & BoardCapabilities.Virtual) != 0;
        string name = Encoding.ASCII.GetString(payload[Unsafe.SizeOf<IdentityMessage>()..]);
        model = $"{UserText.Printable(name).ReplaceLineEndings(" ")}, protocol {message.Version}";
    }

    private void PublishCell(Channel channel, SensorScale? scale, int counts, long? time)
    {
        if (scale is not null)
        {
            readings.Publish(settings.Arm, channel, scale.Value(counts), time, Hx711Counts.IsSuspect(counts));
        }
    }
}
