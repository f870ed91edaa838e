using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>The hardest accelerations of two runs over the middle of their speed ranges, for runs that have no large step in common.</summary>
/// <param name="Accelerations">The mean of each, without its sign.</param>
/// <param name="Stretch">Today's supply at full load over the baseline's, by which today's speeds are higher.</param>
/// <param name="SpeedRadS">The middle of the baseline's range.</param>
/// <param name="PassageS">The lag that has the baseline's acceleration there.</param>
internal sealed record EnvelopeComparison(Paired Accelerations, double Stretch, double SpeedRadS, double PassageS)
{
    // Toward the ends of the range an envelope closes to zero, and a ratio of two small numbers says nothing.
    private const double EndShare = 0.3;
    private const int Speeds = 9;

    /// <summary>Null where either run's steps did not cover those speeds.</summary>
    public static EnvelopeComparison? Of(CalibrationRecord today, CalibrationRecord baseline, bool up)
    {
        static double? LoadedVolts(CalibrationRecord record) => record.Conditions.MinVoltageV;
        if (today.MeasuredEnvelope is not { } now || baseline.MeasuredEnvelope is not { } then)
        {
            return null;
        }

        (double slowest, double fastest) = (then.SpeedsRadS[0], then.SpeedsRadS[^1]);
        double stretch = LoadedVolts(today) / LoadedVolts(baseline) ?? 1;
        double[] speeds =
            [.. Enumerable.Range(0, Speeds).Select(i => double.Lerp(slowest, fastest, double.Lerp(EndShare, 1 - EndShare, i / (Speeds - 1.0))))];
        return Mean(now, [.. speeds.Select(speed => stretch * speed)], up) is { } reached && Mean(then, speeds, up) is { } before
            ? new EnvelopeComparison(new Paired(reached, before), stretch, speeds.Average(), (fastest - slowest) / 2 / before.Value)
            : null;
    }

    private static Estimate? Mean(MeasuredEnvelope envelope, double[] speeds, bool up)
    {
        SpeedRange? covered = up ? envelope.UpperMeasured : envelope.LowerMeasured;
        double[] heights = [.. speeds.Select(speed => up ? envelope.Upper(speed) : -envelope.Lower(speed))];
        if (covered is null || covered.MinRadS > speeds[0] || covered.MaxRadS < speeds[^1] || heights.Min() <= 0)
        {
            return null;
        }

        // The true envelope is smooth, so its second differences show the noise.
        double noise = Sample.RobustDeviation(heights.Skip(2).Select((height, i) => height - (2 * heights[i + 1]) + heights[i])) / Math.Sqrt(6);
        return Estimate.Around(heights.Average(), Sample.Student(heights.Length - 2) * noise);
    }
}
