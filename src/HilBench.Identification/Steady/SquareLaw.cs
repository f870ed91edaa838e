using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A steady point's load, tared and positive.</summary>
internal readonly record struct LoadPoint(SteadyPoint Point, double Load);

/// <summary>Load = kω², for thrust or for torque, over every run of a unit.</summary>
/// <param name="Coefficient">Positive, whichever way the cell is mounted.</param>
/// <param name="Cell">For the record.</param>
/// <param name="Points">Those that were fitted.</param>
/// <param name="Cells">Each run's own tare and sign.</param>
/// <param name="Ceilings">The reading at which a run's cell saturated.</param>
/// <param name="Outliers">How many points were far off the law, and left out.</param>
internal sealed record SquareLaw(
    Estimate Coefficient, CellFit Cell, IReadOnlyList<LoadPoint> Points, IReadOnlyDictionary<Run, TaredCell> Cells,
    IReadOnlyDictionary<Run, double> Ceilings, int Outliers)
{
    /// <summary>The same points with a coefficient that varies. Null where they are at too few speeds.</summary>
    public LoadCurve? Varying { get; private init; }

    /// <summary>The steady load at a speed, by the curve where there is one.</summary>
    public double Load(double speed) => Varying?.Curve.Load(speed) ?? (Coefficient.Value * speed * speed);

    /// <param name="runs">Of one unit.</param>
    /// <param name="signal">Thrust or torque.</param>
    /// <param name="inertia">Takes what is left of Jω̇ out of torque, once J is known.</param>
    /// <returns>Null where too few points show a load that grows with speed.</returns>
    public static SquareLaw? Fit(IReadOnlyList<Run> runs, Signal signal, double inertia = 0)
    {
        Level Read(SteadyPoint point) => signal == Signal.Thrust ? point.Thrust : point.Torque;
        var cells = new Dictionary<Run, TaredCell>();
        var ceilings = new Dictionary<Run, double>();
        int outliers = 0;
        foreach (Run run in runs)
        {
            List<(SteadyPoint Point, double Reading)> loaded =
                [.. run.Loaded.Select(point => (point, Read(point).Mean)).Where(each => double.IsFinite(each.Mean))];
            if (Ceiling(loaded) is { } ceiling)
            {
                ceilings[run] = ceiling;
                loaded.RemoveAll(each => IsAt(each.Reading, ceiling));
            }

            if (loaded.Count == 0)
            {
                continue;
            }

            outliers += loaded.Count;
            loaded = WithoutOutliers(loaded);
            outliers -= loaded.Count;

            var untared = new TaredCell(loaded, [], CellZero.Fitted);
            CellZero zero = run.Recording.Zero;
            (double, Level)[] rests = run.Recording.HasExactZero ? [(0, new Level(0, 0))] : zero != CellZero.Auto ? [] : Rests(run, Read, untared);
            int sign = untared.FitsOffset ? untared.Sign : new TaredCell(loaded, rests, zero).Sign;
            cells[run] = new TaredCell([.. loaded.Select(each => (each.Point, each.Reading - (sign * inertia * each.Point.Acceleration)))],
                rests, zero);
        }

        double[] x = [.. cells.Values.SelectMany(cell => cell.X)], y = [.. cells.Values.SelectMany(cell => cell.Y)];
        double zeroError = Math.Sqrt(cells.Values.Sum(cell => cell.ZeroPull * cell.ZeroPull)) / x.Sum(value => value * value);
        Estimate? slope = x.Length == 1 ? OfOnePoint(cells.Values.Single(), Read) : Slope.Fit(x, y, cells.Values.Sum(cell => cell.TermsFitted));
        Estimate? coefficient = slope?.Widened(1.96 * zeroError);
        if (coefficient is not { Low: > 0, IsFinite: true })
        {
            return null;
        }

        LoadPoint[] points = [.. cells.Values.SelectMany(cell => cell.Points.Zip(cell.Loads, (point, load) => new LoadPoint(point, load)))];
        double relativeRms = Sample.Rms(points.Select(each => (each.Load / (coefficient.Value * each.Point.Speed * each.Point.Speed)) - 1));

        // Points that miss by more than their own size are a stand's shake, as with no propeller on, that happened to grow with speed.
        if (relativeRms > 1 && coefficient.RelativeHalfWidth > 0.3)
        {
            return null;
        }

        TaredCell first = cells.Values.First();
        var summary = new CellFit(first.Sign, first.TaredAtRest, first.Offset, first.Drift, points.Max(each => each.Load), relativeRms);
        LoadCurve? varying = LoadCurve.Fit(cells, Read, coefficient.Value, inertia);
        return new SquareLaw(coefficient, summary, points, cells, ceilings, outliers) { Varying = varying };
    }

    public static bool IsAt(double reading, double ceiling) => Math.Abs(reading - ceiling) <= 2e-4 * Math.Abs(ceiling);

    /// <summary>One point shows no scatter, so its own noise stands in. Null without a rest to measure its load from.</summary>
    private static Estimate? OfOnePoint(TaredCell cell, Func<SteadyPoint, Level> read)
    {
        const double LeastDoubt = 0.01, ClearErrors = 10;
        SteadyPoint point = cell.Points[0];
        double doubt = 2 * double.Hypot(read(point).Error / cell.Loads[0], 2 * point.SpeedError / point.Speed);
        return cell.TaredAtRest && cell.Loads[0] > ClearErrors * read(point).Error
            ? Estimate.Around(cell.Coefficient, cell.Coefficient * double.Hypot(doubt, LeastDoubt))
            : null;
    }

    /// <summary>
    /// Rests with no turning between them are one rest. One is passed over if the stand was touched during it,
    /// or if it is nowhere near where the loaded points lead, as when a logger writes zeros until its first reading.
    /// </summary>
    private static (double TimeS, Level Level)[] Rests(Run run, Func<SteadyPoint, Level> read, TaredCell untared)
    {
        var groups = new List<List<SteadyPoint>> { new() };
        foreach (SteadyPoint point in run.Points)
        {
            if (point.IsRest && double.IsFinite(read(point).Mean))
            {
                groups[^1].Add(point);
            }
            else if (!point.IsRest && groups[^1].Count > 0)
            {
                groups.Add([]);
            }
        }

        (double TimeS, Level Level)[] rests = [.. groups.Where(group => group.Count > 0).Select(group => (
            group.Average(point => point.TimeS),
            new Level(Sample.Median(group.Select(point => read(point).Mean)),
                Sample.Rms(group.Select(point => read(point).Error)) / Math.Sqrt(group.Count))))];
        double span = untared.Loads.Max(Math.Abs), calmest = rests.Select(rest => rest.Level.Error).DefaultIfEmpty().Min();
        bool canJudge = untared.FitsOffset && untared.Points.Count >= 5;
        return [.. rests.Where(rest => rest.Level.Error <= Math.Max(8 * calmest, 1e-3 * span)
            && !(canJudge && Math.Abs(rest.Level.Mean - untared.Offset) > 0.2 * span))];
    }

    /// <summary>The fastest point's reading, if a clearly slower point reads the same and others do not.</summary>
    private static double? Ceiling(List<(SteadyPoint Point, double Reading)> loaded)
    {
        if (loaded.Count < 3)
        {
            return null;
        }

        (SteadyPoint fastest, double reading) = loaded.MaxBy(each => each.Point.Speed);
        double span = loaded.Max(each => Math.Abs(each.Reading - reading));
        bool Same(double other) => IsAt(other, reading) && Math.Abs(other - reading) < 1e-3 * span;
        return loaded.Any(each => each.Point.Speed < 0.98 * fastest.Speed && Same(each.Reading)) ? reading : null;
    }

    /// <summary>Judges each point against a line through medians, which the wild points cannot pull toward themselves.</summary>
    private static List<(SteadyPoint Point, double Reading)> WithoutOutliers(List<(SteadyPoint Point, double Reading)> loaded)
    {
        if (loaded.Count < 6)
        {
            return loaded;
        }

        (double X, double Y)[] some =
            [.. Sample.Spread(loaded.Count, 40).Select(i => (Math.Pow(loaded[i].Point.Speed, 2), loaded[i].Reading))];
        double slope = Sample.Median(some.SelectMany(a => some.Where(b => b.X > 1.2 * a.X).Select(b => (b.Y - a.Y) / (b.X - a.X))));
        double[] offsets = [.. loaded.Select(each => each.Reading - (slope * each.Point.Speed * each.Point.Speed))];
        double offset = Sample.Median(offsets);
        double limit =
            Math.Max(6 * Sample.RobustDeviation(offsets.Select(each => each - offset)), 0.1 * Math.Abs(slope) * some.Max(each => each.X));
        return double.IsFinite(limit) ? [.. loaded.Where((_, i) => Math.Abs(offsets[i] - offset) <= limit)] : loaded;
    }
}
