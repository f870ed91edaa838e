using HilBench.Allocation;
using HilBench.Allocation.Geometry;

namespace HilBench.Flight.Comparison;

/// <summary>Flies one flight to its end, and shows it to <paramref name="afterTick"/> after every tick.</summary>
/// <returns>Null to end the campaign, as after a safety stop.</returns>
internal delegate FlightMetrics? Pilot(FlightSetup setup, Action<SimulatedFlight> afterTick);

/// <summary>Every method on every trajectory, with every seed.</summary>
internal sealed record Campaign(Airframe Airframe, IReadOnlyList<FlightMethod> Methods, IReadOnlyList<Trajectory> Trajectories)
{
    // The paper's experiments, and the faster rolls that only bda flies on the reference airframe.
    private static readonly string[] ForFullPose =
    [
        "hover", "figure8", "roll:1.6", "roll:1.4", "roll:1.3", "roll:1.2", "roll:1.1", "roll:1.0", "roll:0.9", "roll:0.8", "roll:0.75",
        "pitch:1.4", "yaw:1.4", "cartwheel", "screw",
    ];

    private static readonly string[] ForBanking = ["hover", "takeoff", "move", "move:10", "figure8", "yaw:4"];

    public int FirstSeed { get; init; } = 1;

    public int Seeds { get; init; } = 10;

    /// <inheritdoc cref="FlightSetup.PlantUnits"/>
    public IReadOnlyList<UnitModel>? PlantUnits { get; init; }

    /// <summary>It changes how long the campaign takes, and nothing else.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Flies in place of the simulation, one flight after another on the calling thread.</summary>
    public Pilot? Pilot { get; init; }

    public int FlightCount => Methods.Count * Trajectories.Count * Seeds;

    /// <summary>The built-in methods that can serve an airframe.</summary>
    public static IEnumerable<FlightMethod> StandardMethods(Airframe airframe) =>
        MethodNames.All.Select(name => MethodNames.Parse(name)).Where(airframe.Layout().IsServedBy).Select(method => (FlightMethod)method);

    /// <summary>What is flown unless the user chooses.</summary>
    public static IReadOnlyList<string> StandardTrajectories(Airframe airframe)
    {
        ArmLayout layout = airframe.Layout();
        return [.. (layout.CanPushSideways ? ForFullPose : ForBanking).Where(name => layout.WhyNot(Trajectory.Parse(name)) is null)];
    }

    /// <exception cref="Files.InputException">The airframe is too heavy, or a method or a trajectory does not suit it.</exception>
    public void RequireFlyable()
    {
        Airframe.RequireLift();
        ArmLayout layout = Airframe.Layout();
        foreach (FlightSetup setup in Methods.SelectMany(_ => Trajectories, (method, trajectory) => new FlightSetup(Airframe, method, trajectory)))
        {
            setup.RequireSuited(layout);
        }
    }

    /// <param name="progress">Hears the share done, from any thread.</param>
    /// <param name="cancellation">Ends a simulated campaign with <see cref="OperationCanceledException"/>.</param>
    /// <returns>If the pilot ended the campaign, only the trajectories that were flown in full.</returns>
    public CampaignResult Run(Action<double>? progress = null, CancellationToken cancellation = default)
    {
        Cell[] cells =
        [
            .. from trajectory in Trajectories
               from method in Methods
               select new Cell(method, trajectory, new FlightMetrics[Seeds], new TickDistributions(Airframe)),
        ];
        int flights = FlightCount, done = 0;
        if (Pilot is null)
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = cancellation };
            Parallel.For(0, flights, options, index => Fly(index, Simulate));
            return new CampaignResult(this, cells);
        }

        int whole = Enumerable.Range(0, flights).TakeWhile(index => Fly(index, Pilot)).Count() / Seeds / Methods.Count;
        return new CampaignResult(this with { Trajectories = [.. Trajectories.Take(whole)] }, cells[..(whole * Methods.Count)]);

        bool Fly(int index, Pilot pilot)
        {
            (Cell cell, int offset) = (cells[index / Seeds], index % Seeds);
            var ticks = new TickDistributions(Airframe);
            var setup = new FlightSetup(Airframe, cell.Method, cell.Trajectory) { Seed = FirstSeed + offset, PlantUnits = PlantUnits };
            if (pilot(setup, ticks.Add) is not { } metrics)
            {
                return false;
            }

            cell.Flights[offset] = metrics;
            if (metrics.Completed)
            {
                lock (cell)
                {
                    cell.Ticks.Add(ticks);
                }
            }

            progress?.Invoke((double)Interlocked.Increment(ref done) / flights);
            return true;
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

        flight.Close();
        return flight.Metrics();
    }
}
