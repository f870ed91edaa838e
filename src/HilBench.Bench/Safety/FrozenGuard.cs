using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a device keeps sending its last values as if they were new.</summary>
internal sealed class FrozenGuard(BenchArm arm) : IGuard
{
    private const double ThrottleMove = 0.1;
    private const long AnswerMicros = 250_000;

    private double throttleAtLastChange;
    private long? movedAt;

    public Trip? Check(long nowMicros, bool started)
    {
        double throttle = arm.Command.Throttle;
        if (arm.Speed.Repeats == 0 || arm.IsAtRest)
        {
            // A speed that stays at zero is the stall guard's.
            (throttleAtLastChange, movedAt) = (throttle, null);
            return null;
        }

        movedAt ??= Math.Abs(throttle - throttleAtLastChange) >= ThrottleMove ? nowMicros : null;
        return arm.IsRepeating || nowMicros - movedAt >= AnswerMicros
            ? new Trip(TripCause.FrozenData,
                $"{arm.Speed.Source.Name}: the readings of {arm.Spec.Name} are frozen. Check the telemetry wire, and restart the device.")
            : null;
    }
}
