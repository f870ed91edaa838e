using HilBench.Devices;
using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Bench.Loop;

/// <summary>What an armed bench does: a plan, a flight, or a person's hand. It only asks; the supervisor decides.</summary>
internal interface IActivity
{
    Phase Phase { get; }

    /// <summary>The share done, 0 to 1.</summary>
    double Progress { get; }

    /// <summary>Set to stop the bench at once, for a cause that only the activity can see. Set before the run, it bars arming.</summary>
    Trip? Abort => null;

    /// <summary>The step of a plan that it is at, for a trip's message. Null for any other activity.</summary>
    string? PlanStep => null;

    /// <summary>What it adds to the run log, beyond commands and readings.</summary>
    IEnumerable<Topic> Topics => [];

    /// <summary>Called before arming. It may allocate.</summary>
    void Begin(RunLogWriter writer)
    {
    }

    /// <summary>One tick, after the start-up time. It must not block or allocate.</summary>
    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="asked">One command for each arm, holding what was asked last.</param>
    /// <returns>False when it is over. The bench then ramps down and disarms.</returns>
    bool Step(long nowMicros, Span<ArmCommand> asked);

    /// <summary>The speed that the throttle is meant to hold, for the log. NaN where the throttle itself is the command.</summary>
    double SpeedSetpoint(int arm) => double.NaN;

    /// <summary>What it did that is no fault, for the summary. It is asked once the bench has stopped.</summary>
    IEnumerable<string> Notes => [];

    /// <summary>Called once the bench has stopped, however the run ended. It returns warnings for the summary.</summary>
    IEnumerable<string> Finish(RunLogWriter writer) => [];
}
