using System.Globalization;
using HilBench.Verdicts.Checks;

namespace HilBench.Benchmarks.Checks;

internal sealed class HobbyCheckCampaign() : Measurement(
    "check-hobby", "Checks of units with hobby habits on another day, sound and not. Takes [UNITS [FIRST_SEED [THREADS]]]; 500 from 1.")
{
    private const string Sound = "sound";
    private const int MissesShown = 12;

    public override void Run(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        Outcome[] all = [.. Enumerable.Range(Argument(1, 1), Argument(0, 500)).AsParallel().AsOrdered()
            .WithDegreeOfParallelism(Argument(2, Environment.ProcessorCount)).SelectMany(CheckOneUnit)];

        Outcome[] sound = [.. all.Where(each => each.Condition == Sound)];
        Console.WriteLine($"{sound.Length} units of 3 to 22 inches. Trips: {sound.Count(each => each.CalibrationStopped)} in calibrations, "
            + $"{sound.Count(each => each.WithAir.Unit.Stop is not null)} in checks of sound units. Longest calibration "
            + $"{sound.Max(each => each.CalibrationS):F1} s, longest check {sound.Max(each => each.CheckS):F1} s "
            + $"({all.Max(each => each.CheckS):F1} s with a defect).");
        Console.WriteLine("Sound units that pass with the air given: " + string.Join(", ", sound.GroupBy(each => each.Set).OrderBy(set => set.Key)
            .Select(set => $"{set.Key} {set.Count(each => each.WithAir.Unit.Verdict == Verdict.Pass)} of {set.Count()}")));
        Report("Air given", all, each => each.WithAir);
        Report("Air not given", all, each => each.WithoutAir);
        Gauges([.. sound.SelectMany(each => each.WithAir.Items)]);
    }

    private static IEnumerable<Outcome> CheckOneUnit(int seed)
    {
        HobbyChecks unit = HobbyChecks.Of(seed);
        foreach ((int index, string condition) in HobbyChecks.Defects.Where(unit.HasSensorFor).Prepend(Sound).Index())
        {
            HobbyRun check = unit.Check(day: index + 1, condition == Sound ? [] : [condition]);
            yield return new Outcome(
                condition, unit.Rig.Set, unit.Calibration.Summary.Stopped, unit.Calibration.RigTimeS, check.RigTimeS,
                unit.Judge(check, airGiven: true), unit.Judge(check, airGiven: false));
        }
    }

    private static void Report(string title, Outcome[] all, Func<Outcome, Trial> read)
    {
        Console.WriteLine($"\n{title}");
        foreach (IGrouping<string, Trial> trials in all.GroupBy(each => each.Condition, read))
        {
            Verdict right = trials.Key == Sound ? Verdict.Pass : Verdict.Fail;
            Trial[] missed = [.. trials.Where(trial => trial.Unit.Verdict != right)];
            Console.WriteLine($"  {trials.Key,-24} {1 - ((double)missed.Length / trials.Count()):P1} {right.Word()} of {trials.Count()}: "
                + $"{CheckCampaign.Tally(trials.Select(trial => trial.Unit.Verdict.Word()))}. "
                + $"First cause: {CheckCampaign.Tally(trials.Select(trial => trial.FirstCause))}.");
            Array.ForEach([.. missed.Take(MissesShown)], trial => Console.WriteLine($"      {trial}"));
        }
    }

    private static void Gauges(CheckItem[] items)
    {
        Console.WriteLine("\nSound units, air given");
        foreach (IGrouping<string, CheckItem> gauge in items.Where(item => item.Unit != Gauge.SignUnit).GroupBy(item => item.Name))
        {
            CheckItem[] judged = [.. gauge.Where(item => item is { Change: not null, Status: not Status.Skipped }).OrderBy(item => item.Change)];
            int unresolved = gauge.Count(item => item is { Status: Status.Skipped, Change: not null });
            string span = judged is [var least, ..] ? $"from {least.ChangeText,-11} to {judged[^1].ChangeText,-11}" : "";
            Console.WriteLine($"  {gauge.Key,-18} {span} {CheckCampaign.Tally(gauge.Select(item => item.Status.Word()))} ({unresolved} too noisy)");
        }
    }

    private sealed record Outcome(
        string Condition, DeviceSet Set, bool CalibrationStopped, double CalibrationS, double CheckS, Trial WithAir, Trial WithoutAir);
}
