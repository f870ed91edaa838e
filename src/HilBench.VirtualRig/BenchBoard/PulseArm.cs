using HilBench.Devices.BenchBoard;
using HilBench.Devices.Signals;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>A board's pulses to one arm, in ticks. An ESC or a servo learns of a new width only with the next pulse.</summary>
internal sealed class PulseArm(VirtualUnit unit, BoardTicks ticks)
{
    private const int TicksPerMicro = 2;

    private readonly PulseEsc esc = new(unit.Motor);
    private readonly Cadence escFrames = new();
    private readonly Cadence servoFrames = new();
    private double? throttle;

    /// <summary>Call it once each physics step. A width of zero is no pulse.</summary>
    public void DriveEsc(long nowMicros, PulseMap map, ushort period, ushort width)
    {
        if (escFrames.IsDue(nowMicros, period / TicksPerMicro))
        {
            throttle = width == 0 ? null : map.Value(width / ticks.PerSecond);
        }

        esc.Step(throttle);
    }

    /// <inheritdoc cref="DriveEsc"/>
    public void DriveServo(long nowMicros, PulseMap? map, ushort period, ushort width)
    {
        if (servoFrames.IsDue(nowMicros, period / TicksPerMicro) && map is not null && width != 0)
        {
            unit.Servo.GoalRad = map.Value(width / ticks.PerSecond);
        }
    }
}
