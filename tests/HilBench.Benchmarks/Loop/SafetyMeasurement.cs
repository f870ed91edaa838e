using System.Globalization;

namespace HilBench.Benchmarks.Loop;

internal sealed class SafetyMeasurement() : Measurement(
    "safety", "[RUNS=1000] Random faults at random times on tidy units, on hobby units and between runs, and as many healthy runs.")
{
    // The tests, and the guards' development, use the seeds below this.
    private const int FirstHobbySeed = 10_000;

    public override void Run(string[] args)
    {
        int runs = args is [string count] ? int.Parse(count, CultureInfo.InvariantCulture) : 1000;
        IEnumerable<(string, double)> bounds = FaultCampaign.Faults.Select(fault => (fault.Fault, fault.BoundS));

        Print("faults on tidy units", Many(0, runs, FaultCampaign.Faulty), bounds);
        Print("faults on hobby units", Many(FirstHobbySeed, runs, FaultCampaign.FaultyHobby), bounds);
        Print("faults between runs", Many(0, runs, BetweenRunsCampaign.Run), BetweenRunsCampaign.Faults.Select(fault => (fault.Name, fault.BoundS)));
        Print("healthy runs of tidy units", Many(0, runs, FaultCampaign.Healthy), []);
        Print("healthy runs of hobby units", Many(FirstHobbySeed, runs, FaultCampaign.HealthyHobby), []);
    }

    private static CampaignRun[] Many(int firstSeed, int count, Func<int, CampaignRun> run) =>
        [.. Enumerable.Range(firstSeed, count).AsParallel().AsOrdered().Select(run)];

    public static void Print(string title, CampaignRun[] runs, IEnumerable<(string Fault, double BoundS)> bounds)
    {
        Console.WriteLine($"{runs.Count(run => run.Problem is null)} of {runs.Length} {title} ended as promised.");
        foreach ((string fault, double boundS) in bounds)
        {
            IEnumerable<string> worst = runs.Where(run => run.Fault == fault).GroupBy(run => run.Rig).OrderBy(rig => rig.Key, StringComparer.Ordinal)
                .Select(rig => $"{rig.Key} {rig.Max(run => run.StoppedAfterS) * 1000:F0}");
            Console.WriteLine($"  {fault,-17} bound {boundS * 1000,4:F0} ms; worst: {string.Join(", ", worst)}");
        }

        foreach (string problem in runs.Select(run => run.Problem).OfType<string>())
        {
            Console.WriteLine($"  {problem}");
        }
    }
}
