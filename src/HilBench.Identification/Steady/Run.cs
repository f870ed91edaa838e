using HilBench.Logs;

namespace HilBench.Identification;

internal enum RunKind
{
    /// <summary>Each row is a steady point of its own.</summary>
    Table,

    /// <summary>Held settings, with steps between them.</summary>
    Holds,

    /// <summary>The speed was never held for long.</summary>
    Sweep,
}

/// <summary>One recording of a rotor, sorted into steady points.</summary>
internal sealed class Run
{
    private const int MaxRows = 5000;
    private const double RowsASecond = 100, TablePeriodS = 0.4, MaxTiltRad = 0.06;

    private Run(Recording recording, SpeedTrace speed, RunKind kind, IEnumerable<Window> windows)
    {
        (Recording, Speed, Kind) = (recording, speed, kind);
        SteadyPoint[] points = WithoutTiltedLoads([.. windows.Select(Measure).Where(point => double.IsFinite(point.Speed))]);
        SteadyPoint[] turning = [.. points.Where(point => !point.IsRest)];

        // A speed of zero is a rest only if the throttle and the current agree. Otherwise the sensor was silent, or the rotor jammed.
        double lowestThrottle = turning.Select(point => point.Throttle).Where(value => value > 0).DefaultIfEmpty(1).Min();
        double[] currents = [.. points.Select(point => point.Current).Where(double.IsFinite).DefaultIfEmpty()];
        CurrentSign = turning.MaxBy(point => point.Speed)?.Current < 0 && -currents.Min() > currents.Max() ? -1 : 1;
        double least = currents.Min(Math.Abs), idleCurrent = least + Math.Max(0.1 * (currents.Max(Math.Abs) - least), 0.1);
        Points = [.. points.Where(point => !point.IsRest || !(point.Throttle >= lowestThrottle || Math.Abs(point.Current) > idleCurrent))
            .Select(point => point with { Current = CurrentSign * point.Current })];
        FalseRests = points.Length - Points.Count;
        TopSpeed = turning.Select(point => point.Speed).DefaultIfEmpty().Max();
    }

    public Recording Recording { get; }

    public SpeedTrace Speed { get; }

    public RunKind Kind { get; }

    /// <summary>In time order, rests included.</summary>
    public IReadOnlyList<SteadyPoint> Points { get; }

    public IReadOnlyList<Hold> Holds { get; private init; } = [];

    /// <summary>The time between the slower load cell's samples.</summary>
    public double CellPeriodS { get; private init; }

    public double CellSettlingS => HoldFinder.SettlingSamples * CellPeriodS;

    /// <summary>-1 where the current sensor is wired backward. <see cref="Points"/> are already put right.</summary>
    public int CurrentSign { get; }

    /// <summary>How many points read no speed while the motor was driven.</summary>
    public int FalseRests { get; }

    /// <summary>The highest steady speed; zero if the rotor never held one.</summary>
    public double TopSpeed { get; }

    /// <summary>The points that coefficients are fitted to. Below a fifth of the top speed, loads are under 4 % and mostly noise.</summary>
    public IEnumerable<SteadyPoint> Loaded => Points.Where(point => !point.IsRest && point.Speed > 0.2 * TopSpeed);

    /// <summary>Null for a recording without speed.</summary>
    public static Run? Of(Recording recording)
    {
        if (recording[Signal.Speed] is not { Count: > 0 } raw)
        {
            return null;
        }

        double second = recording.HasTime ? 1 : RowsASecond;
        if (raw.Count > 1 && (recording.HasTime ? raw.Period() < TablePeriodS : raw.Count > 50))
        {
            SpeedTrace speed = SpeedTrace.Cleaned(raw, second);
            var finder = new HoldFinder(recording, speed, second);
            if (finder.Find() is { } holds)
            {
                IEnumerable<Window> windows = finder.OpeningRest(holds).Concat(holds.Select(hold => hold.Steady));
                return new Run(recording, speed, RunKind.Holds, windows) { Holds = holds, CellPeriodS = finder.CellPeriodS };
            }

            if (recording.HasTime)
            {
                return new Run(recording, speed, RunKind.Sweep, finder.SweepWindows());
            }
        }

        SpeedTrace asRead = SpeedTrace.AsRead(raw);
        IEnumerable<Window> rows = SteadyRows(asRead, recording[Signal.Throttle]).Select(i => new Window(raw.TimeS[i], raw.TimeS[i]));
        return new Run(recording, asRead, RunKind.Table, rows.Distinct());
    }

    /// <summary>
    /// Every row of a table of results. Where a slow logger shows each setting several times, only the rows that repeat one.
    /// </summary>
    private static int[] SteadyRows(SpeedTrace speed, Series? throttle)
    {
        (double[] times, double[] values) = speed.Series;
        int[] rows = [.. Sample.Spread(values.Length, MaxRows)];
        int[] repeats = [.. rows.Where(i => i > 0 && Math.Abs(values[i] - values[i - 1]) <= 0.03 * values[i]
            && (throttle is null || Math.Abs(throttle.At(times[i]) - throttle.At(times[i - 1])) < 0.002))];
        bool Turns(int row) => values[row] > speed.RestSpeed;
        bool isLogger = rows.Length >= 30 && repeats.Count(Turns) >= 0.4 * rows.Count(Turns);
        return isLogger ? [.. rows.Where(i => i == 0 && !Turns(i)), .. repeats] : rows;
    }

    /// <summary>A tilted unit pushes across its cells, or rests its weight on them differently, so only the usual tilt counts.</summary>
    private SteadyPoint[] WithoutTiltedLoads(SteadyPoint[] points)
    {
        if ((Recording[Signal.TiltCommand] ?? Recording[Signal.Tilt]) is not { } tilt)
        {
            return points;
        }

        double[] tilts = [.. points.Select(point => tilt.LevelIn(point.Window).Mean)];
        double[] known = [.. tilts.Where(double.IsFinite).OrderBy(Math.Abs)];
        double usual = known.Length > 0 ? known[known.Length / 4] : 0;
        return [.. points.Select(
            (point, i) => Math.Abs(tilts[i] - usual) > MaxTiltRad ? point with { Thrust = Level.None, Torque = Level.None } : point)];
    }

    private SteadyPoint Measure(Window window)
    {
        Level Read(Signal signal) => Recording[signal].LevelIn(window);
        double speed = Speed.Series.LevelIn(window).Mean;
        bool rests = speed <= Speed.RestSpeed;
        return new SteadyPoint(
            window, rests, speed, Recording.HasTime && !rests ? Speed.Series.TrendIn(window) : 0,
            Read(Signal.Throttle).Mean, Read(Signal.Voltage).Mean, Read(Signal.Current).Mean, Read(Signal.Thrust), Read(Signal.Torque));
    }
}
