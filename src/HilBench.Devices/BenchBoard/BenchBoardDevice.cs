using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Files;

namespace HilBench.Devices.BenchBoard;

/// <summary>The host's side of the bench board protocol.</summary>
internal sealed class BenchBoardDevice : SerialDevice
{
    // Opening an Uno's port resets it, and its bootloader then holds the line for up to 2 s.
    private const long BootMicros = 4_000_000;
    private const long HelloPeriodMicros = 250_000;
    private const long ArmingMicros = 500_000;

    private readonly BenchBoardSettings settings;
    private readonly IReadingSink readings;
    private readonly BoardFrameDecoder decoder = new();
    private readonly BoardClock boardClock = new();
    private readonly long[] sentAt = new long[256];
    private IdentityMessage? identity;
    private TelemetryMessage? latest;
    private ushort? boardSequence;
    private ushort sequence;
    private ArmMessage arming;
    private bool boardHasArmed;
    private long askedAt;
    private string model = "";
    private bool heardTelemetry;
    private double speedRadPerS;

    private BenchBoardDevice(BenchBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
        : base(link, clock) => (this.settings, this.readings) = (settings, readings);

    public override string Identity => MeasuredClockError is { } error
        ? string.Create(CultureInfo.InvariantCulture, $"{model}, clock error {error * 100:+0.00;-0.00} %")
        : model;

    protected override DeviceFault? PresentFault => BoardFaults.OfStatus(latest?.Status ?? BoardStatus.None, settings);

    protected override long Damaged => decoder.Damaged;

    // A virtual board and its rotor share one clock, so its speeds are right even when that clock falls behind the host's.
    private double? MeasuredClockError => IsVirtual ? null : boardClock.Error;

    public static BenchBoardDevice Connect(BenchBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
    {
        var board = new BenchBoardDevice(settings, link, clock, readings);
        long deadline = clock.NowMicros + BootMicros;
        for (long nextHello = 0; board.latest is null; clock.SleepUntil(clock.NowMicros + 5000))
        {
            if (clock.NowMicros > deadline || link.Failure is not null)
            {
                throw new DeviceException(settings.Name, board.WhyUnanswered());
            }

            if (clock.NowMicros >= nextHello)
            {
                // Whoever had the port before may have left the motor turning.
                board.Stop(clock.NowMicros);
                BoardFrames.Send(link, FrameType.Hello, board.Next(), []);
                nextHello = clock.NowMicros + HelloPeriodMicros;
            }

            board.Poll(clock.NowMicros);
        }

        board.Link.Clear();
        return board;
    }

    public override void Arm(long nowMicros)
    {
        base.Arm(nowMicros);
        (arming, askedAt, boardHasArmed) = (settings.ArmWith(latest?.Token ?? 0), nowMicros, false);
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
            BoardFrames.Send(Line, FrameType.Arm, Next(), arming);
        }
        else
        {
            BoardFrames.Send(Line, FrameType.Output, Next(), settings.Output(commands[settings.Arm]));
        }
    }

    public override void Stop(long nowMicros)
    {
        base.Stop(nowMicros);
        BoardFrames.Send(Line, FrameType.Stop, Next(), []);
    }

    protected override void Receive()
    {
        Span<byte> buffer = stackalloc byte[256];
        for (int count; (count = Line.Read(buffer)) > 0;)
        {
            // Taken after the read: with an earlier time, a stall in this loop would make frames seem to come before they were sent.
            long readAt = Clock.NowMicros;
            foreach (byte next in buffer[..count])
            {
                if (decoder.Push(next))
                {
                    TakeFrame(readAt);
                }
            }
        }
    }

    private string WhyUnanswered() =>
        Line.Failure is { } failure ? $"{failure}. Check the port and the cable."
        : identity is not null ? "it answers, and sends no telemetry. Flash the firmware that came with this HilBench."
        : heardTelemetry ? "it talks, and does not hear. Check the line from the host to the board, and free the board's pin D0."
        : decoder.Damaged > 0 ? $"what it sends makes no sense at {settings.Serial.Baud} baud. Check baud, and the board's firmware."
        : "no answer. Check the port, and that the board has the HilBench firmware.";

    private ushort Next()
    {
        sentAt[++sequence % sentAt.Length] = Clock.NowMicros;
        return sequence;
    }

    private void TakeFrame(long readAt)
    {
        ushort ahead = (ushort)(decoder.Sequence - (boardSequence ?? decoder.Sequence - 1));
        if (ahead == 0)
        {
            return;
        }

        boardSequence = decoder.Sequence;
        Link.GoodFrames++;
        bool continuous = true;
        if (decoder.Type == FrameType.Identity && identity is null)
        {
            Identify(decoder.Payload);
        }
        else if (decoder.Type == FrameType.Telemetry && MemoryMarshal.TryRead(decoder.Payload, out TelemetryMessage telemetry))
        {
            heardTelemetry = true;
            continuous = identity is null || TakeTelemetry(telemetry, readAt);
        }

        // A board that has restarted numbers its frames anew.
        Link.LostFrames += continuous && ahead < 0x8000 ? ahead - 1 : 0;
    }

    private void Identify(ReadOnlySpan<byte> payload)
    {
        if (payload is [not BoardFrames.ProtocolVersion and var version, ..])
        {
            throw new DeviceException(
                settings.Name,
                $"speaks protocol version {version}, and this HilBench knows version {BoardFrames.ProtocolVersion}. "
                + "Flash the firmware that came with it.");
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

    /// <returns>False where the board has restarted since the frame before.</returns>
    private bool TakeTelemetry(in TelemetryMessage telemetry, long readAt)
    {
        bool continuous = boardClock.TryConvert(telemetry.TimeMicros, readAt, out long sampledAt);
        boardHasArmed |= Armed && (telemetry.Token != arming.Token || !continuous);
        LatchIfArmed(boardHasArmed && (telemetry.Status & BoardStatus.Armed) == 0 ? BoardFaults.OfStop(telemetry.StopCause) : null);
        Notice(continuous ? BoardFaults.OfStatus(telemetry.Status & BoardStatus.EmergencyStopOpen, settings) : BoardFaults.Restarted);

        bool isRecentCommand = (ushort)(sequence - telemetry.Acknowledged) < sentAt.Length;
        long? commandedAt = isRecentCommand && continuous ? sentAt[telemetry.Acknowledged % sentAt.Length] : null;
        if (latest is { } before && continuous)
        {
            Link.DamagedFrames += (ushort)(telemetry.BadFrames - before.BadFrames);
            if (telemetry.Acknowledged != before.Acknowledged && commandedAt is { } at)
            {
                Link.RoundTrip.Add(readAt - at);
            }
        }

        // A simulated board that is making up lost time obeys a command in its own past. Such a frame has no true time.
        long? time = sampledAt < commandedAt - BenchBoardSettings.TelemetryPeriodMicros ? null : sampledAt;

        // An equal period gives an equal speed even if the clock's measure has moved, so that frozen readings still show.
        if (telemetry.TachPeriod != latest?.TachPeriod)
        {
            double clockRate = settings.ClockError is null ? 1 + (MeasuredClockError ?? 0) : 1;
            speedRadPerS = telemetry.TachPeriod == 0 ? 0 : settings.TachReciprocal(telemetry.TachPeriod) * clockRate;
        }

        latest = telemetry;
        readings.Publish(settings.Arm, Channel.Speed, speedRadPerS, time);
        PublishAnalog(Channel.Voltage, settings.Voltage, telemetry.Voltage, time);
        PublishAnalog(Channel.Current, settings.Current, telemetry.Current, time);
        PublishAnalog(Channel.Tilt, settings.Tilt, telemetry.Angle, time);
        PublishCell(Channel.Thrust, (telemetry.Status & BoardStatus.NewThrust) != 0 ? settings.Thrust : null, telemetry.Thrust, time);
        PublishCell(Channel.Torque, (telemetry.Status & BoardStatus.NewTorque) != 0 ? settings.Torque : null, telemetry.Torque, time);
        return continuous;
    }

    private void PublishAnalog(Channel channel, SensorScale? scale, ushort counts, long? time)
    {
        if (scale is not null)
        {
            readings.Publish(settings.Arm, channel, settings.AdcValue(scale, counts), time);
        }
    }

    private void PublishCell(Channel channel, SensorScale? scale, int counts, long? time)
    {
        if (scale is not null)
        {
            readings.Publish(settings.Arm, channel, scale.Value(counts), time, Hx711Counts.IsSuspect(counts));
        }
    }
}
