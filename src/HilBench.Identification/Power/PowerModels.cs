using HilBench.Logs;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Identification;

/// <summary>Steady supply power against speed: at one constant efficiency, and by the loss model.</summary>
/// <param name="DragOverEfficiency">d/η in VI = (d/η)ω³.</param>
/// <param name="Fit">For the record.</param>
/// <param name="Points">Those that were fitted.</param>
/// <param name="Efficiencies">Shaft power over supply power, at each point that has both.</param>
internal sealed record PowerModels(
    Estimate DragOverEfficiency, PowerFit Fit, IReadOnlyList<SteadyPoint> Points, IReadOnlyList<EfficiencyBand> Efficiencies)
{
    private const int Bands = 4, FewestClear = 6;
    private const double ClearErrors = 25;
    private static readonly int[] Exponents = [0, 1, 3, 4];

    /// <summary>What the current's noise alone would leave of any model.</summary>
    public double RelativeNoise => Sample.Rms(Points.Select(point => point.CurrentError / point.Current));

    /// <summary>Null with fewer than three steady points that draw power.</summary>
    public static PowerModels? Of(IReadOnlyList<Run> runs, SquareLaw? torque)
    {
        SteadyPoint[] points = [.. runs.SelectMany(run => run.Loaded).Where(point => point.Voltage > 0 && point.Current > 0)];
        if (points.Length < 3)
        {
            return null;
        }

        // A trickle that is lost in the ripple, or in the doubt of the zero, would rule a fit of relative errors.
        SteadyPoint[] clear = [.. runs.SelectMany(run => run.Loaded.Where(point => IsClear(point, run.CurrentZero)))];
        points = WithoutOutliers(clear.Length >= FewestClear ? clear : points);
        LossModel loss = FitLoss(points);
        if (Slope.Fit([.. points.Select(point => Math.Pow(point.Speed, 3))], [.. points.Select(point => point.PowerW)]) is not { } cubic)
        {
            return null;
        }

        // An error in the current's zero moves every point alike, so their scatter does not show it.
        double zeroDoubtA = double.Hypot(runs.Max(run => run.CurrentZero.Amps.HalfWidth), CoarseReadings.StepOf(runs, Signal.Current));
        double zeroDoubtW = zeroDoubtA * points.Average(point => point.Voltage);
        cubic = cubic.Widened(Slope.Of([.. points.Select(point => Math.Pow(point.Speed, 3))], [.. points.Select(_ => zeroDoubtW)]));

        HashSet<SteadyPoint> fitted = new(points, ReferenceEqualityComparer.Instance);
        EfficiencyBand[] efficiencies = [.. (torque?.Points ?? []).Where(each => fitted.Contains(each.Point))
            .Select(each => new EfficiencyBand(each.Point.Speed, each.Load * each.Point.Speed / each.Point.PowerW))];
        double slowest = points.Min(point => point.Speed), span = Math.Max(points.Max(point => point.Speed) - slowest, 1e-9);
        EfficiencyBand[] bands = [.. efficiencies.GroupBy(each => (int)Math.Clamp(Bands * (each.SpeedRadS - slowest) / span, 0, Bands - 1))
            .OrderBy(band => band.Key)
            .Select(band => new EfficiencyBand(band.Average(each => each.SpeedRadS), Sample.Median(band.Select(each => each.Efficiency))))];
        var fit = new PowerFit(Error(points, loss), Error(points, new LossModel(0, 0, cubic.Value, 0)), points.Length, loss, bands);
        return new PowerModels(cubic, fit, points, efficiencies);
    }

    private static bool IsClear(SteadyPoint point, CurrentZero zero) =>
        point.Voltage > 0 && point.Current > ClearErrors * double.Hypot(point.CurrentError, zero.Amps.StandardError);

    private static double Error(SteadyPoint[] points, LossModel model) => Sample.Rms(points.Select(point => Miss(point, model)));

    private static double Miss(SteadyPoint point, LossModel model) => (model.PowerW(point.Speed) / point.PowerW) - 1;

    /// <summary>Leaves out points whose power per ω³ is not within a factor of three of their neighbours' in speed.</summary>
    private static SteadyPoint[] WithoutOutliers(SteadyPoint[] points)
    {
        SteadyPoint[] bySpeed = [.. points.OrderBy(point => point.Speed)];
        double[] ratios = [.. bySpeed.Select(point => Math.Log(point.PowerW / Math.Pow(point.Speed, 3)))];
        HashSet<SteadyPoint> wild = [.. bySpeed.Where((_, i) => points.Length >= 8
            && Math.Abs(ratios[i] - Sample.Median(ratios[Math.Max(i - 2, 0)..Math.Min(i + 3, ratios.Length)])) > Math.Log(3))];
        return wild.Count > 0 && 4 * wild.Count <= points.Length ? [.. points.Where(point => !wild.Contains(point))] : points;
    }

    /// <summary>Least squares of the relative error with no term negative. With four terms, trying every subset is exact.</summary>
    private static LossModel FitLoss(SteadyPoint[] points)
    {
        double top = points.Max(point => point.Speed), watts = points.Max(point => point.PowerW);
        Matrix<double> design = CreateMatrix.Dense(points.Length, 4,
            (row, term) => Math.Pow(points[row].Speed / top, Exponents[term]) * watts / points[row].PowerW);
        Matrix<double> normal = design.TransposeThisAndMultiply(design);
        Vector<double> sums = design.ColumnSums();

        // No more terms than there are distinct speeds, and a point to spare to show the error.
        int mostTerms = Math.Min(points.Select(point => Math.Round(25 * point.Speed / top)).Distinct().Count(), points.Length - 1);
        double[] best = new double[4];
        double bestGain = 0;
        for (int subset = 1; subset < 16; subset++)
        {
            int[] terms = [.. Enumerable.Range(0, 4).Where(term => ((subset >> term) & 1) == 1)];
            if (terms.Length > mostTerms || (mostTerms == 1 && terms is not [2]))
            {
                continue;
            }

            Vector<double> right = CreateVector.Dense(terms.Length, i => sums[terms[i]]);
            Vector<double> solved = CreateMatrix.Dense(terms.Length, terms.Length, (i, j) => normal[terms[i], terms[j]]).Solve(right);
            if (solved.ForAll(value => value >= 0 && double.IsFinite(value)) && solved * right > bestGain)
            {
                bestGain = solved * right;
                best = [.. Exponents.Select(
                    (exponent, term) => Array.IndexOf(terms, term) is >= 0 and int i ? solved[i] * watts / Math.Pow(top, exponent) : 0)];
            }
        }

        return new LossModel(best[0], best[1], best[2], best[3]);
    }
}
