using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>What the supply did: its sag under load, and the currents that it gave and took back.</summary>
internal static class Supply
{
    /// <summary>V = V₀ − RI over one run's steady points, with the discharge taken out where the same currents come round again.</summary>
    public static (Estimate Voltage, Estimate Resistance)? Sag(Recording recording, IReadOnlyList<SteadyPoint> steady)
    {
        SteadyPoint[] points = [.. steady.Where(point => point.Voltage > 0 && double.IsFinite(point.Current))];
        if (points.Length < 3 || points.All(point => point.IsRest))
        {
            return null;
        }

        double[] amps = Slope.Centred(points.Select(point => point.Current)), volts = Slope.Centred(points.Select(point => point.Voltage));
        double[] charges = Slope.Centred(Charges(recording, points));
        bool discharges = points.Length >= 6 && Math.Abs(MathNet.Numerics.Statistics.Correlation.Pearson(amps, charges)) < 0.7;
        Estimate? slope = discharges
            ? Slope.Fit(Slope.Residuals(charges, amps), Slope.Residuals(charges, volts), 2)
            : Slope.Fit(amps, volts, 1);
        if (slope is null)
        {
            return null;
        }

        // From the first points, since a battery runs down. A table's order need not be that of time.
        Estimate resistance = slope.Times(-1).NotNegative();
        double[] unloaded = [.. (recording.HasTime ? points[..3] : points).Select(point => point.Voltage + (resistance.Value * point.Current))];
        double usualAmps = recording.HasTime ? points[0].Current : points.Average(point => point.Current);
        return Sample.RobustMean(unloaded) is { } voltage ? (voltage.Widened(resistance.HalfWidth * usualAmps), resistance) : null;
    }

    /// <summary>The lowest and highest values that a signal kept for two samples running, so that one spike sets neither.</summary>
    public static (double Lowest, double Highest) Extremes(ReadOnlySpan<double> values)
    {
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] < lowest && values[i - 1] < lowest)
            {
                lowest = Math.Max(values[i], values[i - 1]);
            }

            if (values[i] > highest && values[i - 1] > highest)
            {
                highest = Math.Min(values[i], values[i - 1]);
            }
        }

        return (lowest, highest);
    }

    /// <summary>The lowest and highest current, each give or take twice the noise of one reading.</summary>
    /// <param name="run">With a rotor that turned.</param>
    /// <param name="part">The part of it that counts. Null for all.</param>
    public static (Estimate Lowest, Estimate Highest)? Currents(Run run, Window? part)
    {
        Series? current = part is { } window ? run.Recording[Signal.Current]?.Slice(window) : run.Recording[Signal.Current];
        if (current is not { Count: > 4, Values: var amps } || run.TopSpeed == 0)
        {
            return null;
        }

        double noise = run.Kind == RunKind.Table ? RowNoise(run) : Sample.RobustDeviation(Sample.Spread(amps.Length - 2, 1000)
            .Select(i => amps[i] - (2 * amps[i + 1]) + amps[i + 2])) / Math.Sqrt(6);
        (double lowest, double highest) = run.Kind == RunKind.Table ? (amps.Min(), amps.Max()) : Extremes(amps);
        return run.CurrentSign > 0
            ? (Estimate.Around(lowest, 2 * noise), Estimate.Around(highest, 2 * noise))
            : (Estimate.Around(-highest, 2 * noise), Estimate.Around(-lowest, 2 * noise));
    }

    /// <summary>A table's neighbours are other settings, so only its repeats of the top one show any scatter.</summary>
    private static double RowNoise(Run run)
    {
        const double TopShare = 0.985, LeastShare = 0.005;
        double[] amps = [.. run.Points.Where(point => point.Speed >= TopShare * run.TopSpeed).Select(point => point.Current)
            .Where(double.IsFinite).DefaultIfEmpty()];
        return Math.Max((amps.Max() - amps.Min()) / 2, LeastShare * amps.Max(Math.Abs));
    }

    /// <summary>The charge drawn by the middle of each point.</summary>
    private static IEnumerable<double> Charges(Recording recording, SteadyPoint[] points)
    {
        double charge = 0;
        for (int i = 0; i < points.Length; i++)
        {
            var since = new Window(points[Math.Max(i - 1, 0)].TimeS, points[i].TimeS);
            charge += recording[Signal.Current]!.In(since) is [_, ..] amps ? Moments.Of(amps).Mean * since.Length : 0;
            yield return charge;
        }
    }
}
