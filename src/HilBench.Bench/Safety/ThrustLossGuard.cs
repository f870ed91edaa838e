using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when the rotor keeps its speed and loses the thrust that it gave at such speeds: the propeller has come off.</summary>
internal sealed class ThrustLossGuard(BenchArm arm, Sensor thrust) : IGuard
{
    private const double ShareLeft = 0.25;
    private const double MinShareOfLimit = 0.03;
    private const double MinCosine = 0.6;
    private const long ConfirmMicros = 100_000;

    // An HX711 at 10 samples a second takes 400 ms to settle, so a reading answers some speed within this range.
    private readonly RecentRange recentSpeed = new(5);
    private readonly RecentRange recentThrust = new(2);
    private double coefficient;
    private long? lostSince;

    public Trip? Check(long nowMicros, bool started)
    {
        bool readable = arm.Spec.CellTurnsWithArm || !arm.HasServo || Math.Abs(Math.Cos(arm.TiltRad)) >= MinCosine;
        double newtons = readable ? Math.Abs(thrust.Value) : 0, speed = Math.Abs(arm.Speed.Value), clearN = MinShareOfLimit * thrust.Limits.High;
        recentSpeed.Add(nowMicros, speed);
        if (recentThrust.Add(nowMicros, newtons) && recentThrust.Low > clearN && recentSpeed.Low > 0.15 * arm.Speed.Limits.High)
        {
            // The least thrust over the highest speed is never above the true coefficient.
            coefficient = Math.Max(coefficient, recentThrust.Low / (recentSpeed.High * recentSpeed.High));
        }

        double expectedN = coefficient * Math.Pow(Math.Min(speed, recentSpeed.Low), 2);
        lostSince = readable && expectedN > clearN && newtons < ShareLeft * expectedN ? lostSince ?? nowMicros : null;
        return nowMicros - lostSince >= ConfirmMicros
            ? new Trip(TripCause.ThrustLost,
                $"{arm.Spec.Name}: the thrust is gone while the motor turns. Check that the propeller is on, and the cell fixed.")
            : null;
    }
}
