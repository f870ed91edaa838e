using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>A load or a power at one steady speed.</summary>
internal sealed record Reading(double SpeedRadS, double Value, double Seconds, bool Rising)
{
    // A sensor's own noise and zero matter as much as vibration does at this share of the largest reading.
    private const double FloorShare = 0.25;
    private const double ShortestS = 0.2, LongestS = 1;

    /// <summary>A usual relative error. Fits scale it to the scatter that they find.</summary>
    private const double UsualError = 0.003;

    /// <summary>From slow to fast.</summary>
    public static Reading[] Of(CalibrationRecord record, Func<SteadyLevel, double?> read) =>
    [
        .. (record.Profile?.Levels ?? []).Where(level => read(level) is not null).OrderBy(level => level.SpeedRadS)
            .Select(level => new Reading(level.SpeedRadS, read(level) ?? 0, level.Seconds, level.Rising)),
    ];

    public double RelativeError(double largest) =>
        UsualError * double.Hypot(1, FloorShare * largest / Value) / Math.Sqrt(Math.Clamp(Seconds, ShortestS, LongestS));
}

/// <summary>The change of the power at hover, and the part of it that has the shape of friction, as a share of that power.</summary>
internal sealed record PowerChange(MeasuredRatio AtHover, Estimate Friction);

/// <summary>
/// Compares two runs at equal speeds. Both are fitted with one curve, which has a corner at each speed that the baseline held and so
/// follows any propeller, and today's readings with that curve times a ratio. What the runs share is in the curve, and is no noise.
/// </summary>
internal static class SteadyComparison
{
    // Speeds within this ratio are one level of the staircase, on its way up and down.
    private const double SameLevel = 1.06;
    private const int FewestReadings = 3;

    // Friction's power goes with the speed if it is dry, and with its square if it is viscous. The propeller's goes with the cube.
    private const double FrictionExponent = 1.5 - 3;

    // The usual sizes of what is fitted, as shares.
    private const double AnySize = 10, UsualHysteresis = 0.02;

    // Neither run is taken to be this many times steadier than the other: a few readings may agree by chance.
    private const double MostSteadier = 4;

    /// <summary>Null where the runs have too few speeds in common.</summary>
    public static MeasuredRatio? Load(Reading[] today, Reading[] baseline) =>
        Fit(today, baseline, exponent: 2, [new(_ => 1, AnySize, AtHover: 1)])?.Ratio;

    /// <summary>The ratio is that at hover. It differs at other speeds where friction has changed, or a current sensor's zero is off.</summary>
    /// <param name="today">From slow to fast.</param>
    /// <param name="baseline">Likewise, in today's air.</param>
    /// <param name="hoverRadPerS">Where the ratio is taken.</param>
    /// <param name="zeroErrorW">The standard error that the two runs' zeros add to every difference alike.</param>
    /// <param name="usualPropellerChange">How far the propeller's own power is likely to have moved. Good data overrule it.</param>
    public static PowerChange? Power(Reading[] today, Reading[] baseline, double hoverRadPerS, double zeroErrorW, double usualPropellerChange)
    {
        ChangeTerm[] terms =
        [
            new(_ => 1, usualPropellerChange, AtHover: 1),
            new(reading => 1 + FrictionShape(reading.SpeedRadS, hoverRadPerS), AnySize, AtHover: 1),
            new(reading => zeroErrorW / reading.Value, UsualSize: 1, AtHover: 0),
        ];
        return Fit(today, baseline, exponent: 3, terms) is var (ratio, fit) ? new PowerChange(ratio, fit[1]) : null;
    }

    /// <summary>How friction's share of the power differs from its share at hover.</summary>
    public static double FrictionShape(double speedRadPerS, double hoverRadPerS) => Math.Pow(speedRadPerS / hoverRadPerS, FrictionExponent) - 1;

    private static (MeasuredRatio Ratio, Regression Fit)? Fit(Reading[] today, Reading[] baseline, int exponent, ChangeTerm[] terms)
    {
        double[] corners = Corners(baseline);
        today = [.. today.Where(each => corners.Length > 1 && each.SpeedRadS > corners[0] / SameLevel && each.SpeedRadS < corners[^1] * SameLevel)];
        if (today.Length < FewestReadings)
        {
            return null;
        }

        Reading top = baseline[^1];
        Observation Observe(Reading reading, bool isToday)
        {
            double[] change = [.. terms.Select(term => isToday ? term.Shape(reading) : 0)];
            double hysteresis = (reading.Rising ? -1 : 1) * top.Value / reading.Value;
            double coefficient = reading.Value / top.Value / Math.Pow(reading.SpeedRadS / top.SpeedRadS, exponent);
            return new([.. change, .. Weights(corners, reading.SpeedRadS), hysteresis], Math.Log(coefficient), reading.RelativeError(top.Value));
        }

        Observation[] now = [.. today.Select(each => Observe(each, isToday: true))], then = [.. baseline.Select(each => Observe(each, false))];
        double[] sizes = [.. terms.Select(term => term.UsualSize), .. corners.Select(_ => AnySize), UsualHysteresis];
        if (Regression.Fit([.. now, .. then], sizes) is not { } first)
        {
            return null;
        }

        // One run may be noisier than the other, as on a bench that shakes today.
        double noisier = Math.Clamp(Scatter(first, now) / Scatter(first, then), 1 / MostSteadier, MostSteadier);
        now = [.. now.Select(each => each with { Error = each.Error * noisier })];
        if (Regression.Fit([.. now, .. then], sizes) is not { } fit)
        {
            return null;
        }

        double todaysShare = Weight(then) / (Weight(now) + Weight(then));
        Estimate change = fit.Of([.. terms.Select(term => term.AtHover)]);
        double doubt = change.HalfWidth;
        return (new MeasuredRatio(Math.Exp(change.Value), doubt * Math.Sqrt(todaysShare), doubt * Math.Sqrt(1 - todaysShare)), fit);
    }

    private static double Weight(Observation[] run) => run.Sum(each => 1 / (each.Error * each.Error));

    private static double Scatter(Regression fit, Observation[] run) =>
        Math.Max(Sample.Rms(run.Select(each => (each.Value - fit.ValueOf(each.Terms)) / each.Error)), 1e-9);

    private static double[] Corners(Reading[] baseline)
    {
        var levels = new List<List<double>>();
        foreach (double speed in baseline.Select(each => each.SpeedRadS))
        {
            if (levels.Count == 0 || speed > SameLevel * levels[^1][0])
            {
                levels.Add([]);
            }

            levels[^1].Add(speed);
        }

        return [.. levels.Select(level => level.Average())];
    }

    /// <summary>How much each corner counts at a speed, on straight lines between them and beyond the ends.</summary>
    private static double[] Weights(double[] corners, double speed)
    {
        int next = Math.Clamp(Sample.FirstAtOrAfter(corners, speed), 1, corners.Length - 1);
        double[] weights = new double[corners.Length];
        weights[next] = (speed - corners[next - 1]) / (corners[next] - corners[next - 1]);
        weights[next - 1] = 1 - weights[next];
        return weights;
    }

    /// <summary>One way in which today may differ: its shape over the readings, its usual size, and how much of it counts as a change.</summary>
    private sealed record ChangeTerm(Func<Reading, double> Shape, double UsualSize, double AtHover);
}
