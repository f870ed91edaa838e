using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>The guards that judge a rig's readings. Each arming gets new ones.</summary>
internal static class GuardSet
{
    /// <summary>The order names the cause when several object in one tick: bad data comes before what is concluded from it.</summary>
    public static IEnumerable<IGuard> Of(BenchArm[] arms, SensorSet rigSensors) =>
    [
        .. arms.SelectMany(arm => arm.Sensors.Select(sensor => new LimitGuard(arm.Spec.Name, sensor, arm.CurrentWatch))),
        .. rigSensors.All.Select(sensor => new LimitGuard(rigSensors.Owner, sensor, null)),
        .. arms.Select(arm => new StaleGuard(arm.SensorSet)),
        new StaleGuard(rigSensors),
        .. arms.Select(arm => new FrozenGuard(arm)),
        .. arms.Select(arm => new StallGuard(arm)),
        .. arms.Select(arm => new StartGuard(arm)),
        .. arms.SelectMany(arm => With(arm[Channel.Thrust], cell => new ThrustLossGuard(arm, cell))),
        .. arms.Select(arm => new UncommandedGuard(arm)),
        .. arms.Where(arm => arm.HasServo).SelectMany(arm => With(arm[Channel.Tilt], tilt => new ServoGuard(arm, tilt))),
    ];

    private static IGuard[] With(Sensor? sensor, Func<Sensor, IGuard> create) => sensor is null ? [] : [create(sensor)];
}
