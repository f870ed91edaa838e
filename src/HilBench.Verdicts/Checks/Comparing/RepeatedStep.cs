using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>The repeats, in one run, of one throttle step.</summary>
internal sealed record RepeatedStep(IReadOnlyList<RotorStep> Repeats)
{
    // Two steps are the same if their ends differ by less than this share of their size. A level that was raised to idle may differ a little.
    private const double SameThrottle = 0.15;

    public double FromRadS => Repeats.Average(step => step.FromRadS);

    public double ToRadS => Repeats.Average(step => step.ToRadS);

    public double RampS => Repeats.Average(step => step.RampS);

    public double? VoltageV => Repeats.Average(step => step.VoltageV);

    public static RotorStep[] Steps(CalibrationRecord record, bool fullRange, bool up) =>
        [.. (record.Profile?.RotorSteps ?? []).Where(step => step.FullRange == fullRange && step.ToRadS > step.FromRadS == up)];

    /// <summary>The step that both runs made, and today repeated most. Null where they have none in common.</summary>
    public static (RepeatedStep Today, RepeatedStep Baseline)? InBoth(CalibrationRecord today, CalibrationRecord baseline, bool fullRange, bool up)
    {
        RotorStep[] now = Steps(today, fullRange, up), then = Steps(baseline, fullRange, up);
        RotorStep? chosen = now.Where(step => then.Any(other => AreSame(step, other))).MaxBy(step => now.Count(other => AreSame(step, other)));
        RepeatedStep Among(RotorStep[] steps) => new([.. steps.Where(step => AreSame(chosen, step))]);
        return chosen is null ? null : (Among(now), Among(then));
    }

    /// <summary>The mean of a feature in both runs. A single repeat is taken to scatter as the other run's do.</summary>
    public Paired Against(RepeatedStep baseline, Func<RotorStep, double?> feature, string key) =>
        new(Mean(feature) ?? Single(feature, baseline), baseline.Mean(feature) ?? baseline.Single(feature, this), key);

    private Estimate? Single(Func<RotorStep, double?> feature, RepeatedStep other) =>
        Repeats.Select(feature).OfType<double>().ToArray() is [double only] && other.Mean(feature) is { } mean
            ? Estimate.Around(only, mean.HalfWidth * Math.Sqrt(other.Repeats.Count))
            : null;

    /// <summary>
    /// Null with fewer than two repeats that have the feature, since one cannot show its scatter. The interval is made to be joined
    /// with that of another run, whose repeats show the same scatter again.
    /// </summary>
    private Estimate? Mean(Func<RotorStep, double?> feature)
    {
        double[] values = [.. Repeats.Select(feature).OfType<double>()];
        int freedom = values.Length - 1;
        return Sample.RobustMean(values) is { } mean
            ? Estimate.Around(mean.Value, mean.HalfWidth * Sample.Student(2 * freedom) / Sample.Student(freedom))
            : null;
    }

    private static bool AreSame(RotorStep one, RotorStep other)
    {
        double tolerance = SameThrottle * Math.Abs(one.ToThrottle - one.FromThrottle);
        return Math.Abs(one.FromThrottle - other.FromThrottle) <= tolerance && Math.Abs(one.ToThrottle - other.ToThrottle) <= tolerance;
    }
}
