using System.Globalization;
using HilBench.Benchmarks.Checks;
using HilBench.Benchmarks.Loop;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Benchmarks.Links;

internal sealed class PicoMeasurement() : Measurement(
    "pico", "[UNITS=100] [FIRST_SEED=10000] [PART...] Hobby units behind a Pico board. The parts are faults, jams, steps, fits, checks, flights and quads.")
{
    private static readonly string[] Parts = ["faults", "jams", "steps", "fits", "checks", "flights"];

    public override void Run(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        int[] seeds = [.. Enumerable.Range(Argument(1, 10_000), Argument(0, 100))];
        string[] parts = args.Length > 2 ? args[2..] : [.. Parts, "quads"];
        foreach ((PicoSensors sensors, string part) in Enum.GetValues<PicoSensors>().SelectMany(_ => parts.Intersect(Parts), (sensors, part) => (sensors, part)))
        {
            Console.Write($"{sensors}: ");
            T[] Each<T>(Func<HobbyRig, T> run) => [.. seeds.AsParallel().AsOrdered().Select(seed => run(HobbyPico.Draw(seed, sensors)))];
            switch (part)
            {
                case "faults":
                    SafetyMeasurement.Print(
                        "faults", Each(rig => PicoFaults.Faulty(rig.Seed, sensors)), PicoFaults.Of(sensors).Select(fault => (fault.Fault, fault.BoundS)));
                    break;
                case "jams":
                    PrintJams(Each(PicoFaults.JammedAtRest));
                    break;
                case "steps":
                    SafetyMeasurement.Print("runs of sudden steps", Each(FaultCampaign.HealthyHobby), []);
                    break;
                case "fits":
                    PrintFits(Each(AccuracyTrial.OfHobbyUnit), sensors);
                    break;
                case "checks":
                    PrintChecks([.. Each(Check).SelectMany(trials => trials)]);
                    break;
                default:
                    PrintFlights(Each(rig => HobbyFlights.Fly(rig, "roll:2")));
                    break;
            }
        }

        if (parts.Contains("quads"))
        {
            Console.Write("Quadrotors: ");
            PrintFlights([.. seeds.Take(seeds.Length / HobbyPico.QuadArms).AsParallel().AsOrdered().Select(seed => PicoQuads.Fly(seed, "figure8"))]);
        }
    }

    private static (string Condition, Trial Trial)[] Check(HobbyRig rig)
    {
        var unit = new HobbyChecks(rig);
        return
        [
            ("sound", unit.Judge(unit.Check(day: 1), airGiven: true)),
            .. HobbyChecks.Defects.Where(unit.HasSensorFor).Select((defect, i) => (defect, unit.Judge(unit.Check(day: i + 2, defect), airGiven: true))),
        ];
    }

    private static void PrintJams((Trip? Trip, double HighestThrottle)[] jams) => Console.WriteLine(
        $"{jams.Count(jam => jam.Trip is not null)} of {jams.Length} rotors that were jammed at rest tripped, "
        + $"at up to {jams.Max(jam => jam.HighestThrottle):P0} throttle.");

    private static void PrintFits(AccuracyTrial[] trials, PicoSensors sensors)
    {
        Console.WriteLine($"{trials.Count(trial => trial.Summary.Stopped)} of {trials.Length} calibrations tripped; the longest took "
            + $"{trials.Max(trial => trial.RigTimeS):F0} s, and {trials.Count(trial => trial.Record.LimitCurves is null)} gave no limit curves.");
        foreach (Truth truth in sensors == PicoSensors.All ? [.. AccuracyStudy.OfCells, .. AccuracyStudy.OfSupply] : AccuracyStudy.OfSupply)
        {
            Score score = AccuracyStudy.Score(truth, trials);
            Console.WriteLine($"  {score.Name,-38} median error {score.MedianError:P2}, bias {score.Bias:P2}, interval {score.MedianHalfWidth:P2}; "
                + $"held the truth in {score.Coverage:P0}, and was not identified in {score.Missing}");
        }

        foreach (AccuracyTrial trial in trials.Where(trial => trial.Summary.Stopped))
        {
            Console.WriteLine($"  {trial.Name}: {trial.Summary.Trip?.Message ?? "stop unconfirmed"}");
        }
    }

    private static void PrintChecks((string Condition, Trial Trial)[] checks)
    {
        Console.WriteLine($"{checks.Count(check => check.Condition == "sound" && check.Trial.Unit.Stop is not null)} checks of sound units tripped.");
        foreach (IGrouping<string, Trial> trials in checks.GroupBy(check => check.Condition, check => check.Trial))
        {
            Verdict right = trials.Key == "sound" ? Verdict.Pass : Verdict.Fail;
            Console.WriteLine($"  {trials.Key,-24} {CheckCampaign.Tally(trials.Select(trial => trial.Unit.Verdict.Word()))}");
            Array.ForEach([.. trials.Where(trial => trial.Unit.Verdict != right).Take(3)], trial => Console.WriteLine($"      {trial}"));
        }
    }

    private static void PrintFlights(HobbyFlight[] flights)
    {
        Console.WriteLine($"{flights.Count(flight => flight.Problem is not null)} of {flights.Length} tripped or were refused; "
            + $"{flights.Count(flight => flight.Verdict == FlightVerdict.Completed)} completed the flight.");
        foreach (HobbyFlight flight in flights.Where(flight => flight.Problem is not null || flight.Verdict != FlightVerdict.Completed))
        {
            Console.WriteLine($"  {flight.Problem ?? $"{flight.Rig}: {flight.Verdict}"}");
        }
    }
}
