using HilBench.Allocation;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using static HilBench.Benchmarks.Allocation.MarkdownTable;

namespace HilBench.Benchmarks.Allocation;

/// <summary>The methods under ordinary conditions beside clean ones, and <c>bda</c> against <c>pda</c> on a second plant.</summary>
internal sealed class ConditionStudies()
    : Measurement("allocation-conditions", "[HILBENCH] Clean and ordinary flights. Given the tool, the Euler plant's first row runs through allocate.")
{
    private const int Seeds = 10;
    private const string ReferenceFile = "benches/airframes/reference-hexa.toml", OrdinaryFile = "benches/airframes/ordinary-hexa.toml";
    private static readonly double[] FastRolls = [1.0, 0.8, 0.75];

    private delegate PlantFlight Flight(string method, double? rollPeriod, int seed);

    public override void Run(string[] args)
    {
        Airframe reference = Airframe.Load(ReferenceFile), ordinary = Airframe.Load(OrdinaryFile);
        EveryMethod(reference, ordinary);

        Header(
            "bda over pda",
            ["tilt travel", "speed travel", "linear error", "angular error", .. FastRolls.Select(period => $"roll:{period} completed")]);
        AgainstPda("Reference", Simulated(reference));
        AgainstPda("Ordinary", Simulated(ordinary));
        AgainstPda("Ordinary, feedback at 33 Hz", Simulated(WithFeedbackAt(ordinary, 100.0 / 3)));

        var habits = new PlantHabits();
        AgainstPda(args is [] ? "Euler" : "Euler, through allocate", args is [string tool] ? Piped(tool, habits) : Euler(reference, habits));
        AgainstPda("Euler, feedback at 33 Hz", Euler(reference, habits with { FeedbackTicks = 6 }));
        AgainstPda("Euler, dead times 5 ms shorter", Euler(reference, habits with { DeadTimeTicks = 1 }));
        AgainstPda("Euler, dead times 5 ms longer", Euler(reference, habits with { DeadTimeTicks = 3 }));
        AgainstPda("Euler, every lag × 0.8", Euler(reference, habits with { LagScale = 0.8, LagScatter = 0 }));
        AgainstPda("Euler, every lag × 1.2", Euler(reference, habits with { LagScale = 1.2, LagScatter = 0 }));
        AgainstPda("Euler, 0.01 rad of tilt noise", Euler(reference, habits with { TiltNoiseRad = 0.01 }));
        AgainstPda("Euler, attitude loop 1.6 times as fast, pose 10 ms late", Euler(reference, habits with
        {
            AttitudeBandwidthScale = 1.6,
            PoseDelayTicks = 2,
        }));
    }

    private static void EveryMethod(params Airframe[] airframes)
    {
        string[] periods = "1.6 1.4 1.3 1.2 1.1 1.0 0.9 0.8 0.75 0.72 0.7".Split(' ');
        Header("Method: clean / ordinary", ["fastest roll", "roll:1.4 m/s", "roll:1.4 rad/s", "hover tilt travel", "speed travel", "cartwheels"]);
        foreach (string method in MethodNames.All)
        {
            Cell Fly(Airframe airframe, string trajectory) =>
                new Campaign(airframe, [MethodNames.Parse(method)], [Trajectory.Parse(trajectory)]).Run().Cells[0];
            Cell[] Each(string trajectory) => [.. airframes.Select(airframe => Fly(airframe, trajectory))];
            string Fastest(Airframe airframe) =>
                periods.TakeWhile(period => Fly(airframe, $"roll:{period}").AlwaysCompleted).LastOrDefault() ?? "none";

            (Cell[] rolls, Cell[] hovers) = (Each("roll:1.4"), Each("hover"));
            Row(method,
            [
                string.Join(" / ", airframes.Select(Fastest)),
                Means(rolls, flight => flight.Rms.LinearVelocityMPerS, "F3"),
                Means(rolls, flight => flight.Rms.AngularVelocityRadPerS, "F3"),
                Means(hovers, flight => flight.ServoTravelRadPerS ?? 0, "F1"),
                Means(hovers, flight => flight.RotorTravelRadPerS2, "F0"),
                string.Join(" / ", Each("cartwheel").Select(cell => cell.Completed)),
            ]);
        }
    }

    private static string Means(Cell[] cells, Func<FlightMetrics, double?> figure, string format) =>
        string.Join(" / ", cells.Select(cell => cell.Mean(figure)?.ToString(format, null) ?? "diverges"));

    // The travels are those of a hover, and the errors those of roll:1.4.
    private static void AgainstPda(string name, Flight fly)
    {
        PlantFlight[] Flights(string method, double? period) => [.. Enumerable.Range(1, Seeds).Select(seed => fly(method, period, seed))];
        (PlantFlight[] Bda, PlantFlight[] Pda) hovers = (Flights("bda", null), Flights("pda", null)), rolls = (Flights("bda", 1.4), Flights("pda", 1.4));
        Row(name,
        [
            Ratio(hovers, flight => flight.TiltTravel),
            Ratio(hovers, flight => flight.SpeedTravel),
            Ratio(rolls, flight => flight.LinearMPerS),
            Ratio(rolls, flight => flight.AngularRadPerS),
            .. FastRolls.Select(period => $"{Flights("bda", period).Count(flight => flight.Completed)}"),
        ]);
    }

    private static string Ratio((PlantFlight[] Bda, PlantFlight[] Pda) flights, Func<PlantFlight, double> figure) =>
        flights.Bda.Concat(flights.Pda).All(flight => flight.Completed)
            ? $"{flights.Bda.Average(figure) / flights.Pda.Average(figure):F2}"
            : "one diverged";

    private static Airframe WithFeedbackAt(Airframe airframe, double rateHz)
    {
        ArmHabits habits = airframe.Conditions.Habits;
        habits = habits with
        {
            SpeedFeedback = habits.SpeedFeedback with { RateHz = rateHz },
            TiltFeedback = habits.TiltFeedback with { RateHz = rateHz },
        };
        return airframe with { Conditions = airframe.Conditions with { Habits = habits } };
    }

    private static Flight Simulated(Airframe airframe) => (method, period, seed) =>
    {
        var trajectory = Trajectory.Parse(period is null ? "hover" : $"roll:{period}");
        FlightMetrics flight = SimulatedFlight.Fly(new FlightSetup(airframe, MethodNames.Parse(method), trajectory) { Seed = seed });
        return new PlantFlight(
            flight.Completed, flight.Rms.LinearVelocityMPerS, flight.Rms.AngularVelocityRadPerS,
            flight.ServoTravelRadPerS ?? 0, flight.RotorTravelRadPerS2);
    };

    private static Flight Euler(Airframe believed, PlantHabits habits) => (method, period, seed) =>
    {
        Allocator allocator = believed.CreateAllocator(MethodNames.Parse(method));
        return new EulerPlant(habits, period, seed).Fly((w, tilt, speed, tiltCommand, speedCommand) =>
            allocator.Step(new Wrench(w[0], w[1], w[2], w[3], w[4], w[5]), tilt, speed, tiltCommand, speedCommand));
    };

    private static Flight Piped(string tool, PlantHabits habits) => (method, period, seed) =>
    {
        using var allocate = new AllocateProcess(tool, ReferenceFile, method);
        return new EulerPlant(habits, period, seed).Fly(allocate.Step);
    };
}
