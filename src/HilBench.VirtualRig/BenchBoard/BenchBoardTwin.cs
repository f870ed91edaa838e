using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>A bench board as firmware-interface/protocol.md describes it, wired to one virtual arm as the rig file says.</summary>
internal sealed class BenchBoardTwin(BenchBoardSettings wiring, ISerialLink link, VirtualWorld world, long uptimeMicros = 0) : ISteppable
{
    private const ushort TelemetryPeriodMicros = 5000;
    private const BoardCapabilities Capabilities = (BoardCapabilities)0x3FF | BoardCapabilities.Virtual;

    // The mean of sixteen conversions of a 10-bit ADC.
    private const int AdcStep = 4;

    private readonly VirtualUnit unit = world.Units[wiring.Arm];
    private readonly PulseEsc esc = new(world.Units[wiring.Arm].Motor);
    private readonly BoardTachometer tachometer = new(wiring, world.Units[wiring.Arm].Sensors);
    private BoardFrameDecoder decoder = new();
    private BoardState board = new(0x4842);
    private int brownouts;
    private long bootedAt = world.NowMicros - uptimeMicros;
    private long nextReport = world.NowMicros + TelemetryPeriodMicros;
    private long nextEscPulse;
    private long nextServoPulse;
    private long nextCellSample;
    private long lastCellSample = world.NowMicros;
    private ushort sequence;
    private double throttle;
    private int thrustCounts;
    private int torqueCounts;

    public void Step(long nowMicros)
    {
        if (unit.Brownouts != brownouts)
        {
            (brownouts, bootedAt, lastCellSample, sequence) = (unit.Brownouts, nowMicros, nowMicros, 0);
            (board, decoder) = (new BoardState(board.Token), new BoardFrameDecoder());
        }

        Span<byte> buffer = stackalloc byte[128];
        foreach (byte next in buffer[..link.Read(buffer)])
        {
            if (decoder.Push(next))
            {
                Obey(nowMicros);
            }
        }

        board.Watch(nowMicros, world.EmergencyStopOpen);
        Pulse(nowMicros);
        if (nowMicros >= nextReport)
        {
            nextReport = nowMicros + TelemetryPeriodMicros;
            Report(nowMicros);
        }
    }

    // Keeps the rate, and does not make up for what a pause has missed.
    private static long Following(long due, long period, long nowMicros) => due + period > nowMicros ? due + period : nowMicros + period;

    private void Obey(long nowMicros)
    {
        ReadOnlySpan<byte> payload = decoder.Payload;
        switch (decoder.Type)
        {
            case FrameType.Hello when payload.IsEmpty:
                var identity = new IdentityMessage(BoardFrames.ProtocolVersion, Capabilities, TelemetryPeriodMicros);
                byte[] answer = [.. MemoryMarshal.AsBytes(new ReadOnlySpan<IdentityMessage>(in identity)), .. "virtual bench board"u8];
                BoardFrames.Send(link, FrameType.Identity, sequence++, answer);
                break;
            case FrameType.Stop when payload.IsEmpty:
                board.Disarm(BoardStopCause.Commanded);
                break;
            case FrameType.Arm when payload.Length == Unsafe.SizeOf<ArmMessage>():
                board.Arm(MemoryMarshal.Read<ArmMessage>(payload), decoder.Sequence, nowMicros, world.EmergencyStopOpen);
                break;
            case FrameType.Output when payload.Length == Unsafe.SizeOf<OutputMessage>():
                board.Set(MemoryMarshal.Read<OutputMessage>(payload), decoder.Sequence, nowMicros);
                break;
            default:
                board.BadCommands++;
                return;
        }

        board.Acknowledged = decoder.Sequence;
    }

    // An ESC or a servo learns of a new width only with the next pulse.
    private void Pulse(long nowMicros)
    {
        unit.Motor.Powered = board.Armed;
        if (nowMicros >= nextEscPulse)
        {
            nextEscPulse = Following(nextEscPulse, board.Settings.EscPeriod / 2, nowMicros);
            throttle = wiring.Esc.Value(board.Output.Esc / wiring.TicksPerSecond);
        }

        esc.Step(throttle);
        if (nowMicros >= nextServoPulse)
        {
            nextServoPulse = Following(nextServoPulse, board.Settings.ServoPeriod / 2, nowMicros);
            if (wiring.Servo is not null && board.Output.Servo != 0)
            {
                unit.Servo.GoalRad = wiring.Servo.Value(board.Output.Servo / wiring.TicksPerSecond);
            }
        }
    }

    private void Report(long nowMicros)
    {
        uint tachPeriod = tachometer.TakePeriod(Micros.ToSeconds(TelemetryPeriodMicros));
        ushort current = Adc(wiring.Current, Channel.Current);
        board.CheckLimits(current, tachPeriod, tachometer.HasNewEdge);
        BoardStatus status = SampleCells(nowMicros)
            | (board.Armed ? BoardStatus.Armed : 0)
            | (world.EmergencyStopOpen ? BoardStatus.EmergencyStopOpen : 0);
        ushort badFrames = (ushort)(decoder.Damaged + board.BadCommands);
        BoardFrames.Send(link, FrameType.Telemetry, sequence++, new TelemetryMessage(
            (uint)(nowMicros - bootedAt), status, board.StopCause, board.Token, board.Acknowledged, badFrames,
            tachPeriod, Adc(wiring.Voltage, Channel.Voltage), current, Adc(wiring.Tilt, Channel.Tilt), thrustCounts, torqueCounts));
    }

    private BoardStatus SampleCells(long nowMicros)
    {
        if (unit.Sensors.CellsDead || nowMicros < nextCellSample)
        {
            return nowMicros - lastCellSample > 500_000 ? BoardStatus.ThrustCellDead | BoardStatus.TorqueCellDead : BoardStatus.None;
        }

        (nextCellSample, lastCellSample) = (Following(nextCellSample, Micros.FromSeconds(1 / wiring.CellRateHz), nowMicros), nowMicros);
        (thrustCounts, torqueCounts) = (Cell(wiring.Thrust, Channel.Thrust), Cell(wiring.Torque, Channel.Torque));
        return BoardStatus.NewThrust | BoardStatus.NewTorque;
    }

    private ushort Adc(SensorScale? scale, Channel channel) => scale is null
        ? default
        : (ushort)Math.Min(1023 * 64, (wiring.AdcCounts(scale, unit.Sensors.Read(channel)) + (AdcStep / 2)) / AdcStep * AdcStep);

    private int Cell(SensorScale? scale, Channel channel) => scale is null ? 0 : unit.Sensors.ReadCounts(channel, scale);
}
