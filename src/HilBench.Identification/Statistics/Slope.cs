namespace HilBench.Identification;

/// <summary>Least squares of y = kx, with an interval that assumes neither equal nor independent errors.</summary>
internal static class Slope
{
    public static double Of(IReadOnlyList<double> x, IReadOnlyList<double> y)
    {
        double products = 0, squares = 0;
        for (int i = 0; i < x.Count; i++)
        {
            products += x[i] * y[i];
            squares += x[i] * x[i];
        }

        return squares > 0 ? products / squares : 0;
    }

    /// <summary>What is left of <paramref name="y"/> once its part along <paramref name="x"/> is taken out.</summary>
    public static double[] Residuals(IReadOnlyList<double> x, IReadOnlyList<double> y)
    {
        double slope = Of(x, y);
        return [.. y.Select((value, i) => value - (slope * x[i]))];
    }

    public static double[] Centred(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double mean = all.Length > 0 ? all.Average() : 0;
        return [.. all.Select(value => value - mean)];
    }

    /// <summary>Null where too few points are left over to show the scatter.</summary>
    /// <param name="x">In time order, so that neighbours' errors can be compared.</param>
    /// <param name="y">As many.</param>
    /// <param name="alreadyFitted">How many other terms were taken out of both.</param>
    public static Estimate? Fit(IReadOnlyList<double> x, IReadOnlyList<double> y, int alreadyFitted = 0)
    {
        int count = x.Count, freedom = count - 1 - alreadyFitted;
        double squares = x.Sum(value => value * value);
        if (freedom < 1 || squares is not > 0)
        {
            return null;
        }

        // Each point answers for its own error (the HC2 sandwich), since vibration grows with speed.
        double slope = Of(x, y), pulls = 0, neighbours = 0, previous = 0, leverages = 0;
        for (int i = 0; i < count; i++)
        {
            double leverage = x[i] * x[i] / squares;
            double pull = x[i] * (y[i] - (slope * x[i])) / Math.Sqrt(Math.Max(1 - leverage, 1e-6));
            pulls += pull * pull;
            neighbours += pull * previous;
            leverages += leverage * leverage;
            previous = pull;
        }

        // A few fast points carry the fit, and alike neighbours count as fewer still.
        double correlation = Sample.CorrelationFactor(neighbours, pulls);
        double error = Math.Sqrt(pulls * correlation * (count - 1) / freedom) / squares;
        double effective = Math.Min(freedom, Math.Max((1 / leverages / Math.Sqrt(correlation)) - 1, 3));
        return Estimate.Around(slope, Sample.Student(effective) * error);
    }
}
