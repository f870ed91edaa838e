using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Says what the data lacks for a figure, and the test that would give it. Each answer is null where nothing is lacking.</summary>
internal sealed class Gaps(IReadOnlyList<Run> runs, IReadOnlyList<SpeedStep> steps)
{
    public string? Steady =>
        runs.Count == 0 ? "No rotor speed was recorded. Log speed through a throttle staircase."
        : runs.All(run => run.Speed.Top <= run.Speed.RestSpeed)
            ? "The rotor never turned. Check the ESC and the speed sensor, and run a throttle staircase."
        : runs.Sum(run => run.Loaded.Count()) < 2
            ? "The rotor was held steady fewer than twice. Run a staircase of five or more throttles, a second each."
        : null;

    public string? Thrust => Steady ?? Lacks(Signal.Thrust, "No thrust was recorded. Run a throttle staircase on a thrust cell.");

    public string? Torque => Steady ?? Lacks(Signal.Torque, "No torque was recorded. Run a throttle staircase and steps on a torque cell.");

    public string? Throttle => Steady ?? Lacks(Signal.Throttle, "No throttle was recorded. Log the ESC's command beside the speed.");

    public string? Power =>
        Steady ?? Lacks(Signal.Voltage, "No voltage was recorded. Log voltage and current through a throttle staircase.")
        ?? Lacks(Signal.Current, "No current was recorded. Log voltage and current through a throttle staircase.");

    public string? Steps => Steady ?? (
        runs.All(run => !run.Recording.HasTime) ? "The log has no clock. Log throttle steps against time, at 100 Hz or more."
        : runs.All(run => run.Kind == RunKind.Table)
            ? "The log holds steady points only. Log throttle steps continuously, at 100 Hz or more."
        : steps.Count == 0 ? "The log holds no step between two steady speeds. Step the throttle up and down, and hold each for a second."
        : null);

    private string? Lacks(Signal signal, string reason) => runs.Any(run => run.Recording[signal] is not null) ? null : reason;
}
