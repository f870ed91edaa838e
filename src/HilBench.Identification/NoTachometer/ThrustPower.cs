namespace HilBench.Identification;

/// <summary>Supply power against thrust: VI = P₁ (T / 1 N)ⁿ. Momentum theory gives n = 1.5; fixed losses lower it, and heat raises it.</summary>
/// <param name="PowerAtOneNewtonW">P₁.</param>
/// <param name="Exponent">n.</param>
/// <param name="RelativeRms">Its error on the points; 0.03 is 3 %.</param>
internal sealed record ThrustPower(double PowerAtOneNewtonW, double Exponent, double RelativeRms)
{
    public const string Key = "thrust_power";

    // Below this share of the top thrust, the ESC's idle draw and the sensors' zeros rule.
    private const double LoadedShare = 0.1;

    /// <summary>Null with too few points that draw power, or where power does not grow with thrust.</summary>
    public static ThrustPower? Fit(IReadOnlyList<LoadPoint> points)
    {
        double top = points.Max(each => each.Load);
        LoadPoint[] loaded = [.. points.Where(each => each.Load > LoadedShare * top && each.Point.PowerW > 0)];
        double[] thrusts = [.. loaded.Select(each => Math.Log(each.Load))], powers = [.. loaded.Select(each => Math.Log(each.Point.PowerW))];
        if (Slope.Fit(Slope.Centred(thrusts), Slope.Centred(powers), 1) is not { Low: > 0, Value: < 4 and var exponent })
        {
            return null;
        }

        var law = new ThrustPower(Math.Exp(powers.Average() - (exponent * thrusts.Average())), exponent, 0);
        return law with { RelativeRms = Sample.Rms(loaded.Select(each => (law.PowerW(each.Load) / each.Point.PowerW) - 1)) };
    }

    public double PowerW(double thrustN) => PowerAtOneNewtonW * Math.Pow(thrustN, Exponent);
}
