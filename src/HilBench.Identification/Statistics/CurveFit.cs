using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Identification;

/// <summary>Writes a model's residuals for a set of parameters.</summary>
internal delegate void ResidualsOf(ReadOnlySpan<double> parameters, Span<double> residuals);

/// <summary>
/// Levenberg-Marquardt within bounds, for parameters of about unit size. MathNet's own maps bounds through a sine, on which
/// a parameter that touches its bound sticks; dead times and backlash often do.
/// </summary>
internal sealed class CurveFit
{
    private const double Nudge = 1e-3;
    private readonly ResidualsOf model;
    private readonly double[][] slopes;

    /// <param name="model">What to minimise the squares of.</param>
    /// <param name="count">Of residuals.</param>
    /// <param name="parameters">Where each starts, and its bounds. Equal bounds fix it.</param>
    public CurveFit(ResidualsOf model, int count, params (double Start, double Min, double Max)[] parameters)
    {
        this.model = model;
        Values = [.. parameters.Select(each => Math.Clamp(each.Start, each.Min, each.Max))];
        Residuals = new double[count];
        slopes = [.. parameters.Select(each => each.Min < each.Max ? new double[count] : [])];
        SumOfSquares = Evaluate(Values, Residuals);

        double[] trialResiduals = new double[count];
        double damping = 1e-3;
        for (int iteration = 0; iteration < 40; iteration++)
        {
            Differentiate();
            int[] free = [.. Enumerable.Range(0, Values.Length).Where(i => slopes[i].Length > 0 && Dot(slopes[i], Residuals) is var uphill
                && ((uphill > 0 && Values[i] > parameters[i].Min) || (uphill < 0 && Values[i] < parameters[i].Max)))];
            if (free.Length == 0)
            {
                return;
            }

            Matrix<double> normal = Normal(free, 0..count);
            Vector<double> gradient = Gradient(free, 0..count);
            double before = SumOfSquares;
            for (int attempt = 0; attempt < 8 && SumOfSquares == before; attempt++)
            {
                Vector<double> step = normal.MapIndexed((i, j, value) => i == j ? value * (1 + damping) : value).Solve(gradient);
                double[] trial = [.. Values];
                foreach ((int row, int i) in free.Index())
                {
                    trial[i] = Math.Clamp(trial[i] - (double.IsFinite(step[row]) ? Math.Clamp(step[row], -1, 1) : 0), parameters[i].Min,
                        parameters[i].Max);
                }

                double squares = Evaluate(trial, trialResiduals);
                damping *= squares < before ? 0.2 : 8;
                if (squares < before)
                {
                    (Values, SumOfSquares, Residuals, trialResiduals) = (trial, squares, trialResiduals, Residuals);
                }
            }

            // A gain of one residual's variance moves a parameter by one standard error, so a twentieth of that is nothing.
            if (!(before - SumOfSquares > 0.05 * before / count))
            {
                return;
            }
        }
    }

    public double[] Values { get; }

    public double[] Residuals { get; }

    public double SumOfSquares { get; }

    public double Rms => Math.Sqrt(SumOfSquares / Residuals.Length);

    /// <summary>
    /// Half the width of each parameter's 95 % interval, from how far the fit moves when each block of residuals is left out
    /// in turn. Residuals within a block may be as alike as they please. NaN for a parameter that has no effect.
    /// </summary>
    public double[] HalfWidths(int blocks)
    {
        int count = Residuals.Length;
        int[] free = [.. Enumerable.Range(0, Values.Length).Where(i => Dot(slopes[i], slopes[i]) > 0)];
        double[] widths = [.. Values.Select(_ => double.NaN)];
        if (free.Length == 0)
        {
            return widths;
        }

        Matrix<double> normal = Normal(free, 0..count);
        Vector<double>[] moves = [.. Enumerable.Range(0, blocks).Select(block => (block * count / blocks)..((block + 1) * count / blocks))
            .Select(block => (normal - (0.9 * Normal(free, block))).Solve(Gradient(free, block)))];
        foreach ((int row, int i) in free.Index())
        {
            double squares = moves.Sum(move => move[row] * move[row]), fourths = moves.Sum(move => Math.Pow(move[row], 4));
            widths[i] = Sample.Student(Math.Min(blocks - 1, 3 * squares * squares / fourths)) * Math.Sqrt(squares * (blocks - 1) / blocks);
        }

        return widths;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private Matrix<double> Normal(int[] free, Range rows) =>
        CreateMatrix.Dense(free.Length, free.Length, (i, j) => Dot(slopes[free[i]].AsSpan(rows), slopes[free[j]].AsSpan(rows)));

    private Vector<double> Gradient(int[] free, Range rows) =>
        CreateVector.Dense(free.Length, i => Dot(slopes[free[i]].AsSpan(rows), Residuals.AsSpan(rows)));

    private double Evaluate(double[] parameters, double[] residuals)
    {
        model(parameters, residuals);
        return Dot(residuals, residuals);
    }

    private void Differentiate()
    {
        foreach ((int i, double[] slope) in slopes.Index().Where(each => each.Item.Length > 0))
        {
            double[] nudged = [.. Values];
            nudged[i] += Nudge;
            model(nudged, slope);
            for (int row = 0; row < slope.Length; row++)
            {
                slope[row] = (slope[row] - Residuals[row]) / Nudge;
            }
        }
    }
}
