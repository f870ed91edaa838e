using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a rotor gains speed at zero throttle: wires or channels are crossed, or an ESC takes "stop" for a throttle.</summary>
internal sealed class UncommandedGuard(BenchArm arm) : IGuard
{
    // Longer than any ESC's delay and ramp.
    private const long SettleMicros = 500_000;

    // Near its floor a tachometer hears now and then, up to this much above it.
    private const double FloorFlicker = 1.2;

    private readonly Persistence rise = new(arm.Guards.UncommandedMicros);
    private long? drivenAt;
    private double lowestRadPerS = double.PositiveInfinity;

    public Trip? Check(long nowMicros, bool started)
    {
        drivenAt = arm.Command.Throttle > 0 ? nowMicros : drivenAt;
        double speed = Math.Abs(arm.Speed.Median);
        bool isSettling = nowMicros - drivenAt < SettleMicros;
        lowestRadPerS = isSettling ? double.PositiveInfinity : double.MinNumber(lowestRadPerS, Lasting(speed));

        bool hasRisen = speed > lowestRadPerS + arm.Guards.UncommandedRadPerS;
        bool mayBeTune = !started;
        bool mayBeFlicker = nowMicros - drivenAt < 2 * arm.Guards.CoastMicros && speed < FloorFlicker * arm.Guards.SpeedFloorRadPerS;
        bool isExcused = (mayBeTune || mayBeFlicker) && !arm.CurrentWatch.IsDrawing;
        return rise.Confirms(nowMicros, hasRisen && !isExcused)
            ? new Trip(TripCause.Uncommanded, $"{arm.Spec.Name}: the rotor is speeding up at zero throttle. {Mend()}")
            : null;
    }

    // A few missed edges halve the reading for a moment. Its return is no gain, so only a speed that has lasted counts as the lowest.
    private double Lasting(double speed) => double.MaxNumber(speed, double.MaxNumber(arm.SpeedBlocks.Value, arm.SpeedBlocks.Previous));

    private string Mend() => arm.CurrentWatch.IsDrawing || drivenAt is not null
        ? "Check esc_pulse, and which arm each device belongs to."
        : "Check esc_pulse, and which arm each device belongs to. If the speed sensor only hears the ESC's tune, raise startup_time.";
}
