using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>Compares each step of the servo with the baseline's steps of the same size and direction.</summary>
internal static class ServoComparison
{
    // Commands must agree closely. The travel may differ by more, but not by as much as a corrected servo_angle changes it.
    private const double SameCommand = 0.02, SameTravel = 0.1;

    // Up to this size a step is mostly lag. Steps of at least this share of the largest are mostly spent at the top rate.
    private const double SmallStepRad = Math.PI / 4, LargeShare = 0.45;
    private const int FewestSteps = 2;

    // Even a silent sensor times a step no better than this.
    private const double LeastError = 0.002;

    /// <summary>Null where the runs have too few small steps in common.</summary>
    public static MeasuredRatio? Lag(CalibrationRecord today, CalibrationRecord baseline) =>
        Compare(Steps(today).Where(step => Math.Abs(step.CommandRad) <= SmallStepRad), Steps(baseline), step => (step.LagS, step.LagErrorS));

    /// <summary>Null where the runs have too few large steps in common.</summary>
    public static MeasuredRatio? Rate(CalibrationRecord today, CalibrationRecord baseline) =>
        Compare(Large(today), Steps(baseline), step => (step.RateRadS, step.RateErrorRadS));

    /// <summary>The highest rate that any step was seen to keep up.</summary>
    public static double? FastestRadPerS(CalibrationRecord record) => Large(record).Max(step => (double?)step.RateRadS);

    private static IReadOnlyList<ServoStep> Steps(CalibrationRecord record) => record.Profile?.ServoSteps ?? [];

    private static IEnumerable<ServoStep> Large(CalibrationRecord record)
    {
        double largest = Steps(record).Select(step => Math.Abs(step.CommandRad)).DefaultIfEmpty().Max();
        return Steps(record).Where(step => Math.Abs(step.CommandRad) > Math.Max(SmallStepRad, LargeShare * largest));
    }

    private static bool AreSame(ServoStep one, ServoStep other) =>
        Math.Abs((one.CommandRad / other.CommandRad) - 1) <= SameCommand && Math.Abs((one.TravelRad / other.TravelRad) - 1) <= SameTravel;

    private static MeasuredRatio? Compare(
        IEnumerable<ServoStep> today, IReadOnlyList<ServoStep> baseline, Func<ServoStep, (double Value, double Error)> read)
    {
        double Variance(ServoStep step) => Math.Pow(Math.Max(read(step).Error / read(step).Value, LeastError), 2);
        var changes = new List<(double Log, double TodayVariance, double BaselineVariance)>();
        ServoStep[] steps = [.. today];
        foreach (ServoStep step in steps)
        {
            if (baseline.Where(other => AreSame(step, other)).ToArray() is [_, ..] same)
            {
                // Today's repeats of a step share the baseline's, whose noise therefore does not average out between them.
                double shared = steps.Count(other => AreSame(step, other)) / (double)same.Length;
                changes.Add((Math.Log(read(step).Value / same.Average(other => read(other).Value)), Variance(step), shared * same.Average(Variance)));
            }
        }

        if (changes.Count < FewestSteps)
        {
            return null;
        }

        double[] weights = [.. changes.Select(change => 1 / (change.TodayVariance + change.BaselineVariance))];
        double total = weights.Sum();
        double mean = changes.Select((change, i) => weights[i] * change.Log).Sum() / total;
        double ofBaseline = changes.Select((change, i) => weights[i] * weights[i] * change.BaselineVariance).Sum() / (total * total);

        // Steps that disagree by more than the sensor's noise widen today's part of the interval.
        double disagreement = changes.Select((change, i) => weights[i] * Math.Pow(change.Log - mean, 2)).Sum() / (changes.Count - 1);
        double ofToday = (Math.Max(disagreement, 1) / total) - ofBaseline;
        return new MeasuredRatio(Math.Exp(mean), 1.96 * Math.Sqrt(ofToday), 1.96 * Math.Sqrt(ofBaseline));
    }
}
