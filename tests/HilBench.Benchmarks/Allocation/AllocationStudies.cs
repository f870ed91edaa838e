using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using static HilBench.Benchmarks.Allocation.MarkdownTable;

namespace HilBench.Benchmarks.Allocation;

/// <summary>The tables of docs/allocation.md that need a changed airframe or plant. Every figure is over ten seeds.</summary>
internal sealed class AllocationStudies()
    : Measurement("allocation", "AIRFRAME: servo gain sweep, cartwheel variants, wrong models and the screw task")
{
    private static readonly FlightMethod[] Methods = [.. MethodNames.All.Select(name => MethodNames.Parse(name))];

    public override void Run(string[] args)
    {
        Airframe given = Airframe.Load(args.Single());
        ServoGains(given);
        Cartwheels(given);
        WrongModels(given);
        Screw(given);
    }

    private static void ServoGains(Airframe given)
    {
        Trajectory[] rolls = [.. "1.6 1.4 1.3 1.2 1.1 1.0 0.9 0.8 0.75 0.72 0.7".Split(' ').Select(period => Trajectory.Parse($"roll:{period}"))];
        Header("Servo gain: fastest roll that every seed completes", MethodNames.All);
        foreach (int gain in new[] { 6, 8, 10, 12, 16, 20 })
        {
            CampaignResult result = new Campaign(given.WithUnits(unit => unit with { ServoGainPerS = gain }), Methods, rolls).Run();
            Row($"{gain} /s", Methods.Select(method =>
                result.Cells.Where(cell => cell.Method == method)
                    .TakeWhile(cell => cell.AlwaysCompleted).LastOrDefault()?.Trajectory.Name[5..] ?? "none"));
        }
    }

    private static void Cartwheels(Airframe given)
    {
        Trajectory upright = Trajectory.Parse("cartwheel");
        Trajectory Leaning(double degrees) => upright with
        {
            At = time => Turning.Level.Then(Vec3.UnitY, double.DegreesToRadians(degrees) * Signal.Ease(time, 6))
                .Then(Vec3.UnitZ, 0.2 * Signal.EasedClock(time - 6, 1)).At(),
        };
        Airframe Raised(double metres) => given with { Arms = [.. given.Arms.Select(arm => arm with { RootM = (0, 0, metres) })] };
        (string Name, Airframe Airframe, Trajectory Trajectory)[] variants =
        [
            ("as it is", given, upright),
            ("pitched to 89°", given, Leaning(89)),
            ("rotors 5 mm above the centre of mass", Raised(0.005), upright),
            ("rotors 10 mm above it", Raised(0.01), upright),
            ("90 % of the mass", given with { MassKg = 0.9 * given.MassKg }, upright),
            ("a current limit of 40 A", given.WithUnits(unit => unit with { MaxCurrentA = 40 }), upright),
            ("servo gain 12 /s", given.WithUnits(unit => unit with { ServoGainPerS = 12 }), upright),
        ];
        Header("Cartwheel: seeds completed (peak rpm)", MethodNames.All);
        foreach ((string name, Airframe airframe, Trajectory trajectory) in variants)
        {
            Row(name, new Campaign(airframe, Methods, [trajectory]).Run().Cells.Select(cell =>
                cell.Completed == 0 ? "0" : $"{cell.Completed} ({Rpm.From(cell.Samples(flight => flight.PeakSpeedRadPerS).Max()):F0})"));
        }
    }

    private static void WrongModels(Airframe given)
    {
        Trajectory[] rolls = [.. "1.4 1.2 1.1 1.0 0.9 0.8".Split(' ').Select(period => Trajectory.Parse($"roll:{period}"))];
        Header("Plant, with three times the gyro noise", ["pda rad/s at 1.4", "bda", "pda m/s", "bda", "pda fastest", "bda"]);
        foreach ((double thrust, double lag) in new[] { (0.9, 0.7), (0.9, 1.3), (1.1, 0.7), (1.1, 1.3) })
        {
            Airframe plant = given.WithUnits(unit => unit with
            {
                ThrustCoefficient = thrust * unit.ThrustCoefficient,
                RotorGainPerS = unit.RotorGainPerS / lag,
                ServoGainPerS = unit.ServoGainPerS / lag,
                RotorDeadTimeS = lag * unit.RotorDeadTimeS,
                ServoDeadTimeS = lag * unit.ServoDeadTimeS,
            });
            var campaign = new Campaign(given with { GyroNoiseRadPerS = 0.03 }, [AllocationMethod.Power, AllocationMethod.Bounded], rolls)
            {
                PlantUnits = [.. plant.Arms.Select(arm => arm.Unit)],
            };
            IGrouping<FlightMethod, Cell>[] methods = [.. campaign.Run().Cells.GroupBy(cell => cell.Method)];
            Row($"kf × {thrust}, lags × {lag}",
            [
                .. methods.Select(cells => cells.First().Mean(flight => flight.Rms.AngularVelocityRadPerS)?.ToString("F3", null) ?? "diverged"),
                .. methods.Select(cells => cells.First().Mean(flight => flight.Rms.LinearVelocityMPerS)?.ToString("F3", null) ?? "diverged"),
                .. methods.Select(cells => cells.TakeWhile(cell => cell.AlwaysCompleted).LastOrDefault()?.Trajectory.Name[5..] ?? "none"),
            ]);
        }
    }

    private static void Screw(Airframe given)
    {
        Header("Screw: worst seed", ["stop time (s)", "rate error (rad/s)", "final speed (rpm)", "position error (mm)"]);
        foreach (Cell cell in new Campaign(given, Methods, [Trajectory.Parse("screw")]).Run().Cells)
        {
            ScrewMetrics[] screws = [.. cell.Flights.Select(flight => flight.Screw)];
            Row(cell.Method.Name(),
            [
                $"{screws.Max(screw => screw.StopTimeS):F2}",
                $"{screws.Max(screw => screw.TiltRateRmsRadPerS):F3}",
                $"{Rpm.From(screws.MaxBy(screw => Math.Abs(screw.FinalSpeedRadPerS - screw.HoverSpeedRadPerS)).FinalSpeedRadPerS):F0}",
                $"{1000 * cell.Flights.Max(flight => flight.Peak.PositionM):F1}",
            ]);
        }
    }
}
