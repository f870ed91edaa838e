using HilBench.Bench.Surges;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Reads the steps of a plan that only run the unit: holds, ramps and replays.</summary>
/// <param name="segments">Takes them.</param>
/// <param name="folder">Where the files that the plan names lie. Null for a plan that may name none.</param>
internal sealed class DrivingSteps(SegmentList segments, string? folder)
{
    // Where a closed loop is taken to leave the throttle. The ramp that follows starts from where it truly is.
    private const double NominalThrottle = 0.5;

    // The trials before a replay start no lower, and a trace that moves less needs none.
    private const double LowestTrialThrottle = 0.2;
    private const double LeastSwingToTry = 0.1;
    private const double PauseS = 0.3;

    // A step inside a repeat is read once for each pass.
    private readonly Dictionary<TomlSection, ThrottleTrace> traces = [];

    public IReadOnlyList<string> Files => [.. traces.Values.Select(trace => trace.Path)];

    public void Hold(TomlSection step)
    {
        step.Allow(["type", "duration", "throttle", "speed", "thrust", .. EndCondition.Keys]);
        if (new[] { step["throttle"], step["speed"], step["thrust"] }.OfType<TomlValue>().ToArray() is not [TomlValue held])
        {
            throw step.Error("a hold has one of throttle, speed and thrust. Give exactly one, like speed = \"6000 rpm\".");
        }

        EndCondition? end = EndCondition.Read(step);
        Setpoint? setpoint = held.Key switch
        {
            "speed" => new Setpoint(Channel.Speed, held.Positive(Dimension.RotationalSpeed), held.Place),
            "thrust" => new Setpoint(Channel.Thrust, held.Positive(Dimension.Force), held.Place),
            _ => null,
        };
        double throttle = setpoint is null ? StepKeys.Share(step, "throttle") : NominalThrottle;
        if (setpoint is null)
        {
            segments.RampTo(throttle);
        }

        segments.Add(new Segment(Phase.Hold, StepKeys.Time(step, "duration"), throttle, throttle) { Setpoint = setpoint, Ends = end is null ? [] : [end] });
        if (setpoint is not null)
        {
            segments.ForgetThrottle();
        }
    }

    public void Ramp(TomlSection step)
    {
        step.Allow("type", "from", "to", "duration");
        double from = StepKeys.Share(step, "from"), to = StepKeys.Share(step, "to");
        segments.RampTo(from);
        segments.Add(new Segment(Phase.Ramp, StepKeys.Time(step, "duration"), from, to));
    }

    public void Replay(TomlSection step)
    {
        step.Allow(["type", .. ThrottleTrace.Keys]);
        if (!traces.TryGetValue(step, out ThrottleTrace? trace))
        {
            traces[step] = trace = ThrottleTrace.Read(step, folder);
        }

        double low = Math.Max(trace.Lowest, LowestTrialThrottle);
        if (trace.Highest - low >= LeastSwingToTry)
        {
            // The schedule puts its staircase and its trials before this.
            segments.RampTo(low);
            segments.Add(new Segment(Phase.SpinUp, PauseS, low, low) { Move = MoveKind.Large, Steps = (low, trace.Highest) });
        }

        // The rotor turns throughout: a start from rest in the middle of a trace would not be the flight's.
        double start = Math.Max(trace.Throttle.Values[0], double.Epsilon);
        segments.RampTo(start);
        segments.Add(new Segment(Phase.Replay, trace.Throttle.TimeS[^1], start, start) { Trace = trace.Throttle });
        segments.ForgetThrottle();
    }
}
