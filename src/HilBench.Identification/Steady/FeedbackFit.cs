using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>How often one reading came, and how noisy it was. The names of the properties, in snake case, are the record's JSON keys.</summary>
/// <param name="RateHz">The usual rate of its samples.</param>
/// <param name="Noise">The standard deviation of one sample: for the speed as a share of it, and for the tilt in radians.</param>
internal sealed record FeedbackQuality(double RateHz, double Noise);

/// <summary>
/// The speed and tilt readings that an allocator would get from this unit. Their delay is not here: the dead times already hold it.
/// </summary>
/// <param name="Speed">Under load.</param>
/// <param name="Tilt">Of the arm at rest under a turning rotor. Null where nothing measured it.</param>
internal sealed record FeedbackFit(FeedbackQuality Speed, FeedbackQuality? Tilt)
{
    public const string Key = "feedback";

    private const int FewestSamples = 8;

    // Far beyond any reading that a loop could be closed on.
    private const double MostNoise = 0.5;

    /// <summary>Null without a run of our own bench. Another stand's log has the rate of its logger, which tells nothing of the sensors'.</summary>
    public static FeedbackFit? Of(IEnumerable<Run> runs)
    {
        Run[] own = [.. runs.Where(run => run is { Kind: RunKind.Holds, AsRead.IsVirtual: not null })];
        FeedbackQuality? speed = Quality(own, run => run.AsRead[Signal.Speed], point => point.Speed);
        FeedbackQuality? tilt = Quality(own, run => run.AsRead.TiltIsEstimated ? null : run.AsRead[Signal.Tilt], _ => 1);
        return speed is null ? null : new FeedbackFit(speed, tilt);
    }

    public bool IsSound() => IsSound(Speed) && (Tilt is null || IsSound(Tilt));

    private static bool IsSound(FeedbackQuality quality) => quality is { RateHz: > 0, Noise: >= 0 and <= MostNoise };

    private static FeedbackQuality? Quality(Run[] runs, Func<Run, Series?> signal, Func<SteadyPoint, double> scale)
    {
        (double PeriodS, double Noise)[] holds =
        [
            .. from run in runs
               let series = signal(run)
               where series is not null
               from point in run.Loaded
               let held = series.Slice(point.Window)
               where held.Count >= FewestSamples
               select (held.Period(), NoiseOf(held.Values) / scale(point)),
        ];
        var quality = new FeedbackQuality(1 / Sample.Median(holds.Select(hold => hold.PeriodS)), Sample.Median(holds.Select(hold => hold.Noise)));
        return double.IsFinite(quality.RateHz) && IsSound(quality) ? quality : null;
    }

    // From one sample to the next, so that the last of a rotor's settling does not count. A difference has twice a sample's variance.
    private static double NoiseOf(double[] values) => Level.Of([.. values.Zip(values.Skip(1), (first, next) => next - first)]).Deviation / Math.Sqrt(2);
}
