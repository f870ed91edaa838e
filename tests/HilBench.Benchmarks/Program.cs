using BenchmarkDotNet.Running;
using HilBench.Benchmarks;

Measurement[] measurements = [.. typeof(Measurement).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Measurement))).Select(Activator.CreateInstance).OfType<Measurement>().OrderBy(each => each.Name)];

if (args is [string name, .. string[] rest] && measurements.FirstOrDefault(each => each.Name == name) is { } chosen)
{
    chosen.Run(rest);
    return 0;
}

if (args is [['-', ..], ..])
{
    return BenchmarkSwitcher.FromAssembly(typeof(Measurement).Assembly).Run(args).Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0;
}

Console.WriteLine("Give BenchmarkDotNet's arguments (such as --filter '*'), or the name of a measurement:");
foreach (Measurement measurement in measurements)
{
    Console.WriteLine($"  {measurement.Name,-18} {measurement.Summary}");
}

return 2;
