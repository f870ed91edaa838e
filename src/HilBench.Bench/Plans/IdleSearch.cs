using HilBench.Bench.Sensing;

namespace HilBench.Bench.Plans;

/// <summary>
/// Starts a rotor from rest. The first time, it raises the throttle slowly until the tachometer hears the rotor without a gap, and
/// then a little further. That is the idle throttle: above the ESC's deadband, and clear of the tachometer's deaf range.
/// </summary>
internal sealed class IdleSearch(BenchArm arm, double periodS)
{
    private const double RatePerS = 0.1;
    private const int BlocksToHear = 3;

    // In a block with a gap, some sample is under this share of the median.
    private const double GapShare = 0.8;
    private const double SpeedMargin = 1.2;

    // A tachometer that is never heard well is the guards' to judge. The plan goes on after this long at the highest throttle.
    private const double LongestWaitS = 2;

    private int heardBlocks;
    private double firstHeardRadPerS;
    private double waitedS;

    /// <summary>As a share of the ESC's whole range. Null until it is found.</summary>
    public double? IdleThrottle { get; private set; }

    public void Restart() => (heardBlocks, waitedS) = (0, 0);

    /// <summary>The throttle for this tick, or null once the rotor is running.</summary>
    public double? Step()
    {
        Listen();
        double throttle = arm.Command.Throttle, ceiling = IdleThrottle ?? arm.Guards.StartThrottle;
        bool isHeard = heardBlocks >= BlocksToHear;
        bool isClear = IdleThrottle is not null || arm.SpeedBlocks.Value >= SpeedMargin * firstHeardRadPerS;
        waitedS += throttle >= ceiling ? periodS : 0;
        if (throttle > 0 && ((isHeard && isClear) || waitedS > LongestWaitS))
        {
            IdleThrottle ??= throttle;
            return null;
        }

        return IdleThrottle ?? Math.Min(throttle + (RatePerS * periodS), ceiling);
    }

    private void Listen()
    {
        BlockMedian speed = arm.SpeedBlocks;
        if (speed.IsNew)
        {
            bool isWhole = !arm.IsAtRest && speed.Value > 0 && speed.Lowest >= GapShare * speed.Value;
            heardBlocks = isWhole ? heardBlocks + 1 : 0;
            firstHeardRadPerS = heardBlocks == 1 ? speed.Value : firstHeardRadPerS;
        }
    }
}
