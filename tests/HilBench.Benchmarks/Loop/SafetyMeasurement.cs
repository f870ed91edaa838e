using System.Globalization;

namespace HilBench.Benchmarks.Loop;

internal sealed class SafetyMeasurement() : Measurement("safety", "[RUNS=1000] Runs with random faults at random times, and as many healthy ones.")
{
    public override void Run(string[] args)
    {
        int runs = args is [string count] ? int.Parse(count, CultureInfo.InvariantCulture) : 1000;
        CampaignRun[] faulty = [.. Enumerable.Range(0, runs).AsParallel().AsOrdered().Select(FaultCampaign.Faulty)];
        CampaignRun[] healthy = [.. Enumerable.Range(0, runs).AsParallel().AsOrdered().Select(FaultCampaign.Healthy)];
        CampaignRun[] between = [.. Enumerable.Range(0, runs).AsParallel().AsOrdered().Select(BetweenRunsCampaign.Run)];
        foreach ((string fault, _, double boundS) in FaultCampaign.Faults)
        {
            IEnumerable<string> worst = faulty.Where(run => run.Fault == fault).GroupBy(run => run.Rig)
                .Select(rig => $"{rig.Key} {rig.Max(run => run.StoppedAfterS) * 1000:F0}");
            Console.WriteLine($"{fault,-17} bound {boundS * 1000,4:F0} ms; worst: {string.Join(", ", worst)}");
        }

        foreach (string problem in faulty.Concat(healthy).Concat(between).Select(run => run.Problem).OfType<string>())
        {
            Console.WriteLine(problem);
        }

        Console.WriteLine($"{faulty.Count(run => run.Problem is null)} of {runs} faults ended as promised; {healthy.Count(run => run.Problem is not null)} of {runs} healthy runs tripped.");
        foreach (BetweenRunsCampaign.Passing fault in BetweenRunsCampaign.Faults)
        {
            IEnumerable<string> worst = between.Where(run => run.Fault == fault.Name).GroupBy(run => run.Rig)
                .Select(rig => $"{rig.Key} {rig.Max(run => run.StoppedAfterS) * 1000:F0}");
            Console.WriteLine($"{fault.Name,-17} between runs, bound {fault.BoundS * 1000,4:F0} ms; worst: {string.Join(", ", worst)}");
        }

        Console.WriteLine($"{between.Count(run => run.Problem is null)} of {runs} faults between runs latched in time, and barred the next arming.");
    }
}
