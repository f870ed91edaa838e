using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;

namespace HilBench.Devices.BenchBoard;

/// <summary>The host's side of the bench board protocol.</summary>
internal sealed class BenchBoardDevice : IDevice
{
    // Opening an Uno's port resets it, and its bootloader then holds the line for up to 2 s.
    private const long BootMicros = 4_000_000;
    private const long HelloPeriodMicros = 250_000;
    private const long ArmingMicros = 500_000;

    private static readonly DeviceFault EmergencyStop = new(DeviceFaultKind.EmergencyStop, "the e-stop is open. Release it, or close its loop.");
    private static readonly DeviceFault Restarted = new(DeviceFaultKind.Other, "the board restarted. Check its supply and its USB cable.");
    private static readonly DeviceFault NotArmed = new(DeviceFaultKind.Other, "the board did not arm. Check the line from the host to the board.");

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
    private long? armedAt;
    private DeviceFault? latched;

    private BenchBoardDevice(BenchBoardSettings settings, ISerialLink link, IReadingSink readings)
    {
        this.settings = settings;
        this.link = link;
        this.readings = readings;
    }

    public string Identity { get; private set; } = "";

    public bool IsVirtual => (identity?.Capabilities & BoardCapabilities.Virtual) > 0;

    public DeviceFault? Fault => latched ?? ((latest?.Status & BoardStatus.EmergencyStopOpen) > 0 ? EmergencyStop : null);

    public LinkHealth Link { get; } = new();

    public static BenchBoardDevice Connect(BenchBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
    {
        var board = new BenchBoardDevice(settings, link, readings);
        long deadline = clock.NowMicros + BootMicros;
        for (long nextHello = 0; board.latest is null; clock.SleepUntil(clock.NowMicros + 5000))
        {
            if (clock.NowMicros > deadline || link.Failure is not null)
            {
                throw new DeviceException(settings.Name, $"{link.Failure ?? "no answer"}. Check the port, and that the board has the HilBench firmware.");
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

    public void Arm(long nowMicros) => (arming, armedAt) = (settings.ArmWith(latest?.Token ?? 0), nowMicros);

    public void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        // Every retry carries the first token, so it cannot arm a board that has armed and then stopped itself.
        if (latest?.Token == arming.Token)
        {
            latched ??= nowMicros - armedAt > ArmingMicros ? NotArmed : null;
            BoardFrames.Send(link, FrameType.Arm, Next(nowMicros), arming);
        }
        else
        {
            BoardFrames.Send(link, FrameType.Output, Next(nowMicros), settings.Output(commands[settings.Arm]));
        }
    }

    public void Stop(long nowMicros)
    {
        armedAt = null;
        BoardFrames.Send(link, FrameType.Stop, Next(nowMicros), []);
    }

    public void ClearFault() => latched = null;

    public void Dispose() => link.Dispose();

    private static DeviceFault FaultOf(BoardStopCause cause) => cause switch
    {
        BoardStopCause.EmergencyStop => EmergencyStop,
        BoardStopCause.Timeout => new(DeviceFaultKind.LinkLost, "the board stopped itself: no command reached it in time. Check the cable and the host's load."),
        BoardStopCause.Current => new(DeviceFaultKind.OverCurrent, "the board stopped itself: the current passed max_current. Look for a short or a blocked rotor."),
        BoardStopCause.Speed => new(DeviceFaultKind.OverSpeed, "the board stopped itself: the speed passed max_speed. Check the propeller and the pole count."),
        BoardStopCause.Commanded => new(DeviceFaultKind.Other, "the board was stopped by another program. Close whatever else has its port."),
        _ => Restarted,
    };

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
        Link.LostFrames += ahead < 0x8000 ? ahead - 1 : 0;
        if (decoder.Type == FrameType.Identity && identity is null)
        {
            Identify(decoder.Payload);
        }
        else if (decoder.Type == FrameType.Telemetry && identity is not null && MemoryMarshal.TryRead(decoder.Payload, out TelemetryMessage telemetry))
        {
            Receive(telemetry, nowMicros);
        }
    }

    private void Identify(ReadOnlySpan<byte> payload)
    {
        if (!MemoryMarshal.TryRead(payload, out IdentityMessage message) || message.Version != BoardFrames.ProtocolVersion)
        {
            throw new DeviceException(
                settings.Name,
                $"speaks protocol version {(payload.IsEmpty ? 0 : payload[0])}, and this HilBench knows version {BoardFrames.ProtocolVersion}. Flash the firmware that came with it.");
        }

        if ((settings.Needs & ~message.Capabilities) is not BoardCapabilities.None and var missing)
        {
            throw new DeviceException(settings.Name, $"cannot do what the rig file asks: {missing}. Remove those keys, or use another board.");
        }

        identity = message;
        Identity = $"{Encoding.ASCII.GetString(payload[Unsafe.SizeOf<IdentityMessage>()..])}, protocol {message.Version}";
    }

    private void Receive(in TelemetryMessage telemetry, long nowMicros)
    {
        bool continuous = boardClock.TryConvert(telemetry.TimeMicros, nowMicros, out long time);
        if (armedAt is not null && (!continuous || (telemetry.Token != arming.Token && (telemetry.Status & BoardStatus.Armed) == 0)))
        {
            latched ??= continuous ? FaultOf(telemetry.StopCause) : Restarted;
        }

        if (latest is { } before && continuous)
        {
            Link.DamagedFrames += (ushort)(telemetry.BadFrames - before.BadFrames);
            if (telemetry.Acknowledged != before.Acknowledged && (ushort)(sequence - telemetry.Acknowledged) < sentAt.Length)
            {
                Link.RoundTrip.Add(nowMicros - sentAt[telemetry.Acknowledged % sentAt.Length]);
            }
        }

        latest = telemetry;
        readings.Publish(settings.Arm, Channel.Speed, telemetry.TachPeriod == 0 ? 0 : settings.TachReciprocal(telemetry.TachPeriod), time);
        PublishAnalog(Channel.Voltage, settings.Voltage, telemetry.Voltage, time);
        PublishAnalog(Channel.Current, settings.Current, telemetry.Current, time);
        PublishAnalog(Channel.Tilt, settings.Tilt, telemetry.Angle, time);
        PublishCell(Channel.Thrust, (telemetry.Status & BoardStatus.NewThrust) != 0 ? settings.Thrust : null, telemetry.Thrust, time);
        PublishCell(Channel.Torque, (telemetry.Status & BoardStatus.NewTorque) != 0 ? settings.Torque : null, telemetry.Torque, time);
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
