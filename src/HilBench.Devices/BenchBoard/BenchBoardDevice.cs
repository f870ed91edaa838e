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
internal sealed class BenchBoardDevice : IDevice
{
    // Opening an Uno's port resets it, and its bootloader then holds the line for up to 2 s.
    private const long BootMicros = 4_000_000;
    private const long HelloPeriodMicros = 250_000;
    private const long ArmingMicros = 500_000;

    private readonly BenchBoardSettings settings;
    private readonly ISerialLink link;
    private readonly IReadingSink readings;
    private readonly BoardFrameDecoder decoder = new();
    private readonly BoardClock boardClock = new();
    private readonly long[] sentAt = new long[256];
    private IdentityMessage? identity;
    private TelemetryMessage? latest;
    private ushort? boardSequence;
    private ushort sequence;
    private ArmMessage arming;
    private Stage stage;
    private long askedAt;
    private string model = "";
    private bool heardTelemetry;
    private double speedRadPerS;
    private DeviceFault? latched;

    private BenchBoardDevice(BenchBoardSettings settings, ISerialLink link, IReadingSink readings)
    {
        this.settings = settings;
        this.link = link;
        this.readings = readings;
    }

    private enum Stage
    {
        Stopped,
        Asking,
        Armed,
    }

    public string Identity => MeasuredClockError is { } error
        ? string.Create(CultureInfo.InvariantCulture, $"{model}, clock error {error * 100:+0.00;-0.00} %")
        : model;

    public bool IsVirtual => (identity?.Capabilities & BoardCapabilities.Virtual) > 0;

    public DeviceFault? Fault => latched ?? BoardFaults.OfStatus(latest?.Status ?? BoardStatus.None, settings);

    public LinkHealth Link { get; } = new();

    // A virtual board and its rotor share one clock, so its speeds are right even when that clock falls behind the host's.
    private double? MeasuredClockError => IsVirtual ? null : boardClock.Error;

    public static BenchBoardDevice Connect(BenchBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
    {
        var board = new BenchBoardDevice(settings, link, readings);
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
                BoardFrames.Send(link, FrameType.Hello, board.Next(clock.NowMicros), []);
                nextHello = clock.NowMicros + HelloPeriodMicros;
            }

            board.Poll(clock.NowMicros);
        }

        board.Link.Clear();
        return board;
    }

    public void Poll(long nowMicros)
    {
        Span<byte> buffer = stackalloc byte[256];
        long damagedBefore = decoder.Damaged;
        for (int count; (count = link.Read(buffer)) > 0;)
        {
            foreach (byte next in buffer[..count])
            {
                if (decoder.Push(next))
                {
                    Receive(nowMicros);
                }
            }
        }

        Link.DamagedFrames += decoder.Damaged - damagedBefore;
        if (link.Failure is { } failure)
        {
            latched ??= new DeviceFault(DeviceFaultKind.LinkLost, $"the link is gone ({failure}). Check the cable.");
        }
    }

    public void Arm(long nowMicros) => (arming, askedAt, stage) = (settings.ArmWith(latest?.Token ?? 0), nowMicros, Stage.Asking);

    public void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        latched ??= stage == Stage.Asking && nowMicros - askedAt > ArmingMicros ? BoardFaults.NotArmed : null;
        if (latched is not null || stage == Stage.Stopped)
        {
            Stop(nowMicros);
        }
        else if (stage == Stage.Asking)
        {
            // Every retry carries the first token, so it cannot arm a board that has armed and then stopped itself.
            BoardFrames.Send(link, FrameType.Arm, Next(nowMicros), arming);
        }
        else
        {
            BoardFrames.Send(link, FrameType.Output, Next(nowMicros), settings.Output(commands[settings.Arm]));
        }
    }

    public void Stop(long nowMicros)
    {
        stage = Stage.Stopped;
        BoardFrames.Send(link, FrameType.Stop, Next(nowMicros), []);
    }

    public void ClearFault() => latched = null;

    public void Dispose() => link.Dispose();

    private string WhyUnanswered() =>
        link.Failure is { } failure ? $"{failure}. Check the port and the cable."
        : identity is not null ? "it answers, and sends no telemetry. Flash the firmware that came with this HilBench."
        : heardTelemetry ? "it talks, and does not hear. Check the line from the host to the board, and free the board's pin D0."
        : decoder.Damaged > 0 ? $"what it sends makes no sense at {settings.Serial.Baud} baud. Check baud, and the board's firmware."
        : "no answer. Check the port, and that the board has the HilBench firmware.";

    private ushort Next(long nowMicros)
    {
        sentAt[++sequence % sentAt.Length] = nowMicros;
        return sequence;
    }

    private void Receive(long nowMicros)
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
            continuous = identity is null || Receive(telemetry, nowMicros);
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
        string name = Encoding.ASCII.GetString(payload[Unsafe.SizeOf<IdentityMessage>()..]);
        model = $"{UserText.Printable(name).ReplaceLineEndings(" ")}, protocol {message.Version}";
    }

    /// <returns>False where the board has restarted since the frame before.</returns>
    private bool Receive(in TelemetryMessage telemetry, long nowMicros)
    {
        bool continuous = boardClock.TryConvert(telemetry.TimeMicros, nowMicros, out long time);
        if (stage == Stage.Armed || (stage == Stage.Asking && (telemetry.Token != arming.Token || !continuous)))
        {
            stage = Stage.Armed;
            latched ??= (telemetry.Status & BoardStatus.Armed) == 0 ? BoardFaults.OfStop(telemetry.StopCause) : null;
        }

        if (latest is { } before && continuous)
        {
            Link.DamagedFrames += (ushort)(telemetry.BadFrames - before.BadFrames);
            if (telemetry.Acknowledged != before.Acknowledged && (ushort)(sequence - telemetry.Acknowledged) < sentAt.Length)
            {
                Link.RoundTrip.Add(nowMicros - sentAt[telemetry.Acknowledged % sentAt.Length]);
            }
        }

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

    private void PublishAnalog(Channel channel, SensorScale? scale, ushort counts, long time)
    {
        if (scale is not null)
        {
            readings.Publish(settings.Arm, channel, settings.AdcValue(scale, counts), time);
        }
    }

    private void PublishCell(Channel channel, SensorScale? scale, int counts, long time)
    {
        if (scale is not null)
        {
            readings.Publish(settings.Arm, channel, scale.Value(counts), time, Hx711Counts.IsSuspect(counts));
        }
    }
}
