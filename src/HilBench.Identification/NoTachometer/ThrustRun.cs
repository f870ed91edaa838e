using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>One recording that has thrust and no speed, sorted into steady points and steps.</summary>
internal sealed class ThrustRun
{
    // The finders of holds and steps follow a speed. They are given the thrust in its place, on a speed's usual scale.
    private const double TraceTop = 1000;

    private const int FewestInHold = 4;
    private const double SameThrottle = 0.002, NoThrottle = 0.02, HeldShare = 0.5;

    // As shares of the range: a current, and a change of thrust between the two lowest throttles, that are none.
    private const double NoCurrent = 0.0005, NoChange = 0.005;

    // Thrust grows at least in step with the throttle. More than this share of the top above that line is an offset.
    private const double MostExcess = 0.15;

    private readonly Series thrust;
    private readonly List<string> notes = [], warnings = [];

    public ThrustRun(Recording recording)
    {
        (Recording, thrust) = (recording, recording[Signal.Thrust]!);
        Series? throttle = recording[Signal.Throttle];
        Window[] windows = throttle is not null ? Settings(throttle) : Levels();
        SteadyPoint[] points =
            [.. windows.Select(Measure).Where(point => double.IsFinite(point.Thrust.Mean) && (throttle is null || point.Throttle >= 0))];
        if (points.Length == 0)
        {
            return;
        }

        points = points.Sum(point => double.IsFinite(point.Current) ? point.Current : 0) < 0
            ? [.. points.Select(point => point with { Current = -point.Current })]
            : points;
        Func<SteadyPoint, double> drive = throttle is not null ? point => point.Throttle : point => point.Current;
        SteadyPoint[] driven = [.. points.Where(point => double.IsFinite(drive(point))).OrderBy(drive)];
        double correlation = driven.Length > 1
            ? MathNet.Numerics.Statistics.Correlation.Pearson(driven.Select(drive), driven.Select(point => point.Thrust.Mean))
            : double.NaN;
        double largest = points.Select(point => point.Thrust.Mean).MaxBy(Math.Abs);
        Sign = (double.IsFinite(correlation) ? correlation : largest) < 0 ? -1 : 1;
        Zero = FindZero(points, driven);
        Points = [.. points.Select(point => new LoadPoint(point, Sign * (point.Thrust.Mean - Zero.Mean)))];

        // A dead cell's noise follows nothing, and is as large within a hold as between them.
        double span = Points.Max(each => each.Load) - Points.Min(each => each.Load);
        IsLive = !(Math.Abs(correlation) < 0.5) && span > 10 * Sample.Median(points.Select(point => point.Thrust.Error));
        Steps = recording.HasTime && IsLive && Trace(Sign, Zero.Mean, lift: 0) is { } run ? SpeedStep.In(run) : [];

        int used = points.Sum(point => thrust.In(point.Window).Length);
        string why = windows.Length < TableRows.MaxRows / 2 ? "for it to settle" : "out of an even sample";
        notes.Insert(0, $"With no speed, the thrust gave {points.Length} steady points, from {used} of {thrust.Count} rows."
            + (used < thrust.Count ? $" The others were left {why}." : ""));
    }

    public Recording Recording { get; }

    /// <summary>Their speeds are NaN.</summary>
    public IReadOnlyList<LoadPoint> Points { get; } = [];

    /// <summary>Of the thrust, on a scale of its own.</summary>
    public IReadOnlyList<SpeedStep> Steps { get; } = [];

    /// <summary>The thrust answers the throttle.</summary>
    public bool IsLive { get; }

    public int Sign { get; } = 1;

    public Level Zero { get; }

    public IReadOnlyList<string> Notes => notes;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The later half of each held throttle. Where it was hardly held, each row.</summary>
    private Window[] Settings(Series throttle)
    {
        (double[] times, double[] settings) = throttle;
        var runs = new List<(int Start, int End)>();
        for (int start = 0, end = 1; end <= settings.Length; end++)
        {
            if (end == settings.Length || Math.Abs(settings[end] - settings[start]) > SameThrottle)
            {
                runs.Add((start, end));
                start = end;
            }
        }

        (int Start, int End)[] holds = [.. runs.Where(run => run.End - run.Start >= FewestInHold)];
        int Driven((int Start, int End) run) => settings[run.Start] > NoThrottle ? run.End - run.Start : 0;
        bool isHeld = holds.Sum(Driven) >= HeldShare * runs.Sum(Driven);
        bool isStream = Recording.HasTime && throttle.Period() < Run.TablePeriodS;
        double usualHoldS = Sample.Median(holds.Select(run => times[run.End - 1] - times[run.Start]));
        if (isStream && (!isHeld || usualHoldS < Run.TablePeriodS))
        {
            warnings.Add("The throttle was never held for long, so the thrust trails it in every point. Run a staircase, a second or more a step.");
        }

        // A table's own rows stay, even where some settings are repeated.
        IReadOnlyList<(int Start, int End)> used = isHeld && Recording.HasTime ? holds : runs;
        Window Later((int Start, int End) run) => new(times[(run.Start + run.End) / 2], times[run.End - 1]);
        return [.. Sample.Spread(used.Count, TableRows.MaxRows).Select(i => Later(used[i]))];
    }

    /// <summary>Without a throttle, the stretches in which the thrust itself stays level.</summary>
    private Window[] Levels()
    {
        double[] some = [.. Sample.Spread(thrust.Count, TableRows.MaxRows).Select(row => thrust.Values[row])];
        (int sign, double weakest) = some.Max() >= -some.Min() ? (1, some.Min()) : (-1, some.Max());
        return [.. Trace(sign, weakest, lift: 0.1)?.Points.Select(point => point.Window) ?? []];
    }

    private SteadyPoint Measure(Window window)
    {
        Level Read(Signal signal) => Recording[signal].LevelIn(window);
        return new SteadyPoint(window, IsRest: false, Speed: double.NaN, Acceleration: 0,
            Read(Signal.Throttle).Mean, Read(Signal.Voltage).Mean, Read(Signal.Current).Mean, Read(Signal.Thrust), Read(Signal.Torque));
    }

    /// <param name="points">All of them.</param>
    /// <param name="driven">Those with a throttle, or else a current, from the least to the most.</param>
    private Level FindZero(SteadyPoint[] points, SteadyPoint[] driven)
    {
        if (Recording.Zero == CellZero.Tared)
        {
            notes.Add("The thrust was taken as tared.");
            return new Level(0, 0);
        }

        SteadyPoint lowest = driven.FirstOrDefault() ?? points.MinBy(point => Sign * point.Thrust.Mean)!;
        SteadyPoint[] bottom =
            [.. points.Where(point => ReferenceEquals(point, lowest) || Math.Abs(point.Throttle - lowest.Throttle) <= SameThrottle)];
        var level = new Level(Sample.Median(bottom.Select(point => point.Thrust.Mean)), bottom.Min(point => point.Thrust.Error));
        double most = points.Max(point => Sign * point.Thrust.Mean), span = most - (Sign * level.Mean);
        SteadyPoint? next = driven.FirstOrDefault(point => point.Throttle > lowest.Throttle + NoThrottle);
        bool isAtRest = lowest.Throttle <= NoThrottle || lowest.Current <= NoCurrent * points.Max(point => point.Current)
            || Math.Abs((next?.Thrust.Mean ?? double.NaN) - level.Mean) < NoChange * span;
        if (isAtRest)
        {
            notes.Add($"The thrust's zero of {level.Mean:G3} N is its reading with the rotor at rest.");
            return level;
        }

        double share = Sign * level.Mean / most, line = driven.Length > 0 ? lowest.Throttle / driven[^1].Throttle : double.NaN;
        if (most <= 0 || share < 0 || share > line + MostExcess || Recording.Zero == CellZero.Fitted)
        {
            warnings.Add($"The thrust was not tared, and the log has no rest. Its weakest point, {level.Mean:G3} N, was taken as its zero, "
                + "so every thrust may be too low. Start the log at rest, or give --zero tared.");
            return level;
        }

        (double.IsFinite(line) ? notes : warnings).Add("The log shows no rest, so the thrust was taken as tared.");
        return new Level(0, 0);
    }

    /// <param name="sign">Of the cell.</param>
    /// <param name="zero">Its reading at no load.</param>
    /// <param name="lift">A share of the range that is added, so that no level counts as a rest.</param>
    private Run? Trace(int sign, double zero, double lift)
    {
        double top = Sample.Spread(thrust.Count, TableRows.MaxRows).Max(row => sign * (thrust.Values[row] - zero));
        var signals = new Dictionary<Signal, Series>(Recording.Signals.Where(each => each.Key == Signal.Throttle))
        {
            [Signal.Speed] =
                thrust with { Values = Array.ConvertAll(thrust.Values, load => TraceTop * Math.Max((sign * (load - zero) / top) + lift, 0)) },
        };
        return top > 0 ? Run.Of(Recording with { Signals = signals }) : null;
    }
}
