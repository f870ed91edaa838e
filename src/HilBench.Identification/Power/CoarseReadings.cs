using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Identification;

/// <summary>Telemetry that comes in large steps, such as DShot's whole amperes. It may be cut and not rounded, so a mean can be a step off.</summary>
internal static class CoarseReadings
{
    private const int MostRows = 2000, FewestLevels = 3, RowsALevel = 20;

    // A step matters from this share of the highest reading.
    private const double CoarseVoltage = 0.01, CoarseCurrent = 0.03;

    // An ESC measures across a shunt or a track whose resistance its firmware only assumes. This is an estimate, and no maker's promise.
    private const double EscScaleDoubt = 0.15;

    /// <summary>The largest such step, or zero. The bench's own logs mark theirs, and in another stand's it is looked for.</summary>
    public static double StepOf(IEnumerable<Run> runs, Signal signal) => runs.Select(run => run.AsRead).Select(recording =>
        recording.Source.Format == RunLog.Format ? recording.CoarseSteps.GetValueOrDefault(signal)
        : recording[signal] is { } series ? StepOf(series, signal)
        : 0).DefaultIfEmpty().Max();

    /// <summary>The largest step that a log marks, or zero.</summary>
    public static double MarkedStepOf(IEnumerable<Run> runs, Signal signal) =>
        runs.Select(run => run.AsRead.CoarseSteps.GetValueOrDefault(signal)).DefaultIfEmpty().Max();

    /// <summary>A figure that goes with the current's scale, or against it, with the doubt of an ESC's own scale added.</summary>
    public static Estimate? WithScaleDoubt(Estimate? figure, IEnumerable<Run> runs) =>
        MarkedStepOf(runs, Signal.Current) > 0 ? figure?.Widened(EscScaleDoubt * Math.Abs(figure.Value)) : figure;

    /// <summary>The standard error of a reading that may lie anywhere in its step. No mean lessens it, as a steady value repeats.</summary>
    public static double ErrorOf(Recording recording, Signal signal) => recording.CoarseSteps.GetValueOrDefault(signal) / Math.Sqrt(12);

    public static string? Warning(IReadOnlyList<Run> runs)
    {
        (double volts, double amps) = (StepOf(runs, Signal.Voltage), StepOf(runs, Signal.Current));
        string?[] coarse = [volts > 0 ? $"the voltage in steps of {volts:G2} V" : null, amps > 0 ? $"the current in steps of {amps:G2} A" : null];
        string origin = MarkedStepOf(runs, Signal.Current) > 0
            ? $"That current is the ESC's own: the intervals allow {100 * EscScaleDoubt:F0} % for its scale, which may be off by more. "
            : "";
        return volts + amps > 0
            ? $"The log gives {string.Join(" and ", coarse.OfType<string>())}, so the supply's and the power's figures are rough. {origin}"
                + "Use a finer sensor."
            : null;
    }

    private static double StepOf(Series series, Signal signal)
    {
        double[] some = [.. Sample.Spread(series.Count, MostRows).Select(row => series.Values[row])], levels = [.. some.Distinct().Order()];
        if (levels.Length < FewestLevels || some.Length < RowsALevel * levels.Length)
        {
            return 0;
        }

        double step = levels.Zip(levels.Skip(1), (low, high) => high - low).Min();
        double least = (signal == Signal.Voltage ? CoarseVoltage : CoarseCurrent) * levels.Max(Math.Abs);
        bool isOnGrid = levels.All(level => Math.Abs(Math.IEEERemainder(level - levels[0], step)) < 0.01 * step);
        return isOnGrid && step > least ? step : 0;
    }
}
