using HilBench.Allocation;
using HilBench.Flight;

namespace HilBench.Benchmarks.Allocation;

/// <summary>What an allocator was given in one tick.</summary>
internal sealed record Tick(Wrench Demand, double[] Tilt, double[] Speed);

internal static class RecordedTicks
{
    /// <summary>Two periods of the roll.</summary>
    public const int Count = 560;

    /// <summary>Consecutive ticks of a full-grown 1.4 s roll, so that warm starts and branches fare as they do in flight.</summary>
    public static Tick[] Of(Airframe airframe, AllocationMethod method)
    {
        var flight = new SimulatedFlight(new FlightSetup(airframe, method, Trajectory.Parse("roll:1.4")));
        var ticks = new List<Tick>();
        while (flight.TimeS < 3 || ticks.Count < Count)
        {
            ArmState[] arms = [.. Enumerable.Range(0, flight.ArmCount).Select(flight.Arm)];
            flight.Step();
            if (flight.HasDiverged)
            {
                throw new InvalidOperationException($"{method.Name()} cannot fly the benchmark's roll.");
            }

            ticks.Add(new Tick(flight.Demand, [.. arms.Select(arm => arm.TiltRad)], [.. arms.Select(arm => arm.SpeedRadPerS)]));
            ticks.RemoveRange(0, flight.TimeS < 3 ? ticks.Count : 0);
        }

        return [.. ticks];
    }
}
