using HilBench.Bench.Surges;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Lays a plan out for one arm, with the holds that the bench adds to learn the unit. The run skips those that it does not need.</summary>
internal static class Schedule
{
    private const double SurveyStep = 0.15;
    private const int MaxTrials = 4;
    private const double ProbeHoldS = 0.3;
    private const double ProbeMaxHoldS = 4;

    public static Segment[] Of(Plan plan, bool hasServo)
    {
        var segments = new List<Segment>();
        Segment? before = null;
        foreach (Segment segment in plan.Segments.Where(each => hasServo || each.Phase is not (Phase.ServoSteps or Phase.ServoChirp)))
        {
            bool beginsSteps = segment.Steps is not null && (before?.Steps is null || before.Label != segment.Label);
            segments.AddRange(beginsSteps ? Probes(segment) : []);
            segments.Add(segment);
            before = segment;
        }

        return [.. segments];
    }

    // A short staircase up to the steps' top, where the plan has had none, and then trials of large steps.
    private static IEnumerable<Segment> Probes(Segment first)
    {
        (double low, double high) = first.Steps.GetValueOrDefault();
        Segment Probe(double throttle, MoveKind move) =>
            new(Phase.Probe, ProbeHoldS, throttle, throttle)
            {
                Label = first.Label,
                Steps = first.Steps,
                Ends = first.Ends,
                Move = move,
                MaxHoldS = ProbeMaxHoldS,
            };

        int stairs = (int)Math.Ceiling((high - low) / SurveyStep);
        foreach (int stair in Enumerable.Range(0, stairs + 1))
        {
            yield return Probe(double.Lerp(low, high, (double)stair / stairs), MoveKind.Stair);
        }

        yield return Probe(low, MoveKind.Return);
        for (int trial = 0; first.Move == MoveKind.Large && trial < MaxTrials; trial++)
        {
            yield return Probe(high, MoveKind.Trial);
            yield return Probe(low, MoveKind.Trial);
        }
    }
}
