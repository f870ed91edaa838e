using System.Globalization;
using HilBench.Bench;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Checks;

namespace HilBench.Benchmarks.Checks;

internal sealed class MissionCampaign() : Measurement(
    "check-missions", "[UNITS=100] [FIRST_SEED=1] A check's mission with sound hobby units on another day, under ideal and ordinary conditions.")
{
    private const int Samples = 4;

    public override void Run(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        Flown[] all = [.. Enumerable.Range(Argument(1, 1), Argument(0, 100)).AsParallel().AsOrdered().SelectMany(FlyOneUnit)];
        foreach (IGrouping<string, Flown> missions in all.GroupBy(each => each.Mission))
        {
            Console.WriteLine($"{missions.Key}: {CheckCampaign.Tally(missions.Select(each => each.Status.Word()))}");
            foreach (Flown failed in missions.Where(each => each.Status == Status.Fail))
            {
                Console.WriteLine($"  {failed.Rig}: {failed.Why}");
            }
        }
    }

    private static IEnumerable<Flown> FlyOneUnit(int seed)
    {
        HobbyChecks unit = HobbyChecks.Of(seed);
        CalibrationRecord today = unit.Check(day: 1).Fit.Record;
        foreach ((string name, string manoeuvre) in new[] { ("reference-hexa", "roll:2"), ("quad", "move") })
        {
            Airframe shipped = Airframe.Parse(ShippedFiles.Text($"airframes/{name}.toml"), name);
            Airframe ideal = HobbyFlights.Setup(unit.Rig, manoeuvre, shipped with { Conditions = new() }).Airframe;
            yield return Fly($"{name}, ideal", ideal, manoeuvre, unit, today);
            yield return Fly($"{name}, ordinary", Mission.Conditioned(ideal), manoeuvre, unit, today);
        }
    }

    private static Flown Fly(string name, Airframe airframe, string manoeuvre, HobbyChecks unit, CalibrationRecord today)
    {
        MissionSettings settings = CheckSettings.Default.Mission with { Samples = Samples };
        var mission = new Mission(airframe, MethodNames.Parse("bda"), [Trajectory.Parse("figure8"), Trajectory.Parse(manoeuvre)], settings);
        try
        {
            Airframe believed = mission.Fitted([(0, unit.Calibration.Fit.Record)]).Airframe;
            MissionOutcome outcome = (mission with { Threads = 1 }).Fly(believed, [(0, today)], progress: null, CancellationToken.None);
            return outcome.Trajectories.MaxBy(each => each.Status) is { } worst
                ? new Flown(name, unit.Rig, worst.Status, $"{worst.Divergence}; {Reserve(believed)}")
                : new Flown(name, unit.Rig, Status.Fail, outcome.NotFlown);
        }
        catch (InputException refusal)
        {
            return new Flown(name, unit.Rig, Status.Fail, refusal.Message);
        }
    }

    private static string Reserve(Airframe believed) =>
        $"the baseline's top speed is {believed.Arms[0].Unit.MaxSpeedRadPerS / believed.HoverSpeedRadPerS:F2} times the hover's";

    private sealed record Flown(string Mission, HobbyRig Rig, Status Status, string Why);
}
