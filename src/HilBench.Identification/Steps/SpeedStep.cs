using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A change of speed between two holds, with the steady windows just before and just after it.</summary>
internal sealed class SpeedStep
{
    private const int MaxSteps = 120;
    private const double LevelS = 1;

    private SpeedStep(Run run, Hold before, Hold after)
    {
        (Run, StartS, IsCommanded) = (run, after.Whole.StartS, after.IsCommanded);
        double level = Math.Max(LevelS, 2 * run.CellSettlingS);
        double end = Math.Min(after.Steady.StartS, StartS + (2 * after.RiseS) + (1.5 * run.CellSettlingS) + 0.05);
        Before = before.Steady with { StartS = Math.Max(before.Steady.StartS, before.Steady.EndS - level) };
        During = new Window(Before.EndS, end);
        After = new Window(end, Math.Min(after.Steady.EndS, end + level));
        (From, To) = (Speed.LevelIn(Before).Mean, Speed.LevelIn(After).Mean);
    }

    public Run Run { get; }

    public Series Speed => Run.Speed.Series;

    /// <summary>The time of the throttle step, or else a time just before the speed moved.</summary>
    public double StartS { get; }

    public bool IsCommanded { get; }

    public Window Before { get; }

    public Window During { get; }

    public Window After { get; }

    public double From { get; }

    public double To { get; }

    public double Change => To - From;

    public bool IsUp => To > From;

    /// <summary>Starting and stopping are other regimes: the ESC has lost, or not yet found, the rotor.</summary>
    public bool IsTurning => Math.Min(From, To) > Run.Speed.RestSpeed;

    /// <summary>Small enough to be a lag, and not a ramp at the ESC's current limit.</summary>
    public bool IsSmall => Math.Abs(Change) < 0.45 * Run.TopSpeed;

    /// <summary>A long log gives an even sample of its steps, and its largest, so that the cost stays bounded.</summary>
    public static IReadOnlyList<SpeedStep> In(Run run)
    {
        if (!run.Recording.HasTime)
        {
            return [];
        }

        double gap = Math.Max(0.03, 2.5 * Math.Max(run.Speed.Series.Period(), run.Recording[Signal.Throttle].Period()));
        double Final(Hold hold) => run.Speed.Series.At(hold.Whole.EndS);
        (Hold Before, Hold After, double Size)[] pairs = [.. run.Holds.Zip(run.Holds.Skip(1))
            .Where(pair => pair.Second.Whole.StartS - pair.First.Whole.EndS <= gap)
            .Select(pair => (pair.First, pair.Second, Final(pair.Second) - Final(pair.First)))];
        IEnumerable<int> largest = pairs.Length <= MaxSteps
            ? []
            : [pairs.Index().MaxBy(each => each.Item.Size).Index, pairs.Index().MinBy(each => each.Item.Size).Index];
        return [.. Sample.Spread(pairs.Length, MaxSteps).Union(largest).Order()
            .Select(i => new SpeedStep(run, pairs[i].Before, pairs[i].After))
            .Where(step => Math.Abs(step.Change) > Math.Max(0.025 * run.TopSpeed, 5 * run.Speed.Noise(step.To)) && run.TopSpeed > 0)];
    }

    /// <summary>A cell's peak during the step is flat: it repeats one reading for far longer than it does when steady.</summary>
    public bool Clips(Signal cell)
    {
        static int LongestRepeat(ReadOnlySpan<double> values, Predicate<double> counts)
        {
            int longest = 0;
            for (int i = 0, run = 0; i < values.Length; i++)
            {
                run = i > 0 && values[i] == values[i - 1] ? run + 1 : 1;
                longest = run > longest && counts(values[i]) ? run : longest;
            }

            return longest;
        }

        if (Run.Recording[cell] is not { } series || series.Slice(During).Values is not [_, ..] during)
        {
            return false;
        }

        (double lowest, double highest) = (during.Min(), during.Max());
        int usual = Math.Max(LongestRepeat(series.In(Before), _ => true), LongestRepeat(series.In(After), _ => true));
        bool IsPeak(double value) => (value == lowest || value == highest) && value != during[0] && value != during[^1];
        return LongestRepeat(during, IsPeak) > (2 * usual) + 1;
    }

    /// <summary>When the speed first passed a value on its way. NaN if it never did.</summary>
    public double TimeAt(double speed)
    {
        (int first, int count) = Speed.Indices(new Window(During.StartS, After.EndS)).GetOffsetAndLength(Speed.Count);
        (double[] times, double[] values) = Speed;
        for (int i = Math.Max(first, 1); i < first + count; i++)
        {
            if (IsUp ? values[i] >= speed && values[i - 1] < speed : values[i] <= speed && values[i - 1] > speed)
            {
                return double.Lerp(times[i - 1], times[i], (speed - values[i - 1]) / (values[i] - values[i - 1]));
            }
        }

        return double.NaN;
    }
}
