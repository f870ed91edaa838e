using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>A stop command proves nothing. This watches every rotor until each is seen to slow.</summary>
internal sealed class StopWatcher(BenchArm[] arms, long stoppedAtMicros)
{
    public const double TimeoutS = 6;

    private readonly RotorStop[] rotors = [.. arms.Select(arm => new RotorStop(arm, stoppedAtMicros))];

    /// <summary>Call it once a tick. True once every arm has been seen to stop.</summary>
    public bool Watch(long nowMicros)
    {
        bool all = true;
        foreach (RotorStop rotor in rotors)
        {
            rotor.Watch(nowMicros);
            all &= rotor.IsConfirmed;
        }

        return all;
    }
}
