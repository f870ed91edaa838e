namespace HilBench.Identification;

/// <summary>Turns one run's readings of a load cell into loads. It takes out the zero and the sign, and fits nothing else.</summary>
internal sealed class TableCell
{
    private readonly HashSet<SteadyPoint> leftOut = new(ReferenceEqualityComparer.Instance);
    private readonly double[] restTimes, restLevels;
    private readonly double? ceiling;
    private readonly double offset;
    private readonly int sign;

    /// <param name="run">With a rotor that turned.</param>
    /// <param name="law">Null where the points gave none, as when all are at one speed.</param>
    /// <param name="read">A point's level of this cell.</param>
    public TableCell(Run run, SquareLaw? law, Func<SteadyPoint, Level> read)
    {
        SteadyPoint[] points = [.. run.Points.Where(point => double.IsFinite(read(point).Mean))];
        TaredCell? fitted = law?.Cells.GetValueOrDefault(run);
        (double TimeS, Level Level)[] rests =
            [.. fitted?.Rests ?? points.Where(point => point.IsRest).Select(point => (point.TimeS, read(point)))];
        (restTimes, restLevels) = ([.. rests.Select(rest => rest.TimeS)], [.. rests.Select(rest => rest.Level.Mean)]);
        ceiling = law is not null && law.Ceilings.TryGetValue(run, out double reading) ? reading : null;
        offset = fitted is { FitsOffset: true } ? fitted.Offset : 0;

        SteadyPoint? fastest = points.MaxBy(point => point.Speed);
        sign = fitted?.Sign ?? (fastest is not null && read(fastest).Mean < Zero(fastest.TimeS) ? -1 : 1);
        if (fitted is not null && law!.Outliers > 0)
        {
            leftOut.UnionWith(run.Loaded.Where(point => double.IsFinite(Load(point.TimeS, read(point)))));
            leftOut.ExceptWith(fitted.Points);
        }
    }

    /// <summary>The fit left the point out, as its reading is far off the others' curve.</summary>
    public bool IsOffCurve(SteadyPoint point) => leftOut.Contains(point);

    /// <summary>NaN where the cell gave no reading, or was saturated.</summary>
    public double Load(double timeS, Level level) =>
        ceiling is { } top && SquareLaw.IsAt(level.Mean, top) ? double.NaN : sign * (level.Mean - Zero(timeS));

    private double Zero(double timeS) => restTimes.Length > 0 ? Sample.Interpolate(restTimes, restLevels, timeS) : offset;
}
