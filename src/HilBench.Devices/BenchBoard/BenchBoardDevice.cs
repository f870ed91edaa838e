using System.Runtime.InteropServices;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.BenchBoard;

/// <summary>Drives an Arduino bench board: version 1 of the protocol.</summary>
internal sealed class BenchBoardDevice : BoardDevice
{
    private readonly BenchBoardSettings settings;
    private uint? tachPeriod;
    private double speedRadPerS;

    private BenchBoardDevice(BenchBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
        : base(settings, link, clock, readings) => this.settings = settings;

    protected override string ReceivePin => "D0";

    public static BenchBoardDevice Connect(BenchBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
    {
        var board = new BenchBoardDevice(settings, link, clock, readings);
        board.ShakeHands();
        return board;
    }

    protected override void SendArm(ushort token) => Send(FrameType.Arm, settings.ArmWith(token));

    protected override void SendOutput(ReadOnlySpan<ArmCommand> commands) => Send(FrameType.Output, settings.Output(commands[settings.Arm]));

    protected override void TakeTelemetry(FrameType type, ReadOnlySpan<byte> payload)
    {
        if (type != FrameType.Telemetry || !MemoryMarshal.TryRead(payload, out TelemetryMessage telemetry))
        {
            return;
        }

        var header = new TelemetryHeader(telemetry.TimeMicros, telemetry.Status, telemetry.Token, telemetry.Acknowledged, telemetry.BadFrames);
        if (!TakeHeader(header, BoardFaults.OfStop(telemetry.StopCause), out long? time))
        {
            return;
        }

        // An equal period gives an equal speed even if the clock's measure has moved, so that frozen readings still show.
        if (telemetry.TachPeriod != tachPeriod)
        {
            double clockRate = settings.ClockError is null ? 1 + (MeasuredClockError ?? 0) : 1;
            speedRadPerS = telemetry.TachPeriod == 0 ? 0 : settings.TachReciprocal(telemetry.TachPeriod) * clockRate;
        }

        tachPeriod = telemetry.TachPeriod;
        Readings.Publish(settings.Arm, Channel.Speed, speedRadPerS, time);
        PublishAnalog(settings.Arm, Channel.Voltage, settings.Voltage, telemetry.Voltage, time);
        PublishAnalog(settings.Arm, Channel.Current, settings.Current, telemetry.Current, time);
        PublishAnalog(settings.Arm, Channel.Tilt, settings.Tilt, telemetry.Angle, time);
        PublishCells(telemetry.Status, telemetry.Thrust, telemetry.Torque, time);
    }
}
