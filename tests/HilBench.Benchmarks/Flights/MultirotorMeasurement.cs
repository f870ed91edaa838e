using System.Diagnostics;
using HilBench.Allocation;
using HilBench.Bench;
using HilBench.Flight;

namespace HilBench.Benchmarks.Flights;

internal sealed class MultirotorMeasurement() : Measurement(
    "multirotors", "Flies each shipped airframe under ordinary conditions: the 3 m move, a lost rotor, and the simulation's speed.")
{
    private const int FirstSeed = 101, Seeds = 50, TimedRounds = 5;
    private const double MoveS = 6, FailureS = 3;

    public override void Run(string[] args)
    {
        foreach (string name in (string[])["ordinary-hexa", "quad", "tricopter", "coaxial-hexa"])
        {
            Airframe airframe = Airframe.Parse(ShippedFiles.Text($"airframes/{name}.toml"), name);
            FlightMetrics[] moves = Fly(airframe, Trajectory.Parse("move") with { DurationS = MoveS });
            FlightMetrics[] lost = Fly(airframe, Trajectory.Parse("hover"), seed => [new(seed % airframe.Arms.Count, ArmFaults.RotorLost, FailureS)]);
            Console.WriteLine($"{name}, {Seeds} seeds under bda:");
            Console.WriteLine($"  move: {moves.Count(flight => flight.Completed)} completed, "
                + $"{100 * moves.Average(flight => flight.Rms.PositionM):F1} cm RMS, the worst {100 * moves.Max(flight => flight.Rms.PositionM):F1}");
            Console.WriteLine($"  a rotor lost in hover: {lost.Count(flight => flight.Completed)} completed, "
                + $"the largest error {100 * lost.Max(flight => flight.Peak.PositionM):F0} cm");
            Console.WriteLine($"  figure8: {Enumerable.Range(0, TimedRounds).Max(_ => TimesRealTime(airframe)):F0} times real time on one core");
        }
    }

    private static FlightMetrics[] Fly(Airframe airframe, Trajectory trajectory, Func<int, Failure[]>? failures = null) =>
    [
        .. Enumerable.Range(FirstSeed, Seeds).Select(seed => SimulatedFlight.Fly(
            new FlightSetup(airframe, AllocationMethod.Bounded, trajectory) { Seed = seed, Failures = failures?.Invoke(seed) ?? [] })),
    ];

    // By the processor's time, which other programs disturb less than the clock's.
    private static double TimesRealTime(Airframe airframe)
    {
        using var self = Process.GetCurrentProcess();
        TimeSpan before = self.TotalProcessorTime;
        double flownS = Fly(airframe, Trajectory.Parse("figure8")).Sum(flight => flight.FlownS);
        self.Refresh();
        return flownS / (self.TotalProcessorTime - before).TotalSeconds;
    }
}
