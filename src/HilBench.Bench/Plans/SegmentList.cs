using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>The segments of a plan as it is read, with the gentle ramps that join its steps.</summary>
internal sealed class SegmentList
{
    /// <summary>How much longer than planned a hold may last while the unit settles, unless the plan says.</summary>
    public const double ExtraHoldS = 5;

    private const double RampPerS = 0.6;
    private const double PauseS = 0.3;

    private readonly List<Segment> segments = [];
    private bool isThrottleKnown = true;

    public IReadOnlyList<Segment> All => segments;

    public int Count => segments.Count;

    public double Throttle => segments.Count == 0 ? 0 : segments[^1].ToThrottle;

    public void Add(Segment segment) => segments.Add(segment);

    public void Hold(Phase phase, double durationS, double throttle) => Add(new Segment(phase, durationS, throttle, throttle));

    /// <summary>What came last may leave the throttle anywhere, so the next step begins with a ramp.</summary>
    public void ForgetThrottle() => isThrottleKnown = false;

    public void RampTo(double throttle)
    {
        if (throttle == Throttle && isThrottleKnown)
        {
            return;
        }

        Phase phase = throttle > Throttle ? Phase.SpinUp : Phase.RampDown;
        Add(new Segment(phase, Math.Abs(throttle - Throttle) / RampPerS, Throttle, throttle) { RatePerS = RampPerS });
        if (throttle > 0)
        {
            Add(new Segment(phase, PauseS, throttle, throttle) { MaxHoldS = ExtraHoldS });
        }

        isThrottleKnown = true;
    }

    /// <summary>Changes every segment from an index on.</summary>
    public void Change(int first, Func<Segment, Segment> change)
    {
        for (int i = first; i < segments.Count; i++)
        {
            segments[i] = change(segments[i]);
        }
    }
}
