using System.Globalization;
using CsCheck;
using HilBench.Allocation.Solver;

namespace HilBench.Allocation.Tests;

internal sealed class BoundedLeastSquaresTests
{
    // Some columns are zero or repeated, so that the problem is often degenerate.
    private static readonly Gen<(Wrench[] Columns, Wrench Target, double[] Goal)> Problems =
        from count in Gen.Int[6, 24]
        from numbers in Gen.Double[-1, 1].Array[8].Array[count]
        from size in Gen.OneOf(0.1, 2, 5, 100)
        from target in Gen.Double[-1, 1].Array[6]
        select (
            numbers.Select(each => each[6] > 0.8 ? default : Cases.ToWrench(each[6] < -0.8 ? numbers[0] : each)).ToArray(),
            size * Cases.ToWrench(target),
            numbers.Select(each => 2 * each[7]).ToArray());

    [Test]
    public void It_reproduces_SciPys_answers([Values] bool warm)
    {
        var solver = new BoundedLeastSquares(12);
        double[][] lines = [.. File.ReadLines(Checkout.Shared("vectors/bounded-least-squares.txt")).Where(line => !line.StartsWith('#'))
            .Select(line => line.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray())];
        double worst = 0;
        foreach (double[] line in lines)
        {
            Wrench[] columns =
                [.. Enumerable.Range(0, 12).Select(k => Cases.ToWrench([.. Enumerable.Range(0, 6).Select(row => line[(12 * row) + k])]))];
            double[] u = new double[12];
            solver = warm ? solver : new BoundedLeastSquares(12);
            Assert.That(solver.Solve(columns, Cases.ToWrench(line[72..78]), new double[12], 1e-4, u));
            worst = Math.Max(worst, u.Zip(line[78..], (a, b) => Math.Abs(a - b)).Max());
        }

        TestContext.Out.WriteLine($"largest difference: {worst:E1}");
        Assert.That(lines, Has.Length.EqualTo(600));
        Assert.That(worst, Is.LessThan(1e-8));
    }

    [Test]
    public void Its_answer_meets_the_optimality_conditions_from_any_start() => Problems.Check(problem =>
    {
        (Wrench[] columns, Wrench target, double[] goal) = problem;
        var solver = new BoundedLeastSquares(columns.Length);
        double[] u = new double[columns.Length];
        foreach (Wrench v in new[] { target, -1 * target, 0.5 * target })
        {
            Assert.That(solver.Solve(columns, v, goal, 1e-4, u), "It ran out of iterations.");

            // At the optimum of a convex problem, a step down the gradient and back into the box goes nowhere.
            Wrench residual = Residual(columns, v, u);
            IEnumerable<double> stepped = u.Select((x, i) => Math.Clamp(x - columns[i].Dot(residual) - (1e-4 * (x - goal[i])), -1, 1));
            Assert.That(u, Is.EqualTo(stepped.ToArray()).Within(1e-7));
        }
    }, 1500);

    [Test]
    public void Cut_short_it_stays_within_the_bounds_and_never_gets_worse() => Problems.Check(problem =>
    {
        (Wrench[] columns, Wrench target, double[] goal) = problem;
        double last = double.PositiveInfinity;
        for (int limit = 1; limit <= 8; limit++)
        {
            double[] u = new double[columns.Length];
            var solver = new BoundedLeastSquares(columns.Length) { MaxIterations = limit };
            solver.Solve(columns, target, goal, 1e-4, u);
            Wrench residual = Residual(columns, target, u);
            double cost = residual.Dot(residual) + (1e-4 * u.Zip(goal, (a, b) => (a - b) * (a - b)).Sum());

            Assert.That(solver.Iterations, Is.LessThanOrEqualTo(limit));
            Assert.That(u, Has.All.InRange(-1.0, 1.0));
            Assert.That(cost, Is.LessThanOrEqualTo(last * (1 + 1e-9)));
            last = cost;
        }
    });

    private static Wrench Residual(Wrench[] columns, Wrench target, double[] u) =>
        columns.Zip(u, (column, x) => x * column).Aggregate(-1 * target, (a, b) => a + b);
}
