using HilBench.Allocation;

namespace HilBench.Flight.Comparison;

/// <summary>Flies one flight to its end, and shows it to <paramref name="afterTick"/> after every tick.</summary>
internal delegate FlightMetrics Pilot(FlightSetup setup, Action<SimulatedFlight> afterTick);

/// <summary>Every method on every trajectory, with every seed.</summary>
internal sealed record Campaign(Airframe Airframe, IReadOnlyList<AllocationMethod> Methods, IReadOnlyList<Trajectory> Trajectories)
{
    /// <summary>The paper's experiments, and the faster rolls that only <c>bda</c> flies on the reference airframe.</summary>
    public static IReadOnlyList<string> StandardTrajectories { get; } =
    [
        "hover", "figure8", "roll:1.6", "roll:1.4", "roll:1.3", "roll:1.2", "roll:1.1", "roll:1.0", "roll:0.9", "roll:0.8", "roll:0.75",
        "pitch:1.4", "yaw:1.4", "cartwheel", "screw",
    ];

    public int FirstSeed { get; init; } = 1;

    public int Seeds { get; init; } = 10;

    /// <inheritdoc cref="FlightSetup.PlantUnits"/>
    public IReadOnlyList<UnitModel>? PlantUnits { get; init; }

    /// <summary>It changes how long the campaign takes, and nothing else.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>By default, pure simulation. One that flies a rig needs <see cref="Threads"/> to be 1.</summary>
    public Pilot Pilot { get; init; } = Simulate;

    /// <param name="progress">Hears the share done, from any thread.</param>
    public CampaignResult Run(Action<double>? progress = null)
    {
        Cell[] cells =
        [
            .. from trajectory in Trajectories
               from method in Methods
               select new Cell(method, trajectory, new FlightMetrics[Seeds], new TickDistributions(Airframe)),
        ];
        int flights = cells.Length * Seeds, done = 0;
        if (Threads == 1)
        {
            for (int index = 0; index < flights; index++)
            {
                Fly(index);
            }
        }
        else
        {
            Parallel.For(0, flights, new ParallelOptions { MaxDegreeOfParallelism = Threads }, Fly);
        }

        return new CampaignResult(this, cells);

        void Fly(int index)
        {
            (Cell cell, int offset) = (cells[index / Seeds], index % Seeds);
            var ticks = new TickDistributions(Airframe);
            var setup = new FlightSetup(Airframe, cell.Method, cell.Trajectory) { Seed = FirstSeed + offset, PlantUnits = PlantUnits };
            cell.Flights[offset] = Pilot(setup, ticks.Add);
            if (cell.Flights[offset].Completed)
            {
                lock (cell)
                {
                    cell.Ticks.Add(ticks);
                }
            }

            progress?.Invoke((double)Interlocked.Increment(ref done) / flights);
        }
    }

    private static FlightMetrics Simulate(FlightSetup setup, Action<SimulatedFlight> afterTick)
    {
        var flight = new SimulatedFlight(setup);
        while (!flight.IsFinished)
        {
            flight.Step();
            afterTick(flight);
        }

        return flight.Metrics();
    }
}
