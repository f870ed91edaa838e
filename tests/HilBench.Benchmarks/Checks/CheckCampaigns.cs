using System.Globalization;
using HilBench.Verdicts.Checks;
using static HilBench.Benchmarks.Checks.CheckCampaign;

namespace HilBench.Benchmarks.Checks;

/// <summary>The arguments are a count of seeds, and the word "scattered" for units of many sizes.</summary>
internal static class CheckCampaign
{
    public const string Usage = "[SEEDS] [scattered]";

    private const int Baselines = 25;

    public static (CheckTrials Trials, int Seeds) Begin(string[] args, int seeds)
    {
        int count = args.Where(arg => arg.All(char.IsAsciiDigit)).Select(arg => int.Parse(arg, CultureInfo.InvariantCulture))
            .FirstOrDefault(seeds);
        return (new CheckTrials(Math.Min(Baselines, count), args.Contains("scattered")), count);
    }

    public static string Tally(IEnumerable<string> words) =>
        string.Join(", ", words.CountBy(word => word).OrderByDescending(each => each.Value).Select(each => $"{each.Key} {each.Value}"));
}

internal sealed class SmallestFaults() : Measurement("check-smallest", $"The smallest size of each fault that fails on every seed. {Usage}")
{
    private static readonly (string Fault, double[] Sizes)[] Ladders =
    [
        ("chipped-propeller", [0.03, 0.035, 0.04, 0.05]),
        ("wrong-propeller", [0.0075, 0.01, 0.015, 0.02]),
        ("worn-bearing", [0.06, 0.07, 0.08, 0.1]),
        ("slow-servo", [0.12, 0.13, 0.14, 0.16, 0.2]),
        ("servo-backlash", [1.2, 1.3, 1.5, 2]),
        ("weak-battery", [0.6, 0.7, 0.8, 1, 1.5]),
        ("drifted-cell", [0.05, 0.06, 0.07, 0.1]),
    ];

    public override void Run(string[] args)
    {
        (CheckTrials trials, int seeds) = Begin(args, 20);
        foreach ((string fault, double[] sizes) in Ladders)
        {
            foreach (string sized in sizes.Select(size => FormattableString.Invariant($"{fault}={size}")))
            {
                // One miss settles a size, so the rest of its seeds are not run.
                Trial[] caught = [.. Enumerable.Range(100_000, seeds).Select(seed => trials.Run(seed, sized))
                    .TakeWhile(trial => trial.Unit.Verdict >= Verdict.Fail)];
                Console.WriteLine(caught.Length < seeds
                    ? $"{sized,-26} missed on its seed number {caught.Length + 1}"
                    : $"{sized,-26} {Tally(caught.Select(trial => trial.Unit.Verdict.Word()))}. "
                        + $"First cause: {Tally(caught.Select(trial => trial.FirstCause))}.");
                if (caught.Length == seeds)
                {
                    break;
                }
            }
        }
    }
}
