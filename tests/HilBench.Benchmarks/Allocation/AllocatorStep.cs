using BenchmarkDotNet.Attributes;
using HilBench.Allocation;
using HilBench.Flight;

namespace HilBench.Benchmarks.Allocation;

/// <summary>One step of each method, and of <c>pda</c> written in plain MathNet.</summary>
[MemoryDiagnoser]
public class AllocatorStep
{
    private const string InMathNet = "pda in MathNet";

    private Allocator allocator;
    private MathNetPda plain;
    private Tick[] ticks;
    private double[] tilt, speed;

    public static IEnumerable<string> Names => MethodNames.All.Append(InMathNet);

    [Params(3, 6, 12)]
    public int Arms { get; set; }

    [ParamsSource(nameof(Names))]
    public string Name { get; set; }

    [GlobalSetup]
    public void Record()
    {
        Airframe airframe = Airframes.Reference(Arms);
        AllocationMethod method = Name == InMathNet ? AllocationMethod.Power : MethodNames.Parse(Name);
        (allocator, plain) = (airframe.CreateAllocator(method), Name == InMathNet ? new MathNetPda(airframe.Arms) : null);

        // Not every method flies this roll on every ring of arms, so the paper's methods replay the flight of pda.
        ticks = RecordedTicks.Of(airframe, method == AllocationMethod.Bounded ? method : AllocationMethod.Power);
        (tilt, speed) = (new double[Arms], new double[Arms]);
        foreach (Tick tick in plain is null ? [] : ticks)
        {
            allocator.Step(tick.Demand, tick.Tilt, tick.Speed, tilt, speed);
            if (!plain.Step(tick).Zip(tilt.Concat(speed), (a, b) => Math.Abs(a - b)).All(gap => gap < 1e-6))
            {
                throw new InvalidOperationException("The MathNet version does not compute the same step.");
            }
        }
    }

    [Benchmark(OperationsPerInvoke = RecordedTicks.Count)]
    public void Step()
    {
        foreach (Tick tick in ticks)
        {
            if (plain is null)
            {
                allocator.Step(tick.Demand, tick.Tilt, tick.Speed, tilt, speed);
            }
            else
            {
                plain.Step(tick);
            }
        }
    }
}
