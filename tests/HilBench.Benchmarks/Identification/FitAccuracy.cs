using System.Globalization;
using System.Text.RegularExpressions;

namespace HilBench.Benchmarks.Identification;

internal sealed partial class FitAccuracy() : Measurement("fit-accuracy",
    "Errors, interval coverage, trips and warnings of calibrations, behind each device set. Takes [UNITS [FIRST_SEED [SET]]]; 500 from 1.")
{
    private const string Tidy = "tidy";
    private const int MostNamed = 3;

    public override void Run(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        foreach (string name in args.Length > 2 ? args[2..] : [.. Enum.GetNames<DeviceSet>(), Tidy])
        {
            DeviceSet? set = name == Tidy ? null : Enum.Parse<DeviceSet>(name, ignoreCase: true);
            AccuracyTrial[] trials = [.. Enumerable.Range(Argument(1, 1), Argument(0, 500)).AsParallel().AsOrdered()
                .Select(seed => set is { } devices ? AccuracyTrial.OfHobbyUnit(seed, devices) : AccuracyTrial.OfTidyUnit(seed))];
            Console.WriteLine($"{name}: {trials.Length} units of 3 to 22 inches; the longest took {trials.Max(trial => trial.RigTimeS):F1} s");
            IEnumerable<Truth> ofCells = set == DeviceSet.Telemetry ? [] : AccuracyStudy.OfCells;
            PrintScores(trials, [.. ofCells, .. AccuracyStudy.OfSupply, .. set is null ? AccuracyStudy.OfTidyUnits : AccuracyStudy.OfEsc]);
            PrintCounts(trials);
            Console.WriteLine();
        }
    }

    private static void PrintScores(AccuracyTrial[] trials, Truth[] truths)
    {
        Console.WriteLine($"{"figure",-40}{"units",6}{"missing",8}{"median error",14}{"bias",10}{"half-width",12}{"holds truth",13}");
        foreach (Score score in truths.Select(truth => AccuracyStudy.Score(truth, trials)))
        {
            Console.WriteLine($"{score.Name,-40}{score.Units,6}{score.Missing,8}{score.MedianError,14:P3}"
                + $"{score.Bias,10:P3}{score.MedianHalfWidth,12:P3}{score.Coverage,13:P1}");
        }

        double[] misses = [.. trials.Select(AccuracyStudy.MapError).Order()];
        Console.WriteLine($"throttle map at ±15 % volts: the speed is out by {misses[misses.Length / 2]:P2} in the median unit, "
            + $"and {misses[^1]:P2} at worst");
    }

    private static void PrintCounts(AccuracyTrial[] trials)
    {
        AccuracyTrial[] sound = [.. trials.Where(trial => !trial.HasDerated)];
        Count("trips and unconfirmed stops", trials, trial => trial.Summary.Stopped);
        Count("without both lags and a dead time", trials,
            trial => trial.Record is not { TimeConstantUp: { }, TimeConstantDown: { }, DeadTime: { } });
        Count("without limit curves", trials, trial => trial.Record.LimitCurves is null);
        Count("braking not known", trials, trial => trial.Record.Braking?.Active is null);
        Count("braking wrong", trials, trial => trial.Record.Braking?.Active == !trial.Unit.Esc.Brakes);
        Count("derated without a warning", [.. trials.Except(sound)],
            trial => !trial.Record.Warnings.Any(text => text.Contains("derat", StringComparison.Ordinal)));
        Count("sound with a warning", sound, trial => trial.Record.Warnings.Count > 0);
        Count("of those, with a needless one (a servo's short travel is due one)", sound, trial => trial.NeedlessWarnings.Any());
        foreach (string kind in sound.SelectMany(trial => trial.NeedlessWarnings).Select(Kind).Distinct())
        {
            Count($"  {kind}", sound, trial => trial.NeedlessWarnings.Any(text => Kind(text) == kind));
        }
    }

    private static void Count(string what, AccuracyTrial[] trials, Func<AccuracyTrial, bool> counts)
    {
        AccuracyTrial[] found = [.. trials.Where(counts)];
        string named = found.Length > 0 ? $" ({string.Join("; ", found.Take(MostNamed).Select(trial => trial.Name))})" : "";
        Console.WriteLine($"{what}: {found.Length} of {trials.Length}{named}");
    }

    private static string Kind(string warning) => string.Concat(Number().Replace(warning, "#").Take(70));

    [GeneratedRegex(@"-?\d[\d.]*(E-?\d+)?")]
    private static partial Regex Number();
}
