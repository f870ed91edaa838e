using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a device keeps sending its last values as if they were new.</summary>
internal sealed class FrozenGuard(BenchArm arm) : IGuard
{
    // Any rotor answers a move of the throttle by this much.
    private const double ThrottleMove = 0.1;

    // Above this throttle, an ESC may hold its duty down when it is hot. Its own replies then repeat as if they were frozen.
    private const double LowestCap = 0.6;

    private readonly Persistence unanswered = new(arm.Guards.FrozenMicros);
    private double throttleAtLastChange;

    public Trip? Check(long nowMicros, bool started)
    {
        // A speed that stays at zero is the start guard's. Under its floor, a tachometer may stick.
        bool isRepeat = arm.Speed.Repeats > 0 && !arm.IsAtRest;
        bool mayBeStuck = Math.Abs(arm.Speed.Value) < arm.Guards.SpeedFloorRadPerS;
        double throttle = arm.Speed.Role.IsEscReply ? Math.Min(arm.Command.Throttle, LowestCap) : arm.Command.Throttle;
        throttleAtLastChange = isRepeat ? throttleAtLastChange : throttle;
        bool hasMoved = unanswered.IsPending || Math.Abs(throttle - throttleAtLastChange) >= ThrottleMove;

        bool speedIsFrozen = unanswered.Confirms(nowMicros, isRepeat && hasMoved && !(mayBeStuck && arm.Command.Throttle < arm.Guards.StartThrottle));
        bool allAreFrozen = isRepeat && arm.IsRepeating;
        return speedIsFrozen || allAreFrozen
            ? new Trip(TripCause.FrozenData,
                $"{arm.Speed.Source.Name}: the readings of {arm.Spec.Name} are frozen. Check the telemetry wire, and restart the device.")
            : null;
    }
}
