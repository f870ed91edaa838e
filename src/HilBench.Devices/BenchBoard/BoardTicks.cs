using HilBench.Devices.Signals;

namespace HilBench.Devices.BenchBoard;

/// <summary>Puts pulses, periods and speeds into a board's ticks.</summary>
internal readonly record struct BoardTicks(double PerSecond)
{
    private const double UsualServoHz = 50;

    public static BoardTicks Nominal => new(BoardFrames.TicksPerSecond);

    public ushort EscPeriod(PulseMap esc) => Within(1 / esc.RateHz, BoardRanges.MinEscPeriod, BoardRanges.MaxPeriod);

    public ushort EscPulse(PulseMap esc, double throttle) =>
        Within(esc.PulseS(throttle), BoardRanges.MinPulse, Math.Min(BoardRanges.MaxPulse, EscPeriod(esc) - BoardRanges.MinEscGap));

    public ushort ServoPeriod(PulseMap? servo) => Within(1 / (servo?.RateHz ?? UsualServoHz), BoardRanges.MinServoPeriod, BoardRanges.MaxPeriod);

    /// <summary>Zero, which is no pulse, without a servo.</summary>
    public ushort ServoPulse(PulseMap? servo, double tiltRad) =>
        servo is null ? default : Within(servo.PulseS(tiltRad), BoardRanges.MinPulse, BoardRanges.MaxPulse);

    /// <summary>Turns a period in ticks into rad/s, and, being its own inverse, a speed into a period.</summary>
    public double Reciprocal(double periodsPerTurn, double periodOrSpeed) => 2 * Math.PI * PerSecond / (periodsPerTurn * periodOrSpeed);

    // The board ignores a command that is out of range, and rounding or the clock's error may carry one just over the edge.
    private ushort Within(double seconds, int min, int max) => (ushort)Math.Clamp(Math.Round(seconds * PerSecond), min, max);
}
