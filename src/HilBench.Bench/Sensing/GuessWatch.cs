using HilBench.Bench.Rigs;

namespace HilBench.Bench.Sensing;

/// <summary>
/// Tells when a DShot ESC's speeds are guesses. One that has not found the rotor's commutation, as it stutters at a start or drives a
/// jammed rotor, sends slow speeds that leap about as no rotor can.
/// </summary>
internal sealed class GuessWatch(Sensor speed, GuardSettings guards)
{
    // Of the faster of two samples running.
    private const double LeapShare = 0.25;

    private double lastRadPerS;
    private long? leaptAtMicros;

    public bool IsGuessing { get; private set; }

    public void Observe(long nowMicros)
    {
        double radPerS = Math.Abs(speed.Value);
        bool hasLeapt = Math.Abs(radPerS - lastRadPerS) > LeapShare * Math.Max(radPerS, lastRadPerS);
        leaptAtMicros = hasLeapt ? nowMicros : leaptAtMicros;
        lastRadPerS = radPerS;

        bool isSlow = Math.Abs(speed.Median) <= guards.SpeedFloorRadPerS;
        IsGuessing = speed.Role.IsEscReply && isSlow && nowMicros - leaptAtMicros <= BlockMedian.BlockMicros;
    }
}
