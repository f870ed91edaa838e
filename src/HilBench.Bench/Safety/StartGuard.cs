using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>
/// Trips when a rotor is not seen to turn under throttle. At a low throttle that may be the ESC's deadband or a deaf tachometer,
/// so there it counts only while the motor draws current.
/// </summary>
internal sealed class StartGuard(BenchArm arm) : IGuard
{
    // The current is known by blocks, so it shows this much later than the throttle that caused it.
    private const long DrawingAfterMicros = 2 * BlockMedian.BlockMicros;

    private readonly Persistence still = new(arm.Guards.StartMicros);
    private readonly Persistence idle = new(DrawingAfterMicros);

    public Trip? Check(long nowMicros, bool started)
    {
        double throttle = arm.Command.Throttle;
        bool isDrawing = arm.CurrentWatch.IsDrawing;
        bool mayBeDeadband = throttle < arm.Guards.StartThrottle && !isDrawing;
        bool isExcused = idle.Confirms(nowMicros, throttle > 0 && mayBeDeadband);
        bool isUnseen = arm.IsAtRest || arm.Guesses.IsGuessing;
        if (!still.Confirms(nowMicros, throttle > 0 && isUnseen && !isExcused) || mayBeDeadband)
        {
            return null;
        }

        string mend = isDrawing
            ? "The motor draws current: look for a jam or a loose motor lead, and check the speed sensor. "
                + "If the ESC starts slowly, raise start_time."
            : arm.Speed.Role.IsEscReply
            ? "The ESC answers, and shows no current: check the motor's leads. If it had not yet armed itself, raise startup_time."
            : "No current is seen either: check the ESC's power, esc_pulse and the speed sensor. "
                + "If the ESC was still playing its tune, raise startup_time.";
        return new Trip(TripCause.Stall, $"{arm.Spec.Name}: the rotor is not seen to turn under throttle. {mend}");
    }
}
