using BenchmarkDotNet.Attributes;
using HilBench.Flight;

namespace HilBench.Benchmarks.Allocation;

/// <summary>A whole figure 8 at 200 Hz on one core, set-up included. The time is that of one simulated second.</summary>
[MemoryDiagnoser]
public class AllocatorFlight
{
    private const int Seconds = 23;

    private FlightSetup setup;

    [Params(3, 6, 12)]
    public int Arms { get; set; }

    [Params("pda", "bda")]
    public string Name { get; set; }

    [GlobalSetup]
    public void Plan()
    {
        setup = new FlightSetup(Airframes.Reference(Arms), MethodNames.Parse(Name), Trajectory.Parse("figure8"));
        if (SimulatedFlight.Fly(setup).FlownS != Seconds)
        {
            throw new InvalidOperationException($"The flight must last {Seconds} s.");
        }
    }

    [Benchmark(OperationsPerInvoke = Seconds)]
    public double Second() => SimulatedFlight.Fly(setup).MeanPowerW;
}
