using System.Globalization;
using HilBench.Bench.Loop;
using HilBench.Bench.Sensing;
using HilBench.Bench.Surges;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Bench.Plans;

/// <summary>
/// Takes one arm through a plan, while the others stay at rest. It fits the plan to the unit as it goes: no level lies under the
/// idle throttle, and no step passes the current or voltage limits. An arm without a servo skips the servo steps.
/// </summary>
internal sealed class PlanRun : IActivity
{
    private const double RestTimeoutS = 30;

    // Steps whose low level was raised to idle stay at least this large.
    private const double LeastStep = 0.05;

    private readonly BenchArm arm;
    private readonly SafetyLimits limits;
    private readonly bool learnsUnit;
    private readonly Segment[] segments;
    private readonly double durationS;
    private readonly IdleSearch idleSearch;
    private readonly StepShaper shaper;
    private readonly SegmentRun run;
    private int index = -1;
    private double doneS;
    private bool isStarting;
    private bool needsSurvey;
    private (string? Label, double Throttle) sharpStepTop = (null, 1);
    private bool raisedToIdle;
    private bool shrankSteps;

    /// <param name="plan">What to do.</param>
    /// <param name="bench">The connected rig.</param>
    /// <param name="armIndex">The arm to drive.</param>
    /// <param name="shaping">From the unit's baseline, so that its steps are shaped as they were then. Without it, trials find it.</param>
    public PlanRun(Plan plan, TestBench bench, int armIndex, StepShaping? shaping = null)
    {
        (arm, limits, learnsUnit) = (bench.Arms[armIndex], bench.Rig.Limits, plan.LearnsUnit);
        segments = Schedule.Of(plan, arm.HasServo);
        durationS = segments.Where(segment => segment.Phase != Phase.Probe).Sum(segment => segment.DurationS);
        double periodS = Micros.ToSeconds(bench.Rig.LoopPeriodMicros);
        (idleSearch, shaper) = (new IdleSearch(arm, periodS), new StepShaper(arm, limits, periodS));
        run = new SegmentRun(arm, shaper);
        if (shaping?.HoldsFor(limits.MaxCurrentA) == true)
        {
            shaper.Rise.Adopt(shaping.RiseSiemens);
            shaper.Fall.Adopt(shaping.FallSiemens);
        }
    }

    public Phase Phase { get; private set; }

    public double Progress { get; private set; }

    public Trip? Abort { get; private set; }

    public string? PlanStep => index >= 0 && index < segments.Length ? segments[index].Label : null;

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        if (index < 0 || (index < segments.Length && !isStarting && run.IsOver(nowMicros)))
        {
            Advance(nowMicros);
        }

        if (index == segments.Length)
        {
            return false;
        }

        if (isStarting && idleSearch.Step() is { } throttle)
        {
            (asked[arm.Index], Phase) = (arm.Command with { Throttle = throttle }, Phase.Probe);
            return true;
        }

        if (isStarting)
        {
            isStarting = false;
            run.Begin(nowMicros, segments[index], ThrottleOf(segments[index]));
        }

        asked[arm.Index] = run.Step(nowMicros);
        Phase = segments[index].Phase;
        Progress = (doneS + (Phase == Phase.Probe ? 0 : run.ElapsedS(nowMicros))) / durationS;
        if (run.WaitedS(nowMicros) > RestTimeoutS)
        {
            Abort = new Trip(
                TripCause.Uncommanded,
                $"{arm.Spec.Name}: the speed still reads {Channel.Speed.Show(arm.Speed.Median)} at zero throttle, so there can be no tare. "
                + "If the rotor turns, check esc_pulse and look for a draught. If it is still, check the speed sensor.");
        }

        return true;
    }

    public IEnumerable<string> Finish(RunLogWriter writer)
    {
        if (idleSearch.IdleThrottle is { } idle)
        {
            writer.Info(InfoKeys.IdleThrottle, idle.ToString("R", CultureInfo.InvariantCulture));
        }

        if (shaper.Rise.WasTried && shaper.Fall.WasTried)
        {
            writer.Info(InfoKeys.StepShaping, new StepShaping(shaper.Rise.OfLargeMoves, shaper.Fall.OfLargeMoves, limits.MaxCurrentA).ToJson());
        }

        return [.. Notes()];
    }

    private IEnumerable<string> Notes()
    {
        if (raisedToIdle)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"{arm.Spec.Name} was first heard to run steadily at {100 * idleSearch.IdleThrottle:F0} % throttle. Lower levels were raised to that.");
        }

        if (shrankSteps)
        {
            yield return "The small steps were made smaller, to stay within the current and voltage limits.";
        }

        if (shaper.ShapedLargeSteps)
        {
            yield return "The large steps were slowed, to stay within the current and voltage limits. The limit curves hold for those limits.";
        }

        if (run.UnsettledHolds > 0)
        {
            yield return $"The unit had not settled by the end of {run.UnsettledHolds} hold(s). If it is only slow, raise max_hold in the plan.";
        }

        if (segments.Any(
            segment => segment.TiltRad > limits.MaxTiltRad || (segment.Chirp is null ? segment.TiltRad : -segment.TiltRad) < limits.MinTiltRad))
        {
            yield return "The plan's angles go beyond the rig's tilt limits, and were held within them.";
        }
    }

    private void Advance(long nowMicros)
    {
        if (index >= 0)
        {
            run.End(nowMicros);
            doneS += segments[index].Phase == Phase.Probe ? 0 : segments[index].DurationS;
        }

        do
        {
            index++;
        }
        while (index < segments.Length && IsNeedless(segments[index]));

        if (index == segments.Length)
        {
            return;
        }

        isStarting = learnsUnit && arm.Command.Throttle == 0 && segments[index].ToThrottle > 0;
        idleSearch.Restart();
        if (!isStarting)
        {
            run.Begin(nowMicros, segments[index], ThrottleOf(segments[index]));
        }
    }

    private bool IsNeedless(Segment segment)
    {
        if (segment is not { Phase: Phase.Probe, Steps: (double low, double high) })
        {
            return false;
        }

        if (segment.Move == MoveKind.Stair && segment.ToThrottle == low)
        {
            needsSurvey = shaper.Survey.HighestThrottle < high * limits.MaxThrottle;
        }

        // A trial up is always followed by its trial down, which brings the rotor back.
        bool isBackDown = segment.ToThrottle == low && arm.Command.Throttle > ThrottleOf(segment);
        return segment.Move == MoveKind.Trial ? shaper.Rise.IsSettled && shaper.Fall.IsSettled && !isBackDown : !needsSurvey;
    }

    /// <summary>Where a segment is to end on this unit, as a share of the ESC's whole range.</summary>
    private double ThrottleOf(Segment segment)
    {
        double planned = segment.ToThrottle * limits.MaxThrottle, idle = idleSearch.IdleThrottle ?? 0;
        if (planned == 0)
        {
            return 0;
        }

        raisedToIdle |= planned < idle;
        if (segment.Steps is not (double low, double high) || segment.ToThrottle != high)
        {
            return Math.Max(planned, idle);
        }

        double top = low * limits.MaxThrottle < idle ? Math.Min(Math.Max(planned, idle + LeastStep), limits.MaxThrottle) : planned;
        if (segment is not { Move: MoveKind.Plain, Phase: not Phase.Probe })
        {
            return top;
        }

        // A lag is measured on a sharp step, so a small step is shrunk and not slowed. Every repeat has the size of the first.
        if (sharpStepTop.Label != segment.Label)
        {
            sharpStepTop = (segment.Label, Math.Max(shaper.HighestSharpStep(), arm.Command.Throttle + LeastStep));
        }

        shrankSteps |= sharpStepTop.Throttle < top;
        return Math.Min(top, sharpStepTop.Throttle);
    }
}
