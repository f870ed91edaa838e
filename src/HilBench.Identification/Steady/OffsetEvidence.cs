namespace HilBench.Identification;

/// <summary>
/// Whether a cell that was never read at rest has an offset. Most such tables were tared, and an offset that is fitted to one
/// takes up the coefficient's own rise with speed. So an offset must explain the points clearly better than any such rise does.
/// </summary>
/// <param name="IsClear">An offset is to be fitted.</param>
/// <param name="Doubt">Otherwise, the size of the offset that the points lean toward, if they do.</param>
internal readonly record struct OffsetEvidence(bool IsClear, double Doubt)
{
    private const int FewestToCompare = 4;

    // From a fifth of its top speed up, no propeller's coefficient changes by more than this factor.
    private const double MostChange = 1.6;

    // Of the squares that the best curve leaves, an offset must leave under this share.
    private const double ClearShare = 0.25;

    // As shares of the top load: an offset that is the rounding of a table's last digit, and a misfit that is.
    private const double Negligible = 0.001, Rounding = 2e-4;

    // How a coefficient may change with the share of top speed: with the Reynolds number, in step, or with the tip's Mach number.
    private static readonly Func<double, double>[] Rises = [Math.Log, share => share, share => share * share];

    public static OffsetEvidence Of(IReadOnlyList<(SteadyPoint Point, double Reading)> loaded)
    {
        double top = loaded.Max(each => each.Point.Speed), most = loaded.Max(each => Math.Abs(each.Reading));
        double[] shares = [.. loaded.Select(each => each.Point.Speed / top)], squares = [.. shares.Select(share => share * share)];
        double[] readings = [.. loaded.Select(each => each.Reading)], offLaw = Slope.Residuals(squares, readings);
        double Left(double[] term) => Slope.Residuals(Slope.Residuals(squares, term), offLaw).Sum(miss => miss * miss);

        double[] ones = [.. shares.Select(_ => 1.0)];
        double offset = Slope.Of(Slope.Residuals(squares, ones), offLaw), withOffset = Left(ones) + (loaded.Count * Math.Pow(Rounding * most, 2));
        double withRise = Rises.Min(rise => Left([.. shares.Select(share => share * share * rise(share))]));

        // The line's own ratio of reading to ω² at the slowest point, over that at the fastest.
        double slope = Slope.Of(squares, [.. readings.Select(reading => reading - offset)]);
        double change = (slope + (offset / squares.Min())) / (slope + offset);
        bool isBeyondPropellers = change is not (> 1 / MostChange and < MostChange);
        bool explainsBetter = shares.Select(share => Math.Round(25 * share)).Distinct().Count() >= FewestToCompare
            && withOffset < ClearShare * withRise;
        return Math.Abs(offset) < Negligible * most ? default
            : new OffsetEvidence(isBeyondPropellers || explainsBetter, withOffset < withRise ? Math.Abs(offset) : 0);
    }
}
