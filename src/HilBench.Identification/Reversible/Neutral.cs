using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Finds the throttle at which a reversible ESC stands still: the rotor does more, the further the throttle is from it either way.</summary>
internal static class Neutral
{
    private const int Bins = 100, MostRows = 4000, FewestEachWay = 2;
    private const double Usual = 0.5, Lowest = 0.3, Highest = 0.7, LeastSigned = 0.05;

    // As shares of the weaker direction's most: what counts as the bottom of the valley, and as standing still in it.
    private const double ValleyShare = 0.35, StillShare = 0.02;

    // The weaker direction does at least this share of what the stronger does.
    private const double WeakerShare = 0.1;

    // Halfway to full reverse, a square law gives a quarter of the thrust. A one-way rotor on an untared cell gives a half or more.
    private const double HalfwayShare = 0.47;

    /// <summary>Null for a rotor that was driven one way. The interval is the stretch in which it stood still.</summary>
    public static Estimate? Of(Recording recording)
    {
        Series? speed = recording[Signal.Speed];
        if (recording[Signal.Throttle] is not { } throttle || (speed ?? recording[Signal.Thrust]) is not { } effect)
        {
            return null;
        }

        (double Throttle, double Effect)[] rows =
            [.. Sample.Spread(effect.Count, MostRows).Select(i => (throttle.At(effect.TimeS[i]), Math.Abs(effect.Values[i])))];
        if (rows.Any(row => row.Throttle < -LeastSigned))
        {
            return new Estimate(0, 0, 0);
        }

        // No pulse at all also reads as no throttle, so that setting says nothing.
        (double Throttle, double Effect)[] levels = [.. rows.Where(row => row.Throttle > 0).GroupBy(row => Math.Round(Bins * row.Throttle))
            .OrderBy(bin => bin.Key).Select(bin => (bin.Average(row => row.Throttle), Sample.Median(bin.Select(row => row.Effect))))];
        return levels.Length > 2 * FewestEachWay - 1 ? InValley(levels, isThrust: speed is null) : null;
    }

    private static Estimate? InValley((double Throttle, double Effect)[] levels, bool isThrust)
    {
        (double least, double weaker) = (levels.Min(level => level.Effect), Math.Min(levels[0].Effect, levels[^1].Effect));
        double[] still = [.. levels.Where(level => level.Effect <= least + (StillShare * weaker)).Select(level => level.Throttle)];
        double middle = (still[0] + still[^1]) / 2;
        (double Throttle, double Effect)[] below = [.. levels.Where(level => level.Throttle < still[0])];
        (double Throttle, double Effect)[] above = [.. levels.Where(level => level.Throttle > still[^1])];
        bool isValley = middle is > Lowest and < Highest && least < ValleyShare * weaker && weaker > WeakerShare * levels.Max(level => level.Effect);
        if (!isValley || below.Length < FewestEachWay || above.Length < 1 || Correlation(below) > -0.7)
        {
            return null;
        }

        double halfway = Sample.Interpolate(
            [.. levels.Select(level => level.Throttle)], [.. levels.Select(level => level.Effect)], (levels[0].Throttle + middle) / 2);
        if (isThrust && halfway > HalfwayShare * levels[0].Effect)
        {
            return null;
        }

        (double low, double high) = least > StillShare * weaker ? (below[^1].Throttle, above[0].Throttle) : (still[0], still[^1]);
        return new Estimate(low <= Usual && Usual <= high ? Usual : middle, low, high);
    }

    private static double Correlation((double Throttle, double Effect)[] levels) =>
        MathNet.Numerics.Statistics.Correlation.Pearson(levels.Select(level => level.Throttle), levels.Select(level => level.Effect))
            is var correlation && double.IsFinite(correlation) ? correlation : 0;
}
