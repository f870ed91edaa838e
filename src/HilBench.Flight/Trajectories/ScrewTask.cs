namespace HilBench.Flight;

/// <summary>How the screwing task went. A figure is null if the flight ended before it could be taken.</summary>
/// <param name="Arm">The arm that turned the screw.</param>
/// <param name="StopTimeS">From the order to stop until the rotor was under 1 % of its hover speed; null if it never was.</param>
/// <param name="PeakSpeedWhileTurningRadPerS">The rotor's highest speed while its arm was driven.</param>
/// <param name="TiltRateRmsRadPerS">The error of the arm's rate over 0.1 s windows, from 0.5 s after each change of rate.</param>
/// <param name="HoverSpeedRadPerS">The rotor's speed at the start.</param>
/// <param name="FinalSpeedRadPerS">The rotor's speed at the end.</param>
internal sealed record ScrewMetrics(
    int Arm, double? StopTimeS, double? PeakSpeedWhileTurningRadPerS, double? TiltRateRmsRadPerS,
    double HoverSpeedRadPerS, double FinalSpeedRadPerS);

/// <summary>In hover: stop a rotor, turn its arm one way and the other against friction, and start the rotor again.</summary>
internal sealed class ScrewTask(int arm, double hoverSpeed)
{
    public const double DurationS = 25;

    private const double StopAtS = 1, SettleS = 0.5, WindowS = 0.1;

    // The arm stays within ±70°, so that a rig's travel allows it, and is let go well away from upright.
    private static readonly (double FromS, double? RateRadPerS)[] Schedule = [(0, null), (4, -1), (5.2, 0.6), (9.2, -1), (11.2, null)];

    private int stage;
    private int windows;
    private double windowStart, windowTilt, squares;
    private double? stopTime, peakSpeed;

    public int Arm => arm;

    /// <summary>The rate asked of the arm; null while it is not driven.</summary>
    public double? RateRadPerS => Schedule[stage].RateRadPerS;

    /// <summary>Gives this tick's orders. Every rotor on the screwing arm's servo is stopped.</summary>
    public void Direct(double time, PlantArm[] arms, Span<ArmOrder> orders)
    {
        (double tilt, double speed, PlantServo servo) = (arms[arm].Tilt, arms[arm].Speed, arms[arm].Servo!);
        stage += stage + 1 < Schedule.Length && time >= Schedule[stage + 1].FromS ? 1 : 0;
        bool stopsRotor = time >= StopAtS && stage + 1 < Schedule.Length;
        if (stopsRotor)
        {
            stopTime ??= speed < 0.01 * hoverSpeed ? time - StopAtS : null;
        }

        if (RateRadPerS is double rate)
        {
            peakSpeed = Math.Max(peakSpeed ?? 0, speed);
            Score(time, tilt, rate);
        }

        servo.IsScrewing = RateRadPerS is not null;
        for (int i = 0; i < arms.Length; i++)
        {
            orders[i] = arms[i].Servo == servo ? new ArmOrder(stopsRotor, RateRadPerS) : default;
        }
    }

    public ScrewMetrics Metrics(double finalSpeed) =>
        new(arm, stopTime, peakSpeed, windows > 0 ? Math.Sqrt(squares / windows) : null, hoverSpeed, finalSpeed);

    private void Score(double time, double tilt, double rate)
    {
        if (time >= Schedule[stage].FromS + SettleS)
        {
            if (time - windowStart < WindowS)
            {
                return;
            }

            squares += Math.Pow(((tilt - windowTilt) / (time - windowStart)) - rate, 2);
            windows++;
        }

        (windowStart, windowTilt) = (time, tilt);
    }
}
