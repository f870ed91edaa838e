using System.Globalization;
using HilBench.Lab.Starter;

namespace HilBench.Benchmarks.Loop;

internal sealed class InitBuildsMeasurement()
    : Measurement("init-builds", "[BUILDS=96] [FIRST_SEED=0] Calibrates, checks and flies the rigs that init writes for ordinary parts.")
{
    public override void Run(string[] args)
    {
        int builds = args is [string count, ..] ? int.Parse(count, CultureInfo.InvariantCulture) : 96;
        int first = args is [_, string start] ? int.Parse(start, CultureInfo.InvariantCulture) : 0;
        var problems = new List<string>();
        foreach (int seed in Enumerable.Range(first, builds))
        {
            Build build = OrdinaryBuilds.Draw(seed);
            DirectoryInfo folder = Directory.CreateTempSubdirectory("hilbench-");
            List<string> found = OrdinaryBuilds.Try(build, seed, folder.FullName);
            folder.Delete(recursive: true);
            found.ForEach(problem => Console.WriteLine($"seed {seed}, {build}{(build.HasServo ? ", with a servo" : "")}: {problem}"));
            problems.AddRange(found.Select(problem => problem.Split(':')[0]).Distinct());
        }

        int Count(string kind) => problems.Count(problem => problem == kind);
        Console.WriteLine($"Of {builds} builds, {Count("stopped")} tripped or were refused, {Count("check")} did not pass their check, "
            + $"{Count("flight")} lost their flight, and {Count("warning")} had a warning in their calibration.");
    }
}
