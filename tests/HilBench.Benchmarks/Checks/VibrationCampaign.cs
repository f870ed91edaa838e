using System.Globalization;
using HilBench.Verdicts.Checks;

namespace HilBench.Benchmarks;

internal sealed class VibrationCampaign()
    : Measurement("check-vibration", "[UNITS [FIRST_SEED]]: sound and unbalanced hobby units with an accelerometer")
{
    public override void Run(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        List<(string Kind, Trial Trial)> trials = [];
        foreach (int seed in Enumerable.Range(Argument(1, 1), Argument(0, 100)))
        {
            var rig = new ShakenRig(seed);
            trials.Add(("sound", rig.Check(day: 1)));
            trials.Add(("3 times its own unbalance added", rig.Check(day: 2, 3 * rig.UnbalanceG)));
            trials.Add(("1 g added", rig.Check(day: 3, addedG: 1)));
        }

        foreach (IGrouping<string, Trial> kind in trials.GroupBy(each => each.Kind, each => each.Trial))
        {
            int blamed = kind.Count(trial => trial.Causes is [{ Name: Cause.UnbalancedPropeller }, ..]);
            Console.WriteLine($"{kind.Key}: {Tally(kind.Select(trial => trial.Unit.Verdict))}; unbalance named first in {blamed}");
            Console.WriteLine($"  the vibration alone: {Tally(kind.Select(trial => ShakenRig.Vibration(trial).Status))}");
            Verdict wanted = kind.Key == "sound" ? Verdict.Pass : Verdict.Fail;
            foreach (Trial trial in kind.Where(trial => trial.Unit.Verdict != wanted))
            {
                CheckItem item = ShakenRig.Vibration(trial);
                string off = trial.Unit.Stop ?? string.Join(", ", trial.Items.Where(each => each.Status > Status.Marginal).Select(each => each.Name));
                Console.WriteLine($"  {trial.Which}: {trial.Unit.Verdict} ({off}); {item.Evidence} ± {item.ChangeUncertainty:P0}");
            }
        }
    }

    private static string Tally<T>(IEnumerable<T> outcomes)
        where T : struct, Enum =>
        string.Join(", ", outcomes.CountBy(each => each).OrderBy(each => each.Key).Select(each => $"{each.Value} {each.Key}"));
}
