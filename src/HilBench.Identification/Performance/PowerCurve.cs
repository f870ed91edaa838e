namespace HilBench.Identification;

/// <summary>
/// Power against thrust, through a record's steady points. It needs no speed. With s = √(T/T_top), which goes about as the speed,
/// P is a quartic in s: electronics, friction, the propeller (s³), and heat in the windings (s⁴).
/// </summary>
internal sealed class PowerCurve
{
    /// <summary>The curve counts as measured up to this share of a thrust beyond its ends.</summary>
    public const double Reach = 0.05;

    /// <summary>The half-width that is assumed where the points are too few to show their own scatter.</summary>
    public const double AssumedScatter = 0.03;

    // Momentum theory: P goes as T^1.5.
    public const double ThrustExponent = 1.5;

    private const int FewestLevels = 5, LevelsInRange = 25;

    // A point's usual error, as shares of its own power and of the top power. The fit scales both by what it finds.
    private const double OwnError = 0.01, TopError = 0.001;

    private static readonly double[] UsualTerms = [0.1, 0.1, 0.3, double.PositiveInfinity, 0.5];

    private readonly double[] levels, ratios;
    private readonly double topW;
    private readonly Regression? fit;

    private PowerCurve((double ThrustN, double PowerW)[] points)
    {
        (MinThrustN, MaxThrustN, topW) = (points[0].ThrustN, points[^1].ThrustN, points.Max(point => point.PowerW));
        IGrouping<double, (double ThrustN, double PowerW)>[] groups =
            [.. points.GroupBy(point => Math.Round(LevelsInRange * Math.Sqrt(point.ThrustN / MaxThrustN)))];
        levels = [.. groups.Select(group => group.Average(point => point.ThrustN))];
        ratios = [.. groups.Select(group => group.Average(point => point.PowerW / Math.Pow(point.ThrustN, ThrustExponent)))];

        Observation Observe((double ThrustN, double PowerW) point) =>
            new(Terms(point.ThrustN), point.PowerW / topW, double.Hypot(OwnError * point.PowerW / topW, TopError));
        Regression? found = levels.Length >= FewestLevels ? Regression.Fit([.. points.Select(Observe)], UsualTerms) : null;
        bool IsPositive(int step) =>
            found?.Of(Terms(double.Lerp(MinThrustN, MaxThrustN, (double)step / LevelsInRange))) is { Value: > 0, IsFinite: true };
        fit = Enumerable.Range(0, LevelsInRange + 1).All(IsPositive) ? found : null;
    }

    public double MinThrustN { get; }

    public double MaxThrustN { get; }

    /// <summary>Otherwise the curve runs from point to point, with <see cref="AssumedScatter"/>.</summary>
    public bool ShowsScatter => fit is not null;

    /// <summary>Null where no point has both a thrust and that power.</summary>
    public static PowerCurve? Of(CalibrationRecord record, Func<PerformancePoint, double?> power)
    {
        (double, double)[] points =
            [.. record.Lifting().Where(point => Profile.IsSize(power(point))).Select(point => (point.ThrustN!.Value, power(point)!.Value))];
        return points.Length > 0 ? new PowerCurve(points) : null;
    }

    public bool Covers(double thrustN) => thrustN >= (1 - Reach) * MinThrustN && thrustN <= (1 + Reach) * MaxThrustN;

    /// <summary>In watts, with the interval that the points' scatter gives. Beyond the ends it goes on by momentum theory.</summary>
    public Estimate At(double thrustN)
    {
        double inside = Math.Clamp(thrustN, MinThrustN, MaxThrustN);
        double between = Sample.Interpolate(levels, ratios, inside) * Math.Pow(inside, ThrustExponent);
        Estimate watts = fit?.Of(Terms(inside)).Times(topW) ?? Estimate.Around(between, AssumedScatter * between);
        return watts.Times(Math.Pow(thrustN / inside, ThrustExponent));
    }

    private double[] Terms(double thrustN) => [.. UsualTerms.Select((_, power) => Math.Pow(thrustN / MaxThrustN, power / 2.0))];
}
