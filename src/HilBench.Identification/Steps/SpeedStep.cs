using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// A change of speed between two holds, with the steady windows just before and just after it. The throttle may jump, or move
/// in any way that does not turn back.
/// </summary>
internal sealed class SpeedStep
{
    /// <summary>Of the top speed.</summary>
    public const double SmallShare = 0.45;

    private const int MaxSteps = 48;
    private const double LevelS = 1, LongestMoveS = 12;

    // A throttle that is led by the measured speed has that speed's noise in it.
    private const double BacktrackShare = 0.1;

    private SpeedStep(Run run, Hold before, Hold after)
    {
        (Run, IsCommanded) = (run, after.IsCommanded);
        Series? throttle = IsCommanded ? run.Recording[Signal.Throttle] : null;
        double arrivesS = after.Whole.StartS;
        Move = new Window(throttle?.TimeS[Math.Min(throttle.Indices(before.Whole).End.Value, throttle.Count - 1)] ?? arrivesS, arrivesS);
        (FromThrottle, ToThrottle) = (throttle?.At(before.Steady.Middle) ?? double.NaN, throttle?.At(after.Steady.Middle) ?? double.NaN);

        double level = Math.Max(LevelS, 2 * run.CellSettlingS);
        double end = Math.Min(after.Steady.StartS, arrivesS + (2 * after.RiseS) + (1.5 * run.CellSettlingS) + 0.05);
        Before = before.Steady with { StartS = Math.Max(before.Steady.StartS, before.Steady.EndS - level) };
        During = new Window(Before.EndS, end);
        After = new Window(end, Math.Min(after.Steady.EndS, end + level));
        (Level from, Level to) = (Speed.LevelIn(Before), Speed.LevelIn(After));
        (From, To, ChangeError) = (from.Mean, to.Mean, double.Hypot(from.Error, to.Error));
    }

    public Run Run { get; }

    public Series Speed => Run.Speed.Series;

    /// <summary>When the throttle began to move, or else a time just before the speed did.</summary>
    public double StartS => Move.StartS;

    /// <summary>While the throttle moved. It has no length for a jump.</summary>
    public Window Move { get; }

    /// <summary>NaN where the step is not commanded.</summary>
    public double FromThrottle { get; }

    public double ToThrottle { get; }

    public bool IsCommanded { get; }

    public Window Before { get; }

    public Window During { get; }

    public Window After { get; }

    public double From { get; }

    public double To { get; }

    public double Change => To - From;

    /// <summary>The standard error of <see cref="Change"/>.</summary>
    public double ChangeError { get; }

    public bool IsUp => To > From;

    /// <summary>Starting and stopping are other regimes: the ESC has lost, or not yet found, the rotor.</summary>
    public bool IsTurning => Math.Min(From, To) > Run.Speed.RestSpeed;

    /// <summary>Small enough to be a lag, and not a ramp at the ESC's current limit.</summary>
    public bool IsSmall => Math.Abs(Change) < SmallShare * Run.TopSpeed;

    /// <summary>The steps between settled holds.</summary>
    public static IReadOnlyList<SpeedStep> In(Run run) => Between(run, run.Holds.Zip(run.Holds.Skip(1)));

    /// <summary>Steps from or to a hold that did not settle. They show what accelerations the rotor reached, and nothing else.</summary>
    public static IReadOnlyList<SpeedStep> UnsettledIn(Run run) =>
        Between(run, run.AllHolds.Zip(run.AllHolds.Skip(1)).Where(pair => !pair.First.IsSettled || !pair.Second.IsSettled));

    /// <summary>A signal from just before the step to just after it, without its wild samples. Null unless it and the speed cover all that.</summary>
    public Series? Readings(Signal signal)
    {
        if (Run.Recording[signal] is not { } all || all.In(Before).Length < 2 || all.In(During).Length < 3 || all.In(After).Length < 2
            || HasGap(all) || HasGap(Speed))
        {
            return null;
        }

        (double before, double after) = (all.LevelIn(Before).Deviation, all.LevelIn(After).Deviation);
        double Deviation(double timeS) => timeS < During.StartS ? before : timeS > During.EndS ? after : Math.Max(before, after);
        return WildSamples.Without(all.Slice(new Window(Before.StartS, After.EndS)), Deviation, Math.Min(before, after));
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

    /// <summary>
    /// When the speed passed a value on its way, or NaN if it never did. That is counted as all the time that it spent short of the
    /// value, since noise and glitches would bring a first crossing forward.
    /// </summary>
    public double TimeAt(double speed)
    {
        const int ClearSamples = 12;
        (int first, int count) = Speed.Indices(new Window(During.StartS, After.EndS)).GetOffsetAndLength(Speed.Count);
        (double[] times, double[] values) = Speed;
        double sign = IsUp ? 1 : -1, shortS = 0;
        int from = Math.Max(first, 1), beyond = 0;
        for (int i = from; i < first + count && beyond < ClearSamples; i++)
        {
            (double early, double late) = (sign * (speed - values[i - 1]), sign * (speed - values[i]));
            double shortShare = early > 0 && late > 0 ? 1 : early > 0 || late > 0 ? Math.Max(early, late) / Math.Abs(early - late) : 0;
            shortS += shortShare * (times[i] - times[i - 1]);
            beyond = late <= 0 ? beyond + 1 : 0;
        }

        return beyond > 0 && shortS > 0 ? times[from - 1] + shortS : double.NaN;
    }

    /// <summary>A stalled computer logs nothing for a while, and what the step did then is not known.</summary>
    private bool HasGap(Series series)
    {
        const double GapPeriods = 5, ShortestGapS = 0.04;
        (int first, int count) = series.Indices(During).GetOffsetAndLength(series.Count);
        (int from, int to) = (Math.Max(first - 1, 0), Math.Min(first + count, series.Count - 1));
        double[] gaps = [.. Enumerable.Range(from, to - from).Select(i => series.TimeS[i + 1] - series.TimeS[i])];
        return gaps.Length == 0 || (gaps.Max() is > ShortestGapS and var longest && longest > GapPeriods * series.Period());
    }

    /// <summary>A long log gives an even sample of its steps, and its largest, so that the cost stays bounded.</summary>
    private static SpeedStep[] Between(Run run, IEnumerable<(Hold First, Hold Second)> neighbours)
    {
        if (!run.Recording.HasTime)
        {
            return [];
        }

        double gap = Math.Max(0.03, 2.5 * Math.Max(run.Speed.Series.Period(), run.Recording[Signal.Throttle].Period()));
        double Final(Hold hold) => run.Speed.Series.At(hold.Whole.EndS);
        (Hold Before, Hold After, double Size)[] pairs = [.. neighbours
            .Where(pair => pair.Second.Whole.StartS - pair.First.Whole.EndS <= gap || IsOneMove(run.Recording, pair.First, pair.Second))
            .Select(pair => (pair.First, pair.Second, Final(pair.Second) - Final(pair.First)))];
        IEnumerable<int> largest = pairs.Length <= MaxSteps
            ? []
            : [pairs.Index().MaxBy(each => each.Item.Size).Index, pairs.Index().MinBy(each => each.Item.Size).Index];
        return [.. Sample.Spread(pairs.Length, MaxSteps).Union(largest).Order()
            .Select(i => new SpeedStep(run, pairs[i].Before, pairs[i].After))
            .Where(step => Math.Abs(step.Change) > Math.Max(0.025 * run.TopSpeed, 5 * run.Speed.Noise(step.To)) && run.TopSpeed > 0)];
    }

    private static bool IsOneMove(Recording recording, Hold before, Hold after)
    {
        var move = new Window(before.Whole.EndS, after.Whole.StartS);
        if (!after.IsCommanded || move.Length > LongestMoveS
            || recording.Phases.Any(span => HoldFinder.IsUnsteady(span.Phase) && span.EndS > move.StartS && span.StartS < move.EndS))
        {
            return false;
        }

        ReadOnlySpan<double> settings = recording[Signal.Throttle]!.In(move);
        double size = settings.IsEmpty ? 0 : settings[^1] - settings[0], furthest = 0;
        foreach (double setting in settings)
        {
            double gone = Math.Sign(size) * (setting - settings[0]);
            furthest = Math.Max(furthest, gone);
            if (furthest - gone > BacktrackShare * Math.Abs(size))
            {
                return false;
            }
        }

        return size != 0;
    }
}
