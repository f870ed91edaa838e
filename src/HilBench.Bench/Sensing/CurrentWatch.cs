using HilBench.Bench.Rigs;

namespace HilBench.Bench.Sensing;

/// <summary>Follows a current sensor's zero while the rotor rests, armed or not, as a relay's coil shifts that of a Hall sensor.</summary>
internal sealed class CurrentWatch(Sensor current, GuardSettings guards)
{
    // A reading beyond the sum of these is a load, and no sensor's zero.
    private const double MaxZeroA = 1;
    private const double MaxZeroShareOfLimit = 0.1;

    // The zero is a mean over about four blocks, unless it moves by this share of the drive current.
    private const double BlockWeight = 0.4;
    private const double JumpShare = 0.2;

    // A coarse reading may flicker from zero to the middle of its next step with no drive at all.
    private const double FlickerSteps = 1.5;

    private readonly double maxZeroA = MaxZeroA + (MaxZeroShareOfLimit * current.Limits.High);

    public BlockMedian Blocks { get; } = new();

    public double ZeroA { get; private set; }

    /// <summary>A motor that draws this much above the zero is being driven.</summary>
    public double DriveCurrentA { get; } = Math.Max(guards.DriveCurrentA, FlickerSteps * current.Role.CoarseStep);

    /// <summary>The latest block's current is clearly above the zero.</summary>
    public bool IsDrawing => Blocks.Value - ZeroA > DriveCurrentA;

    /// <summary>It has done so since the rig was connected, which shows that the sensor can tell.</summary>
    public bool HasDrawn { get; private set; }

    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="isDriven">The throttle is above zero.</param>
    /// <param name="seemsStill">Nothing shows that the rotor turns.</param>
    public void Observe(long nowMicros, bool isDriven, bool seemsStill)
    {
        Blocks.Add(nowMicros, current.Value);
        if (Blocks.IsNew && !isDriven && seemsStill && Math.Abs(Blocks.Value) <= maxZeroA)
        {
            bool hasJumped = !(Math.Abs(Blocks.Value - ZeroA) < JumpShare * guards.DriveCurrentA);
            ZeroA = hasJumped ? Blocks.Value : double.Lerp(ZeroA, Blocks.Value, BlockWeight);
        }

        HasDrawn |= isDriven && IsDrawing;
    }
}
