using System.Globalization;
using HilBench.Identification;
using MathNet.Numerics.Statistics;

namespace HilBench.Benchmarks.Identification;

internal sealed class UnitComparisonCampaign() : Measurement(
    "compare-units", "How often a unit with hobby habits differs from itself, and from itself with 5 % more power. Takes [UNITS [FIRST_SEED]].")
{
    private const double MorePower = 0.05;

    public override void Run(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        Outcome[] all = [.. Enumerable.Range(Argument(1, 1), Argument(0, 60)).SelectMany(OfOneUnit)];
        foreach (IGrouping<string, Outcome> outcomes in all.GroupBy(each => each.Condition))
        {
            Outcome[] judged = [.. outcomes.Where(each => each.Standing.Others.Any())];
            double[] differences = [.. judged.Select(each => each.Difference)];
            Console.WriteLine($"{outcomes.Key,-46} later is worse {judged.Count(each => each.Winner == 0),3}, better "
                + $"{judged.Count(each => each.Winner == 1),3}, of {outcomes.Count()} ({outcomes.Count() - judged.Length} not judged); "
                + $"difference {differences.Mean():P2} ± {differences.StandardDeviation():P2}; "
                + $"median noise {judged.Select(each => each.Noise).Median():P2}");
            foreach (Outcome missed in judged.Where(each => each.Winner != each.RightWinner).Take(4))
            {
                Console.WriteLine($"      {missed.Rig}: {missed.Difference:P1}, noise {missed.Noise:P1}");
            }
        }
    }

    private static IEnumerable<Outcome> OfOneUnit(int seed)
    {
        var trial = new ComparisonTrial(seed);
        foreach ((int day, double more) in new[] { (0, 0), (1, 0), (0, MorePower), (2, MorePower) })
        {
            CalibrationRecord later = trial.Again(day, more);
            foreach (bool airGiven in new[] { true, false })
            {
                string condition = $"{(more > 0 ? "5 % more power" : "The same")}, {(day == 0 ? "same" : "another")} day, "
                    + $"air {(airGiven ? "" : "not ")}given";
                yield return new Outcome(condition, trial.Rig, trial.Judge(later, airGiven), more > 0 ? 0 : null);
            }
        }
    }

    private sealed record Outcome(string Condition, HobbyRig Rig, Standing Standing, int? RightWinner)
    {
        public int? Winner => Standing.Winner is null ? null : Standing.Winner == Standing.Entries[0].Unit ? 0 : 1;

        public double Difference => (Standing.Entries[1].PowerW.Value / Standing.Entries[0].PowerW.Value) - 1;

        public double Noise => Standing.Others.Single().Noise.Value;
    }
}
