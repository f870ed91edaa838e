using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Identification;

/// <summary>Telemetry that comes in large steps, such as DShot's whole amperes. It may be cut and not rounded, so a mean can be a step off.</summary>
internal static class CoarseReadings
{
    private const int MostRows = 2000, FewestLevels = 3, RowsALevel = 20;

    // A step matters from this share of the highest reading.
    private const double CoarseVoltage = 0.01, CoarseCurrent = 0.03;

    /// <summary>The largest such step among other stands' logs, or zero.</summary>
    public static double StepOf(IEnumerable<Run> runs, Signal signal) => runs.Where(run => run.Recording.Source.Format != RunLog.Format)
        .Select(run => run.AsRead[signal] is { } series ? StepOf(series, signal) : 0).DefaultIfEmpty().Max();

    public static string? Warning(IReadOnlyList<Run> runs)
    {
        (double volts, double amps) = (StepOf(runs, Signal.Voltage), StepOf(runs, Signal.Current));
        string?[] coarse = [volts > 0 ? $"the voltage in steps of {volts:G2} V" : null, amps > 0 ? $"the current in steps of {amps:G2} A" : null];
        return volts + amps > 0
            ? $"The log gives {string.Join(" and ", coarse.OfType<string>())}, so the supply's and the power's figures are rough. Use a finer sensor."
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
