using System.Globalization;
using HilBench.Bench.Loop;
using HilBench.Bench.Safety;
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
    private const double ReplayTolerance = 0.01;

    // A surge, or the noise about a threshold, does not end a step.
    private const long EndMicros = 500_000;

    private readonly BenchArm arm;
    private readonly SafetyLimits limits;
    private readonly bool learnsUnit;
    private readonly Segment[] segments;
    private readonly double durationS;
    private readonly IdleSearch idleSearch;
    private readonly StepShaper shaper;
    private readonly PlanLevels levels;
    private readonly PlanEvents events = new();
    private readonly Persistence ending = new(EndMicros);
    private readonly SegmentRun run;
    private int index = -1;
    private double doneS;
    private long? startedAt;
    private bool isStarting;
    private bool needsSurvey;

    /// <param name="plan">What to do.</param>
    /// <param name="bench">The connected rig.</param>
    /// <param name="armIndex">The arm to drive.</param>
    /// <param name="shaping">From the unit's baseline, so that its steps are shaped as they were then. Without it, trials find it.</param>
    public PlanRun(Plan plan, TestBench bench, int armIndex, StepShaping? shaping = null)
    {
        plan.Require(bench.Rig, armIndex);
        (arm, limits, learnsUnit) = (bench.Arms[armIndex], bench.Rig.Limits, plan.LearnsUnit);
        segments = Schedule.Of(plan, arm.HasServo);
        durationS = segments.Where(segment => segment.Phase != Phase.Probe).Sum(segment => segment.DurationS);
        double periodS = Micros.ToSeconds(bench.Rig.LoopPeriodMicros);
        (idleSearch, shaper) = (new IdleSearch(arm, periodS), new StepShaper(arm, limits, periodS));
        levels = new PlanLevels(arm, limits.MaxThrottle, idleSearch, shaper);
        run = new SegmentRun(arm, shaper, levels, new SetpointLoop(arm, limits.MaxThrottle, periodS), events);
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

    public IEnumerable<string> Notes => [.. HowItWasFitted(), .. events.Notes];

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        startedAt ??= nowMicros;
        bool isRunning = index >= 0 && index < segments.Length && !isStarting;
        EndCondition? met = isRunning ? MetCondition(nowMicros) : null;
        if (index < 0 || met is not null || (isRunning && run.IsOver(nowMicros)))
        {
            Advance(nowMicros, met);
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
            run.Begin(nowMicros, segments[index]);
        }

        asked[arm.Index] = run.Step(nowMicros);
        Phase = run.Phase;
        Progress = Math.Min(1, (doneS + (Phase == Phase.Probe ? 0 : run.ElapsedS(nowMicros))) / durationS);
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

        return [.. Warnings()];
    }

    private IEnumerable<string> HowItWasFitted()
    {
        if (levels.RaisedToIdle)
        {
            yield return FormattableString.Invariant(
                $"{arm.Spec.Name} was first heard to run steadily at {100 * levels.Idle:F0} % throttle. Lower levels were raised to that.");
        }

        if (levels.ShrankSteps)
        {
            yield return "The small steps were made smaller, to stay within the current and voltage limits.";
        }

        if (shaper.ShapedLargeSteps)
        {
            yield return "The large steps were slowed, to stay within the current and voltage limits. The limit curves hold for those limits.";
        }
    }

    private IEnumerable<string> Warnings()
    {
        foreach (string missed in events.Warnings)
        {
            yield return missed;
        }

        if (events.ReplayHeldBack > ReplayTolerance)
        {
            yield return FormattableString.Invariant(
                $"The replay fell up to {100 * events.ReplayHeldBack:F0} % of throttle behind its trace, to stay within the current and voltage limits.");
        }

        if (events.UnsettledHolds > 0)
        {
            yield return $"The unit had not settled by the end of {events.UnsettledHolds} hold(s). If it is only slow, raise max_hold in the plan.";
        }

        if (segments.Any(
            segment => segment.TiltRad > limits.MaxTiltRad || (segment.Chirp is null ? segment.TiltRad : -segment.TiltRad) < limits.MinTiltRad))
        {
            yield return "The plan's angles go beyond the rig's tilt limits, and were held within them.";
        }
    }

    private EndCondition? MetCondition(long nowMicros)
    {
        (EndCondition End, Channel By)? met = null;
        foreach (EndCondition end in segments[index].Ends)
        {
            met ??= end.MetBy(arm) is { } channel ? (end, channel) : null;
        }

        if (!ending.Confirms(nowMicros, met is not null) || met is not var (condition, metBy))
        {
            return null;
        }

        events.Ended(segments[index].Label, Micros.ToSeconds(nowMicros - (startedAt ?? nowMicros)), condition, metBy);
        ending.Confirms(nowMicros, holds: false);
        return condition;
    }

    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="met">What ended the segment early, if anything did. All others under that condition are passed over.</param>
    private void Advance(long nowMicros, EndCondition? met)
    {
        if (index >= 0)
        {
            run.End(nowMicros);
        }

        do
        {
            doneS += index < 0 || segments[index].Phase == Phase.Probe ? 0 : segments[index].DurationS;
            index++;
        }
        while (index < segments.Length && (Array.IndexOf(segments[index].Ends, met) >= 0 || IsNeedless(segments[index])));

        if (index == segments.Length)
        {
            return;
        }

        isStarting = learnsUnit && arm.Command.Throttle == 0 && segments[index].ToThrottle > 0;
        idleSearch.Restart();
        if (!isStarting)
        {
            run.Begin(nowMicros, segments[index]);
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
        bool isBackDown = segment.ToThrottle == low && arm.Command.Throttle > levels.EndOf(segment);
        return segment.Move == MoveKind.Trial ? shaper.Rise.IsSettled && shaper.Fall.IsSettled && !isBackDown : !needsSurvey;
    }
}
