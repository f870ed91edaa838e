using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>A stop command proves nothing. This watches each rotor until it is seen to slow, and its current to fall.</summary>
internal sealed class StopWatcher(BenchArm[] arms)
{
    public const double PatienceS = 6;

    private const double SpeedShare = 2.0 / 3;
    private const double CurrentShareOfLimit = 0.1;

    private readonly double[] speedsAtStop = [.. arms.Select(arm => Math.Abs(arm.Speed.Value))];

    // An arm that was driven while its readings repeated may show a speed of zero that is only the last one sent.
    private readonly bool[] blind = [.. arms.Select(arm => arm.Command.Throttle > 0 && arm.IsRepeating)];
    private readonly bool[] confirmed = new bool[arms.Length];

    public IEnumerable<BenchArm> Unconfirmed => arms.Where(arm => !confirmed[arm.Index]);

    /// <summary>True once every arm has been seen to stop.</summary>
    public bool Watch(long nowMicros)
    {
        foreach (BenchArm arm in arms)
        {
            blind[arm.Index] &= arm.IsRepeating;
            confirmed[arm.Index] |= !blind[arm.Index]
                && arm.Speed.IsFresh(nowMicros)
                && (arm.IsAtRest || Math.Abs(arm.Speed.Value) < SpeedShare * speedsAtStop[arm.Index])
                && !(arm.Current.IsFresh(nowMicros) && Math.Abs(arm.Current.Value) > CurrentShareOfLimit * arm.Current.Limits.High);
        }

        return !confirmed.AsSpan().Contains(false);
    }
}
