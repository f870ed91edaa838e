using HilBench.Bench.Sensing;
using HilBench.Devices;

namespace HilBench.Bench.Surges;

/// <summary>What a move of the throttle is for, which decides how it is shaped and what is learned from it.</summary>
internal enum MoveKind
{
    /// <summary>A ramp or a small step. Nothing is learned from it.</summary>
    Plain,
    Stair,

    /// <summary>From the top of the bench's own short staircase back to its foot.</summary>
    Return,
    Trial,
    Large,
    Replay,
}

/// <summary>Keeps a plan's moves of the throttle within the current and voltage limits, from what the plan has measured so far.</summary>
internal sealed class StepShaper
{
    // A motor's stall current is about this many times the limit that its owner sets.
    private const double StallOverLimit = 6;

    // A small step is kept this far inside the law, so that noise in the speed does not blunt it.
    private const double SharpShare = 0.9;

    // A rotor that gains less than this share of the speed that its move should give has met the ESC's saturation.
    private const double FollowedShare = 0.6;

    // An ESC whose rotor stays under this share of the speed that its throttle should give has derated.
    private const double CappedShare = 0.78;

    private readonly BenchArm arm;
    private readonly SurgeLaw law;
    private SurgeMeter meter;
    private MoveKind kind;
    private bool isUp;
    private bool wasCapped;
    private double fromThrottle;

    public StepShaper(BenchArm arm, SafetyLimits limits, double periodS)
    {
        (this.arm, law, Survey) = (arm, new SurgeLaw(limits, periodS), new SteadySurvey(arm));
        double guessS = StallOverLimit * limits.MaxCurrentA / limits.MaxVoltageV;
        (Rise, Fall) = (new Conductance(guessS, limits.MaxCurrentA), new Conductance(guessS, limits.MaxCurrentA));
    }

    public SteadySurvey Survey { get; }

    public Conductance Rise { get; }

    public Conductance Fall { get; }

    /// <summary>A large step was held back.</summary>
    public bool ShapedLargeSteps { get; private set; }

    private Conductance Way => isUp ? Rise : Fall;

    private double ConductanceS => kind is MoveKind.Plain or MoveKind.Stair ? Way.OfSmallMoves : Way.OfLargeMoves;

    public void Begin(MoveKind moveKind, double target)
    {
        (kind, fromThrottle, meter) = (moveKind, arm.Command.Throttle, SurgeMeter.Start);
        isUp = target > fromThrottle;
    }

    /// <summary>The throttle for this tick: the one wanted, or as near to it as the limits allow. Call it in each tick of a move.</summary>
    public double Toward(double wanted)
    {
        if (Survey.IsEmpty || arm.IsAtRest)
        {
            return wanted;
        }

        double allowed = isUp
            ? law.Raise(arm.Command.Throttle, wanted, Survey.At(arm.Speed.RecentSize.Least), ConductanceS)
            : law.Lower(arm.Command.Throttle, wanted, Survey.At(arm.Speed.RecentSize.Most), ConductanceS);
        meter = meter.With(arm, law, Survey.At(Math.Abs(arm.Speed.Median)), ConductanceS, isUp);
        meter = meter with { WasHeldBack = meter.WasHeldBack || allowed != wanted };
        return allowed;
    }

    /// <summary>The same for a throttle that goes up and down. Nothing is learned from it.</summary>
    public double Follow(double wanted)
    {
        Begin(MoveKind.Replay, wanted);
        return Toward(wanted);
    }

    /// <summary>Learns from the move, and from the hold that followed it.</summary>
    /// <param name="hasSettled">The rotor is steady now.</param>
    public void End(bool hasSettled)
    {
        ShapedLargeSteps |= kind == MoveKind.Large && meter.WasHeldBack;
        if (kind == MoveKind.Stair && RotorFollowed())
        {
            Way.LearnFromSmallMove(meter);
        }
        else if (kind == MoveKind.Trial && meter.Demand > 0)
        {
            // A trial down starts from the speed that the trial up reached.
            wasCapped = isUp ? arm.SpeedBlocks.Value < CappedShare * Survey.StraightSpeedAt(arm.Command.Throttle) : wasCapped;
            Way.LearnFromTrial(meter, wasCapped);
        }

        if (hasSettled && !arm.IsAtRest)
        {
            double currentA = (arm.CurrentWatch.Blocks.Value + arm.CurrentWatch.Blocks.Previous) / 2;
            Survey.Add(arm.SpeedBlocks.Value, new SteadyState(arm.Command.Throttle, currentA, arm.Voltage.Median));
        }
    }

    /// <summary>The highest throttle that can be reached from the present steady one in a single, sharp step.</summary>
    public double HighestSharpStep()
    {
        double now = arm.Command.Throttle;
        double highest = Survey.IsEmpty ? 1 : law.Highest(Survey.At(arm.SpeedBlocks.Value) with { Throttle = now }, Rise.OfSmallMoves);
        return double.Lerp(now, highest, SharpShare);
    }

    // Where the ESC saturates, a move draws less than its size would, and says nothing of the next.
    private bool RotorFollowed()
    {
        double asked = Math.Abs(arm.Command.Throttle - fromThrottle);
        return !Survey.IsEmpty && Math.Abs(Survey.At(arm.SpeedBlocks.Value).Throttle - fromThrottle) >= FollowedShare * asked;
    }
}
