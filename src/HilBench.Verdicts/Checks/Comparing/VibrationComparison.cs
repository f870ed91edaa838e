using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// Today's shake once a turn, over the baseline's at the same speeds. Unbalance multiplies it alike at every speed. A resonance that one run
/// met and the other missed changes it at a few, so the median over the speeds is judged.
/// </summary>
internal static class VibrationComparison
{
    private const int FewestSpeeds = 3;

    // The baseline's ends hold this far beyond its speeds.
    private const double Reach = 0.05;

    // A tone counts as clear from this many times the noise.
    private const double Clear = 1.5;

    // The median of normal values scatters by this many standard errors of their mean.
    private const double MedianScatter = 1.25;

    private const double GrossRatio = 2;

    // With less than this share of the baseline's whole shake, the sensor has probably come off its mount.
    private const double LeastShake = 0.25;

    /// <summary>Why the two runs have no vibration to compare, through no fault of today's. Null where they should have.</summary>
    public static string? Unlike(Vibration? today, Vibration? baseline) =>
        today is null ? "The rig has no accelerometer."
        : baseline is null ? "The baseline was taken without an accelerometer. Take a new one to have it checked."
        : Usable(baseline).Length < FewestSpeeds ? "The baseline shows once a turn at too few speeds. Its report says why."
        : null;

    public static Paired Of(Vibration? today, Vibration? baseline)
    {
        if (Unlike(today, baseline) is { } unlike)
        {
            return new Paired(null, null, Vibration.Key) { Unlike = unlike };
        }

        VibrationPoint[] then = Usable(baseline!);
        VibrationPoint[] now = [.. today!.Points.Where(point => point.OnceATurnMS2 is not null && IsWithin(then, point.SpeedRadS))];
        double typical = Sample.Median(then.Select(Level));
        if (now.Length < FewestSpeeds || Sample.Median(now.Select(point => Ratio(point, then, each => each.RmsMS2))) < LeastShake)
        {
            return new Paired(null, Estimate.Around(typical, 0), Vibration.Key);
        }

        // Where both runs show only noise, their ratio is 1 whatever the propeller does.
        VibrationPoint[] clear = [.. now.Where(point => Level(point) * Math.Max(1, 1 / Ratio(point, then, Level)) > Clear * point.NoiseMS2)];
        double[] logs = [.. (clear.Length >= FewestSpeeds ? clear : now).Select(point => Math.Log(Ratio(point, then, Level)))];
        double middle = Sample.Median(logs);
        return new MeasuredRatio(Math.Exp(middle), Doubt(logs, middle), 0).About(typical * Math.Exp(middle), Vibration.Key);
    }

    /// <summary>
    /// As a share of the ratio. A gross rise scatters widely where the sensor clips, and all that matters then is how small it may be:
    /// no smaller than at the quietest speed.
    /// </summary>
    private static double Doubt(double[] logs, double middle)
    {
        double scatter = MedianScatter * Sample.RobustDeviation(logs.Select(log => log - middle));
        double halfWidth = Sample.Student(logs.Length - 1) * scatter / Math.Sqrt(logs.Length);
        return Math.Exp(middle) > GrossRatio ? 1 - Math.Exp(-Math.Min(halfWidth, middle - logs.Min())) : halfWidth;
    }

    // A clipped baseline would hide any rise. A clipped figure of today's only understates one.
    private static VibrationPoint[] Usable(Vibration baseline) =>
        [.. baseline.Points.Where(point => point is { OnceATurnMS2: not null, Clipped: false })];

    private static bool IsWithin(VibrationPoint[] points, double speed) =>
        speed >= (1 - Reach) * points[0].SpeedRadS && speed <= (1 + Reach) * points[^1].SpeedRadS;

    private static double Level(VibrationPoint point) => Math.Max(point.OnceATurnMS2 ?? 0, point.NoiseMS2);

    // The force grows with the speed squared. What is left is the stand's response, which is interpolated.
    private static double Ratio(VibrationPoint today, VibrationPoint[] baseline, Func<VibrationPoint, double> figure)
    {
        double Response(VibrationPoint point) => Math.Log(figure(point) / Math.Pow(point.SpeedRadS, 2));
        double expected = Sample.Interpolate([.. baseline.Select(point => point.SpeedRadS)], [.. baseline.Select(Response)], today.SpeedRadS);
        return Math.Exp(Response(today) - expected);
    }
}
