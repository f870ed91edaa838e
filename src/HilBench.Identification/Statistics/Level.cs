namespace HilBench.Identification;

/// <summary>A signal over a steady window, without its wild samples. NaN where the window holds no sample.</summary>
/// <param name="Mean">Of the samples that were kept.</param>
/// <param name="Error">That mean's standard error.</param>
/// <param name="Deviation">The standard deviation of one sample.</param>
internal readonly record struct Level(double Mean, double Error, double Deviation = 0)
{
    private const int FewestToJudge = 6, GlanceSamples = 24;
    private const double WildDeviations = 5, SpikeDeviations = 4;

    // Wild samples that are under a fifth of all lie further out than this, even in the deviation that they inflate.
    private const double CompactDeviations = 2;

    // Four fifths of a normal law lie within 1.28 deviations. The median distance would take one side of a shake for wild samples.
    private const double TameShare = 0.8, TameDeviations = 1.28;

    public static Level None => new(double.NaN, double.NaN, double.NaN);

    public static Level Of(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
        {
            return None;
        }

        Moments moments = Moments.Of(values);
        bool isCompact = moments.Furthest <= CompactDeviations * Math.Sqrt(moments.Squares / values.Length);
        if (values.Length >= FewestToJudge && !isCompact && moments.Furthest > WildLimit(values, GlanceSamples).Limit)
        {
            (double median, double limit) = WildLimit(values, values.Length);
            values = Within(values, median, limit);
            moments = Moments.Of(values);
        }

        for (int pass = 0; ; pass++)
        {
            double variance = moments.Squares / Math.Max(values.Length - 1, 1), limit = SpikeDeviations * Math.Sqrt(variance);
            if (pass == 3 || variance == 0 || moments.Furthest <= limit)
            {
                double correlation = Sample.CorrelationFactor(moments.Neighbours, moments.Squares);
                return new Level(moments.Mean, Math.Sqrt(variance * correlation / values.Length), Math.Sqrt(variance));
            }

            values = Within(values, moments.Mean, limit);
            moments = Moments.Of(values);
        }
    }

    /// <summary>The median of some samples, and the distance from it beyond which one is wild. Up to a fifth may be.</summary>
    private static (double Median, double Limit) WildLimit(ReadOnlySpan<double> values, int samples)
    {
        int count = Math.Min(samples, values.Length);
        Span<double> some = count <= GlanceSamples ? stackalloc double[count] : new double[count];
        for (int i = 0; i < count; i++)
        {
            some[i] = values[(int)((long)i * values.Length / count)];
        }

        some.Sort();
        double median = some[count / 2];
        foreach (ref double value in some)
        {
            value = Math.Abs(value - median);
        }

        // A coarse converter repeats one reading, and a step of its own size is not wild.
        some.Sort();
        int firstOff = some.IndexOfAnyExcept(0.0);
        double oneStep = firstOff < 0 ? double.PositiveInfinity : 1.5 * some[firstOff];
        return (median, Math.Max(WildDeviations * some[(int)(TameShare * (count - 1))] / TameDeviations, oneStep));
    }

    private static ReadOnlySpan<double> Within(ReadOnlySpan<double> values, double middle, double limit)
    {
        double[] kept = new double[values.Length];
        int count = 0;
        foreach (double value in values)
        {
            kept[count] = value;
            count += Math.Abs(value - middle) <= limit ? 1 : 0;
        }

        return kept.AsSpan(0, count);
    }
}
