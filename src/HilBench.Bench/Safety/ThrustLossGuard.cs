using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when the rotor keeps its speed and loses the thrust that it gave at such speeds: the propeller has come off.</summary>
internal sealed class ThrustLossGuard(BenchArm arm, Sensor thrust) : IGuard
{
    // Less thrust than this share of its limit cannot be told from the cell's drift.
    private const double ClearShareOfLimit = 0.03;

    // A fixed cell sees too little of the thrust of an arm that is tilted further.
    private const double MinCosine = 0.6;

    // An HX711 at 10 samples a second takes 400 ms to settle, so a reading answers some speed within this range.
    private readonly RecentRange recentSpeed = new(blocks: 5);
    private readonly BlockMedian thrustBlocks = new();
    private readonly Persistence loss = new(arm.Guards.ThrustLostMicros);
    private readonly double clearN = ClearShareOfLimit * thrust.Limits.High;
    private double coefficient;

    public Trip? Check(long nowMicros, bool started)
    {
        bool isReadable = arm.Spec.CellTurnsWithArm || !arm.HasServo || Math.Abs(Math.Cos(arm.TiltRad)) >= MinCosine;
        double newtons = isReadable ? thrust.Median : 0;
        double speed = Math.Abs(arm.Speed.Median);
        recentSpeed.Add(nowMicros, speed);
        thrustBlocks.Add(nowMicros, newtons);
        Learn();

        // A stand rings when its load goes, so the thrust counts with its sign: only a push the same way as before is thrust.
        double expectedN = Math.Abs(coefficient) * Math.Pow(Math.Min(speed, recentSpeed.Low), 2);
        double leftN = loss.IsPending ? Math.Min(Along(newtons), Along(thrustBlocks.Value)) : Along(newtons);
        bool isLost = isReadable && expectedN > clearN && leftN < arm.Guards.ThrustLostShare * expectedN;
        return loss.Confirms(nowMicros, isLost)
            ? new Trip(TripCause.ThrustLost,
                $"{arm.Spec.Name}: the thrust is gone while the motor turns. Check that the propeller is on, and the cell fixed.")
            : null;
    }

    private double Along(double newtons) => coefficient < 0 ? -newtons : newtons;

    // The least thrust over the highest speed is never above the true coefficient.
    private void Learn()
    {
        double leastN = double.MinMagnitude(thrustBlocks.Value, thrustBlocks.Previous);
        if (thrustBlocks.IsNew && Math.Abs(leastN) > clearN && recentSpeed.Low > arm.Guards.SpeedFloorRadPerS)
        {
            coefficient = double.MaxMagnitude(coefficient, leastN / (recentSpeed.High * recentSpeed.High));
        }
    }
}
