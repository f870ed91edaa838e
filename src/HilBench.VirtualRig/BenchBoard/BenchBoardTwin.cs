using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>An Arduino bench board, wired to one virtual arm as the rig file says.</summary>
internal sealed class BenchBoardTwin(BenchBoardSettings wiring, ISerialLink link, VirtualWorld world, long uptimeMicros = 0)
    : BoardTwin(wiring, link, world, new SupplyWatch(0, world.Units[wiring.Arm]), uptimeMicros)
{
    private readonly VirtualUnit unit = world.Units[wiring.Arm];
    private readonly PulseArm pulses = new(world.Units[wiring.Arm], wiring.Ticks);
    private readonly BoardTachometer tachometer = new(wiring.Ticks, wiring.TachPulsesPerTurn, world.Units[wiring.Arm].Sensors);
    private BoardState board = new(FirstToken);

    protected override BoardRules Rules => board;

    protected override BoardCapabilities Capabilities => (BoardCapabilities)0x3FF;

    protected override string Name => "virtual bench board";

    protected override void Restart() => board = new BoardState(board.Token);

    protected override bool Obey(FrameType type, ushort number, ReadOnlySpan<byte> payload, long nowMicros)
    {
        switch (type)
        {
            case FrameType.Arm when TryRead(payload, out ArmMessage arm):
                board.Arm(arm, number, nowMicros, World.EmergencyStopOpen);
                return true;
            case FrameType.Output when TryRead(payload, out OutputMessage output):
                board.Set(output, number, nowMicros);
                return true;
            default:
                return false;
        }
    }

    protected override void DriveArms(long nowMicros)
    {
        unit.Motor.Powered = board.Armed;
        pulses.DriveEsc(nowMicros, wiring.Esc, board.Settings.EscPeriod, board.Output.Esc);
        pulses.DriveServo(nowMicros, wiring.Servo, board.Settings.ServoPeriod, board.Output.Servo);
    }

    protected override void Report(long nowMicros)
    {
        uint tachPeriod = tachometer.TakePeriod(Micros.ToSeconds(wiring.Protocol.TelemetryPeriodMicros));
        ushort current = Adc(wiring.Current, Channel.Current);
        board.CheckLimits(current, tachPeriod, tachometer.HasNewEdge);
        BoardStatus status = TakeStatus(nowMicros);
        Send(FrameType.Telemetry, new TelemetryMessage(
            UptimeMicros, status, board.StopCause, board.Token, board.Acknowledged, BadFrames,
            tachPeriod, Adc(wiring.Voltage, Channel.Voltage), current, Adc(wiring.Tilt, Channel.Tilt), ThrustCounts, TorqueCounts));
    }
}
