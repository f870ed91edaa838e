using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Identification;

/// <summary>One measurement for a <see cref="Regression"/>.</summary>
/// <param name="Terms">What multiplies each unknown.</param>
/// <param name="Value">What was measured.</param>
/// <param name="Error">Its expected standard error, above zero. The fit scales all of these by one factor.</param>
internal sealed record Observation(double[] Terms, double Value, double Error);

/// <summary>
/// Weighted least squares in which each unknown may come with the size that it usually has. One that the data show is fitted.
/// One that they cannot show stays near zero, and its usual size goes into the intervals of the others.
/// </summary>
internal sealed class Regression
{
    private const int Rounds = 4;
    private const double LeastScale = 1e-6;

    // Beyond this many deviations, an observation pulls no harder (Huber's rule).
    private const double FarDeviations = 2.5;

    private readonly Vector<double> values;
    private readonly Matrix<double> covariance;

    private Regression(Vector<double> values, Matrix<double> covariance, double freedom) =>
        (this.values, this.covariance, Freedom) = (values, covariance, freedom);

    /// <summary>How many observations are left over to show the scatter.</summary>
    public double Freedom { get; }

    public Estimate this[int unknown] => Of([.. values.Select((_, i) => i == unknown ? 1.0 : 0)]);

    /// <param name="observations">With terms of about unit size.</param>
    /// <param name="usualSizes">Each unknown's standard deviation about zero, before the data. Infinity for any size.</param>
    /// <returns>Null where the data fix no answer, or leave nothing over to show their scatter.</returns>
    public static Regression? Fit(IReadOnlyList<Observation> observations, IReadOnlyList<double> usualSizes)
    {
        double[] errors = [.. observations.Select(each => each.Error)];
        double scale = 1;
        for (int round = 1; ; round++)
        {
            if (Solve(observations, errors, scale, usualSizes) is not { } fit)
            {
                return null;
            }

            if (round == Rounds)
            {
                return fit;
            }

            double[] misses = [.. observations.Select(each => Math.Abs(each.Value - fit.ValueOf(each.Terms)) / each.Error)];
            double usualMiss = Sample.RobustDeviation(misses) * Math.Sqrt(misses.Length / fit.Freedom);
            double far = FarDeviations * Math.Max(usualMiss, LeastScale), squares = 0;
            for (int i = 0; i < misses.Length; i++)
            {
                double widening = Math.Max(misses[i] / far, 1);
                errors[i] = observations[i].Error * Math.Sqrt(widening);
                squares += misses[i] * misses[i] / widening;
            }

            scale = Math.Max(Math.Sqrt(squares / fit.Freedom), LeastScale);
        }
    }

    /// <summary>A sum of the unknowns, each times its term. Terms that are left off the end are zero.</summary>
    public Estimate Of(double[] terms)
    {
        Vector<double> weights = CreateVector.Dense(values.Count, i => i < terms.Length ? terms[i] : 0);
        return Estimate.Around(ValueOf(terms), Sample.Student(Freedom) * Math.Sqrt(Math.Max(weights * covariance * weights, 0)));
    }

    public double ValueOf(double[] terms)
    {
        double sum = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            sum += terms[i] * values[i];
        }

        return sum;
    }

    private static Regression? Solve(IReadOnlyList<Observation> observations, double[] errors, double scale, IReadOnlyList<double> usualSizes)
    {
        int count = usualSizes.Count;
        double[] normal = new double[count * count], sums = new double[count];
        for (int row = 0; row < observations.Count; row++)
        {
            (double[] terms, double value, _) = observations[row];
            double weight = 1 / (scale * scale * errors[row] * errors[row]);
            for (int i = 0; i < count; i++)
            {
                double weighted = weight * terms[i];
                sums[i] += weighted * value;
                for (int j = 0; j < count && weighted != 0; j++)
                {
                    normal[(i * count) + j] += weighted * terms[j];
                }
            }
        }

        double[] priors = [.. usualSizes.Select(size => 1 / (size * size))];
        Matrix<double> covariance = (CreateMatrix.Dense(count, count, normal) + CreateMatrix.DenseOfDiagonalArray(priors)).Inverse();
        Vector<double> values = covariance * CreateVector.Dense(sums);

        // An unknown uses up an observation only as far as the data, and not its usual size, decide it.
        double freedom = observations.Count - priors.Select((prior, i) => 1 - (prior * covariance[i, i])).Sum();
        bool isSound = values.ForAll(double.IsFinite) && covariance.Diagonal().ForAll(variance => variance is > 0 and < double.MaxValue);
        return isSound && freedom > 0.99 ? new Regression(values, covariance, freedom) : null;
    }
}
