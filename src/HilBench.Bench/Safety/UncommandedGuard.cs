using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a rotor gains speed at zero throttle: wires or channels are crossed, or an ESC takes "stop" for a throttle.</summary>
internal sealed class UncommandedGuard(BenchArm arm) : IGuard
{
    private const long SettleMicros = 500_000;
    private const long ConfirmMicros = 50_000;
    private const double ShareOfLimit = 0.08;

    private long? drivenAt;
    private long? risenSince;
    private double lowestSpeed = double.PositiveInfinity;

    public Trip? Check(long nowMicros, bool started)
    {
        drivenAt = arm.Command.Throttle > 0 ? nowMicros : drivenAt;
        double speed = Math.Abs(arm.Speed.Value);
        lowestSpeed = nowMicros - drivenAt < SettleMicros ? double.PositiveInfinity : double.MinNumber(lowestSpeed, speed);
        risenSince = speed > lowestSpeed + (ShareOfLimit * arm.Speed.Limits.High) ? risenSince ?? nowMicros : null;
        return nowMicros - risenSince >= ConfirmMicros
            ? new Trip(TripCause.Uncommanded,
                $"{arm.Spec.Name}: the rotor is speeding up at zero throttle. Check which arm each device belongs to, and esc_pulse.")
            : null;
    }
}
