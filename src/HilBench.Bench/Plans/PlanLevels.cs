using HilBench.Bench.Sensing;
using HilBench.Bench.Surges;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Turns a plan's throttles, which are shares of <c>max_throttle</c>, into those that this unit can take.</summary>
internal sealed class PlanLevels(BenchArm arm, double maxThrottle, IdleSearch idleSearch, StepShaper shaper)
{
    // Steps that were raised to idle, or shrunk, stay at least this large.
    private const double LeastStep = 0.05;

    private (string? Label, double Throttle) sharpStepTop = (null, 1);

    public double Idle => idleSearch.IdleThrottle ?? 0;

    public bool RaisedToIdle { get; private set; }

    public bool ShrankSteps { get; private set; }

    /// <summary>As a share of the ESC's whole range, and never under idle.</summary>
    public double Running(double share)
    {
        RaisedToIdle |= share * maxThrottle < Idle;
        return Math.Max(share * maxThrottle, Idle);
    }

    /// <summary>Where a segment is to end.</summary>
    public double EndOf(Segment segment)
    {
        if (segment.ToThrottle == 0 || segment.Setpoint is not null)
        {
            return segment.ToThrottle;
        }

        double level = Running(segment.ToThrottle);
        if (segment.Steps is not (double low, double high) || segment.ToThrottle != high)
        {
            return level;
        }

        double top = low * maxThrottle < Idle ? Math.Min(Math.Max(level, Idle + LeastStep), maxThrottle) : level;
        return segment is { Move: MoveKind.Plain, Phase: not Phase.Probe } ? Sharp(top, segment.Label) : top;
    }

    // A lag is measured on a sharp step, so a small step is shrunk and not slowed. Every repeat has the size of the first.
    private double Sharp(double top, string? label)
    {
        if (sharpStepTop.Label != label)
        {
            sharpStepTop = (label, Math.Max(shaper.HighestSharpStep(), arm.Command.Throttle + LeastStep));
        }

        ShrankSteps |= sharpStepTop.Throttle < top;
        return Math.Min(top, sharpStepTop.Throttle);
    }
}
