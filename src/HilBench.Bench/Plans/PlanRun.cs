using HilBench.Bench.Loop;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Bench.Plans;

/// <summary>Takes one arm through a plan, while the others stay at rest. An arm without a servo skips the servo steps.</summary>
internal sealed class PlanRun : IActivity
{
    private const long RestPatienceMicros = 60_000_000;

    private readonly BenchArm arm;
    private readonly SafetyLimits limits;
    private readonly Segment[] segments;
    private readonly double durationS;
    private int index;
    private double doneS;
    private long? segmentStart;
    private long? waitingSince;

    public PlanRun(Plan plan, TestBench bench, int armIndex)
    {
        (arm, limits) = (bench.Arms[armIndex], bench.Rig.Limits);
        segments = [.. plan.Segments.Where(segment => arm.HasServo || segment.Phase is not (Phase.ServoSteps or Phase.ServoChirp))];
        durationS = segments.Sum(segment => segment.DurationS);
    }

    public Phase Phase { get; private set; }

    public double Progress { get; private set; }

    public Trip? Abort { get; private set; }

    public bool Step(long nowMicros, Span<ArmCommand> asked)
    {
        if (index < segments.Length && nowMicros - segmentStart >= Micros.FromSeconds(segments[index].DurationS))
        {
            (doneS, segmentStart, waitingSince) = (doneS + segments[index].DurationS, null, null);
            index++;
        }

        if (index == segments.Length)
        {
            return false;
        }

        Segment segment = segments[index];
        waitingSince ??= nowMicros;
        segmentStart ??= segment.WaitsForRest && !arm.IsAtRest ? null : nowMicros;
        if (segmentStart is null && nowMicros - waitingSince > RestPatienceMicros)
        {
            Abort = new Trip(
                TripCause.Uncommanded, $"{arm.Spec.Name}: the rotor will not come to rest for the tare. Check esc_pulse, and look for a draught.");
        }

        double timeS = Micros.ToSeconds(nowMicros - (segmentStart ?? nowMicros));
        asked[arm.Index] = new ArmCommand(segment.ThrottleAt(timeS) * limits.MaxThrottle, segment.TiltAt(timeS));
        (Phase, Progress) = (segment.Phase, (doneS + timeS) / durationS);
        return true;
    }

    public IEnumerable<string> Finish(RunLogWriter writer)
    {
        if (segments.Any(
            segment => segment.TiltRad > limits.MaxTiltRad || (segment.Chirp is null ? segment.TiltRad : -segment.TiltRad) < limits.MinTiltRad))
        {
            yield return "The plan's angles go beyond the rig's tilt limits, and were held within them.";
        }
    }
}
