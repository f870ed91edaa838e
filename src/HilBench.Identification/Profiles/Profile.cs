using System.Text.Json.Serialization;
using HilBench.Logs;

namespace HilBench.Identification;

// The names of these properties, in snake case, are the record's JSON keys.

/// <summary>
/// What one run measured, point by point and step by step, with no model between. A check holds these against the same points and
/// steps of another run, so that what a model would miss in both drops out.
/// </summary>
/// <param name="Levels">In time order.</param>
/// <param name="CurrentZeroA">What was taken off the current, as the sensor read it at rest.</param>
/// <param name="CurrentZeroErrorA">The standard error of that zero, which is in every level's power alike.</param>
/// <param name="RotorSteps">Of the throttle.</param>
/// <param name="ServoSteps">Of the tilt.</param>
internal sealed record Profile(
    IReadOnlyList<SteadyLevel> Levels, double CurrentZeroA, double CurrentZeroErrorA,
    IReadOnlyList<RotorStep> RotorSteps, IReadOnlyList<ServoStep> ServoSteps)
{
    public const string Key = "profile";

    /// <summary>Of each list. A longer run gives an even sample.</summary>
    public const int MaxEntries = 120;

    // Of the highest steady current: the least doubt of a zero that cannot be read.
    private const double HiddenZeroShare = 0.03;

    /// <summary>The step of a current that is an ESC's coarse telemetry. Otherwise zero, and left out of the record.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double CurrentStepA { get; init; }

    /// <summary>Null where the run gave nothing to compare.</summary>
    public static Profile? Of(RotorFit rotor, ServoResult? servo)
    {
        double zeroError = rotor.Runs.Select(run => ZeroErrorA(run)).Where(error => IsSize(error)).DefaultIfEmpty().Max();
        double zero = rotor.Runs.Select(run => run.CurrentSign * run.CurrentZero.Amps.Value).FirstOrDefault(double.IsFinite);
        var profile = new Profile(
            Few(SteadyLevel.Of(rotor)), Short(zero), Short(zeroError), Few(RotorStep.Of(rotor)), Few(servo is null ? [] : ServoStep.Of(servo)));
        return profile is { Levels: [], RotorSteps: [], ServoSteps: [] }
            ? null
            : profile with { CurrentStepA = CoarseReadings.MarkedStepOf(rotor.Runs, Signal.Current) };
    }

    /// <summary>Whether a stored one can be used.</summary>
    public bool IsSound() =>
        Math.Max(Levels.Count, Math.Max(RotorSteps.Count, ServoSteps.Count)) <= MaxEntries
        && Math.Abs(CurrentZeroA) < 1e12 && CurrentStepA is >= 0 and < 1e12 && CurrentZeroErrorA is >= 0 and < 1e12
        && Levels.All(level => level?.IsSound() == true)
        && RotorSteps.All(step => step?.IsSound() == true)
        && ServoSteps.All(step => step?.IsSound() == true);

    /// <summary>A size that a measurement can have, and whose powers a comparison can take.</summary>
    public static bool IsSize(double? value) => value is > 1e-12 and < 1e12;

    /// <summary>Six digits, which is more than any sensor gives, and keeps the record short.</summary>
    public static double Short(double value) => Math.Abs(value) is > 1e-12 and < 1e12
        ? Math.Round(value, Math.Clamp(5 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 15))
        : value;

    // A zero that lies below what the sensor can read was inferred from the usual friction, and so may hide a worn bearing.
    private static double ZeroErrorA(Run run) => run.CurrentZero is { IsCut: true, Amps: { Value: <= 0 } hidden }
        ? Math.Max(2 * hidden.HalfWidth, HiddenZeroShare * run.Points.Select(point => point.Current).Where(double.IsFinite).DefaultIfEmpty().Max())
        : run.CurrentZero.Amps.StandardError;

    private static T[] Few<T>(IEnumerable<T> entries)
    {
        T[] all = [.. entries];
        return [.. Sample.Spread(all.Length, MaxEntries).Select(index => all[index])];
    }
}
