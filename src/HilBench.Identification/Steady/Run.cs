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
    /// <summary>Rows this far apart show no step.</summary>
    public const double TablePeriodS = 0.4;

    private const double RowsASecond = 100, MaxTiltRad = 0.06;
    private const int FewestHoldsAtTare = 3;

    // Near its floor, a sensor hears only some of the rotor's pulses, and its reading is low and ragged.
    private const double RaggedShare = 0.02, RaggedNoises = 5;

    private double? speedFloor;

    private Run(Recording recording, SpeedTrace speed, RunKind kind, IEnumerable<Window> windows)
    {
        (AsRead, Speed, Kind) = (recording, speed, kind);
        SteadyPoint[] points = WithoutTiltedLoads([.. windows.Select(Measure).OfType<SteadyPoint>()]);
        SteadyPoint[] turning = [.. points.Where(point => !point.IsRest)];
        TopSpeed = turning.Select(point => point.Speed).DefaultIfEmpty().Max();

        CurrentZero = CurrentZero.Of(recording, turning);
        Recording = CurrentZero.TakenFrom(recording);
        double zero = CurrentZero.Amps.Value;
        double[] currents = [.. points.Select(point => point.Current - zero).Where(double.IsFinite).DefaultIfEmpty()];
        CurrentSign = turning.MaxBy(point => point.Speed)?.Current < zero && -currents.Min() > currents.Max() ? -1 : 1;
        double Amps(double reading) => CurrentZero.Hides(reading - zero) ? double.NaN : CurrentSign * (reading - zero);

        // A speed of zero is a rest only if the throttle and the current agree. Otherwise the sensor was silent, or the rotor jammed.
        double lowestThrottle = turning.Select(point => point.Throttle).Where(value => value > 0).DefaultIfEmpty(1).Min();
        double least = currents.Min(Math.Abs), idleCurrent = least + Math.Max(0.1 * (currents.Max(Math.Abs) - least), 0.1);
        bool IsFalse(SteadyPoint point) => point.IsRest && (point.Throttle >= lowestThrottle || Math.Abs(point.Current - zero) > idleCurrent);
        FalseRests = points.Count(IsFalse);

        // Under a little throttle, the rotor may turn too slowly to be heard. Such a rest serves only where there is no better one.
        bool hasUndrivenRest = points.Any(point => point.IsRest && point.Throttle <= 0);
        bool MayTurn(SteadyPoint point) => point.IsRest && point.Throttle > 0 && hasUndrivenRest;
        Points =
        [
            .. points.Where(point => !IsFalse(point) && !MayTurn(point)).Select(point => point with { Current = Amps(point.Current) }),
        ];
    }

    /// <summary>With the current's zero taken out.</summary>
    public Recording Recording { get; }

    public Recording AsRead { get; }

    public CurrentZero CurrentZero { get; }

    public SpeedTrace Speed { get; }

    public RunKind Kind { get; }

    /// <summary>In time order, rests included.</summary>
    public IReadOnlyList<SteadyPoint> Points { get; }

    /// <summary>Those that settled.</summary>
    public IReadOnlyList<Hold> Holds { get; private init; } = [];

    public IReadOnlyList<Hold> AllHolds { get; private init; } = [];

    public IReadOnlyList<RotorStop> Stops { get; private init; } = [];

    /// <summary>Below this, the speed sensor does not hear the rotor. Zero where it was not seen to go deaf.</summary>
    public double SpeedFloor => speedFloor ??= Identification.SpeedFloor.Of(this)?.Value ?? 0;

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
        if (raw.Count > 1 && (recording.HasTime ? raw.Period() < TablePeriodS : TableRows.IsStream(raw, recording[Signal.Throttle])))
        {
            SpeedTrace speed = SpeedTrace.Cleaned(recording, second);
            IReadOnlyList<RotorStop> stops = recording.HasTime ? RotorStop.In(speed, recording[Signal.Throttle]) : [];
            var finder = new HoldFinder(recording, speed, stops, second);
            if (finder.Find() is { } found)
            {
                Hold[] holds = [.. found.Select(hold => hold.IsSettled && IsRagged(speed, hold) ? hold with { IsSettled = false } : hold)];
                Hold[] settled = [.. holds.Where(hold => hold.IsSettled)];
                return new Run(recording, speed, RunKind.Holds, finder.OpeningRest(holds).Concat(settled.Select(hold => hold.Steady)))
                {
                    Holds = settled,
                    AllHolds = holds,
                    Stops = stops,
                    CellPeriodS = finder.CellPeriodS,
                };
            }

            if (recording.HasTime)
            {
                return new Run(recording, speed, RunKind.Sweep, finder.SweepWindows()) { Stops = stops };
            }
        }

        SpeedTrace asRead = SpeedTrace.AsRead(raw);
        IEnumerable<Window> rows = TableRows.Steady(asRead.Series, recording[Signal.Throttle]).Select(i => new Window(raw.TimeS[i], raw.TimeS[i]));
        return new Run(recording, asRead, RunKind.Table, rows.Distinct());
    }

    /// <summary>The means over a window, as read. Null where it holds no speed.</summary>
    public SteadyPoint? Measure(Window window)
    {
        Level Read(Signal signal) => AsRead[signal].LevelIn(window);
        (double speed, double speedError, _) = Speed.Series.LevelIn(window);
        bool rests = speed <= Speed.RestSpeed;
        Level current = Read(Signal.Current);
        return !double.IsFinite(speed) ? null : new SteadyPoint(
            window, rests, speed, AsRead.HasTime && !rests ? Speed.Series.TrendIn(window) : 0,
            Read(Signal.Throttle).Mean, Read(Signal.Voltage).Mean, current.Mean, Read(Signal.Thrust), Read(Signal.Torque))
        { SpeedError = speedError, CurrentError = double.Hypot(current.Error, CoarseReadings.ErrorOf(AsRead, Signal.Current)) };
    }

    private static bool IsRagged(SpeedTrace speed, Hold hold) =>
        speed.Series.At(hold.Steady.EndS) < Identification.SpeedFloor.HighestShare * speed.Top
        && speed.Series.LevelIn(hold.Steady) is var level && level.Mean > speed.RestSpeed
        && level.Deviation > Math.Max(RaggedShare * level.Mean, RaggedNoises * speed.Noise(level.Mean));

    /// <summary>That of the first rest, where the cells are tared, if the rotor was held there too. Otherwise one of the smallest.</summary>
    private static double UsualTilt(SteadyPoint[] points, double[] tilts)
    {
        double atRest = tilts.Where((_, i) => points[i].IsRest).FirstOrDefault(double.NaN);
        int heldThere = tilts.Where((tilt, i) => !points[i].IsRest && Math.Abs(tilt - atRest) <= MaxTiltRad).Count();
        if (heldThere >= FewestHoldsAtTare)
        {
            return atRest;
        }

        double[] known = [.. tilts.Where(double.IsFinite).OrderBy(Math.Abs)];
        return known.Length > 0 ? known[known.Length / 4] : 0;
    }

    /// <summary>A tilted unit pushes across its cells, or rests its weight on them differently, so only the usual tilt counts.</summary>
    private SteadyPoint[] WithoutTiltedLoads(SteadyPoint[] points)
    {
        if ((AsRead[Signal.TiltCommand] ?? AsRead[Signal.Tilt]) is not { } tilt)
        {
            return points;
        }

        double[] tilts = [.. points.Select(point => tilt.LevelIn(point.Window).Mean)];
        double usual = UsualTilt(points, tilts);
        return [.. points.Select(
            (point, i) => Math.Abs(tilts[i] - usual) > MaxTiltRad ? point with { Thrust = Level.None, Torque = Level.None } : point)];
    }
}
