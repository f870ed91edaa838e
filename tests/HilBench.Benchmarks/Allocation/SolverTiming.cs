using System.Diagnostics;
using System.Globalization;
using HilBench.Allocation;
using HilBench.Allocation.Solver;

namespace HilBench.Benchmarks.Allocation;

/// <summary>
/// Times the solver on a file of problems, so that another solver can be timed on the same file. A line holds B (6 × 12, by rows)
/// and v, of min ‖Bu − v‖² + 1e-4 ‖u‖² within ±1. Each 200 lines are consecutive ticks, and are timed as one group.
/// </summary>
internal sealed class SolverTiming() : Measurement("solver", "FILE: the bounded least-squares solver on a file of problems")
{
    private const int Group = 200, Variables = 12, Passes = 2001;

    public override void Run(string[] args)
    {
        (Wrench[] Columns, Wrench Target)[] problems = [.. File.ReadLines(args.Single()).Where(line => !line.StartsWith('#')).Select(Parse)];
        foreach ((int index, (Wrench[] Columns, Wrench Target)[] group) in problems.Chunk(Group).Index())
        {
            Console.WriteLine($"group {index + 1}: warm {Time(group, warm: true)}; cold {Time(group, warm: false)}");
        }
    }

    private static (Wrench[] Columns, Wrench Target) Parse(string line)
    {
        double[] numbers = [.. line.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        Wrench Every(int step, int first) => new(
            numbers[first], numbers[first + step], numbers[first + (2 * step)],
            numbers[first + (3 * step)], numbers[first + (4 * step)], numbers[first + (5 * step)]);
        return ([.. Enumerable.Range(0, Variables).Select(column => Every(Variables, column))], Every(1, 6 * Variables));
    }

    private static string Time((Wrench[] Columns, Wrench Target)[] group, bool warm)
    {
        var solver = new BoundedLeastSquares(Variables);
        double[] goal = new double[Variables], u = new double[Variables], microseconds = new double[Passes];
        int most = 0;
        for (int pass = 0; pass < Passes; pass++)
        {
            long start = Stopwatch.GetTimestamp();
            foreach ((Wrench[] columns, Wrench target) in group)
            {
                if (!warm)
                {
                    solver.Forget();
                }

                solver.Solve(columns, target, goal, 1e-4, u);
                most = Math.Max(most, solver.Iterations);
            }

            microseconds[pass] = Stopwatch.GetElapsedTime(start).TotalMicroseconds / group.Length;
        }

        return $"{microseconds.Order().ElementAt(Passes / 2):F3} µs, at most {most} iterations";
    }
}
