using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// One run's readings of one load cell, reduced to y = kx. The zero comes from the rests, straight between them, or else is
/// taken as given unless the points show an offset.
/// Terms that are fitted are taken out of both x and y, which gives the same k as fitting them together.
/// </summary>
internal sealed class TaredCell
{
    private readonly double[] restTimes, restLevels;

    /// <param name="loaded">The points and their readings.</param>
    /// <param name="rests">In time order.</param>
    /// <param name="zero">What to do without any.</param>
    public TaredCell(IReadOnlyList<(SteadyPoint Point, double Reading)> loaded, IReadOnlyList<(double TimeS, Level Level)> rests, CellZero zero)
    {
        (Points, Rests) = ([.. loaded.Select(each => each.Point)], rests);
        (restTimes, restLevels) = ([.. rests.Select(rest => rest.TimeS)], [.. rests.Select(rest => rest.Level.Mean)]);
        double[] squares = [.. Points.Select(point => point.Speed * point.Speed)];
        double[] x = squares, y = [.. loaded.Select(each => each.Reading - ZeroAt(each.Point.TimeS))];

        TaredAtRest = rests.Count > 0;
        ShowsZero = TaredAtRest || zero == CellZero.Tared || (loaded.Count >= 3 && squares.Max() > 1.3 * squares.Min());
        OffsetEvidence evidence = TaredAtRest || !ShowsZero || zero == CellZero.Tared ? default
            : zero == CellZero.Fitted ? new OffsetEvidence(IsClear: true, 0)
            : OffsetEvidence.Of(loaded);
        FitsOffset = evidence.IsClear;
        if (FitsOffset)
        {
            (x, y) = (Slope.Centred(x), Slope.Centred(y));
            TermsFitted++;
        }

        // With no rest after the run, drift shows only where the same speeds come round again.
        double[] times = TaredAtRest
            ? [.. Points.Select(point => point.TimeS - restTimes[^1])]
            : Slope.Centred(Points.Select(point => point.TimeS));
        double[] unit = [.. x.Select(_ => 1.0)];
        if (loaded.Count >= 8 && Points[0].Window.Length > 0 && (FitsOffset || (TaredAtRest && times[0] > 0)) && ComesRound(squares, times))
        {
            double drift = Slope.Of(OffCurve(times, x), OffCurve(y, x));
            (y, unit) = ([.. y.Select((value, i) => value - (drift * times[i]))], Slope.Residuals(times, unit));
            TermsFitted++;
        }

        double slope = Slope.Of(x, y);
        Sign = slope < 0 ? -1 : 1;
        (X, Y, Coefficient) = (x, [.. y.Select(value => Sign * value)], Math.Abs(slope));
        Loads = [.. squares.Select((square, i) => (Coefficient * square) + Y[i] - (Coefficient * x[i]))];
        Offset = TaredAtRest ? restLevels[0] : !FitsOffset ? 0 : loaded.Select((each, i) => each.Reading - (Sign * Loads[i])).Average();
        if (rests is [var first, .., var last] && first.TimeS < Points[0].TimeS && last.TimeS > Points[0].TimeS)
        {
            Drift = Estimate.Around(last.Level.Mean - first.Level.Mean, 2 * double.Hypot(first.Level.Error, last.Level.Error));
        }

        if (TaredAtRest)
        {
            // An error in the zero moves every point alike, so their scatter does not show it. It is at least the rests' own noise.
            // A zero that wandered between the rests shows as an offset, or a trend in time, that the loaded points agree on.
            double noise = rests.Average(rest => rest.Level.Error * rest.Level.Error) / (Drift is null ? 1 : 2);
            double wander = Unexplained(unit) + (loaded.Count >= 8 && ComesRound(squares, times) ? Unexplained(Progress(times)) : 0);
            ZeroPull = Math.Sqrt(noise + wander) * x.Sum();
        }
        else if (!FitsOffset)
        {
            ZeroPull = evidence.Doubt / 1.96 * x.Sum();
        }
    }

    public IReadOnlyList<SteadyPoint> Points { get; }

    public IReadOnlyList<(double TimeS, Level Level)> Rests { get; }

    public double[] X { get; }

    public double[] Y { get; }

    /// <summary>The tared, positive load at each point.</summary>
    public double[] Loads { get; }

    /// <summary>From this run alone.</summary>
    public double Coefficient { get; }

    public int TermsFitted { get; }

    public int Sign { get; }

    public bool TaredAtRest { get; }

    public bool FitsOffset { get; }

    /// <summary>False where it was neither read at rest, nor given, nor judged from enough speeds.</summary>
    public bool ShowsZero { get; }

    public double Offset { get; }

    public Estimate? Drift { get; }

    /// <summary>The standard error that the zero adds to Σxy.</summary>
    public double ZeroPull { get; }

    /// <summary>The reading at no load, as the rests give it. Zero without one.</summary>
    public double ZeroAt(double timeS) => Rests.Count > 0 ? Sample.Interpolate(restTimes, restLevels, timeS) : 0;

    private static bool ComesRound(double[] squares, double[] times) =>
        Math.Abs(MathNet.Numerics.Statistics.Correlation.Pearson(squares, times)) < 0.7;

    /// <summary>Time as a share of the run, about its middle.</summary>
    private static double[] Progress(double[] times) => Slope.Centred(times.Select(time => time / (times[^1] - times[0])));

    /// <summary>What is left once the square law is taken out, and a coefficient that changes with speed too: that is no fault of the zero.</summary>
    private double[] OffCurve(double[] values, double[] squares)
    {
        double[] cubes = [.. Points.Select(point => Math.Pow(point.Speed, 3))];
        return Slope.Residuals(Slope.Residuals(squares, FitsOffset ? Slope.Centred(cubes) : cubes), Slope.Residuals(squares, values));
    }

    /// <summary>Half the square of the residuals' part along a pattern, beyond what chance would give.</summary>
    private double Unexplained(double[] pattern) =>
        Slope.Fit(OffCurve(pattern, X), OffCurve(Y, X), TermsFitted + 2) is { IsFinite: true } part
        ? Math.Max((part.Value * part.Value) - (2 * part.StandardError * part.StandardError), 0) / 2
        : 0;
}
