using HilBench.Logs;

namespace HilBench.Identification;

/// <param name="Text">What the model and its rows disagree on.</param>
/// <param name="Withholds">The figure would mislead even with a warning.</param>
internal sealed record Misfit(string Text, bool Withholds);

/// <summary>Holds a fitted model against the rows that it came from, whatever kind of file they were in. Null where they agree.</summary>
internal static class RowCheck
{
    private const int MostRows = 4000;

    // Below this share of the top speed, a real propeller's coefficient may be far from its value at the top.
    private const double FastShare = 0.5;

    // As shares of a point's load, and for a map, of the top of its range. Each is on top of three times the point's own noise.
    private const double LoadWarned = 0.07, LoadWithheld = 0.15, MapWarned = 0.05, MapWithheld = 0.12, Noises = 3;

    // A coefficient may pass the rows' own ratios, and a top load the largest reading, by these shares.
    private const double RatioSlack = 0.01, TopSlack = 0.05;

    private const string Causes = "The file may hold several propellers, motors or airspeeds, or the speed may be misread. "
        + "Choose one with --unit or --map, or fit them apart.";

    public static Misfit? Of(SquareLaw law, Signal signal)
    {
        string name = signal.ToString().ToLowerInvariant();
        Level Read(SteadyPoint point) => signal == Signal.Thrust ? point.Thrust : point.Torque;
        double top = law.Points.Max(each => each.Point.Speed);
        double[] misses =
        [
            .. from each in law.Varying?.Points ?? law.Points
               where each.Point.Speed > FastShare * top
               let load = law.Load(each.Point.Speed)
               select Math.Max(Math.Abs(each.Load - load) - (Noises * Read(each.Point).Error), 0) / load,
        ];
        double usual = Sample.Median(misses), rms = Sample.Rms(misses);
        if (usual > LoadWithheld || rms > LoadWarned)
        {
            return new Misfit($"The fitted {name} misses the faster steady points by {Plausibility.Percent(rms)} RMS. {Causes}",
                usual > LoadWithheld);
        }

        // From here on, the rows as the file has them: only a zero that was read at rest is taken out.
        (double Ratio, double Load)[] rows = [.. law.Cells.SelectMany(each => Rows(each.Key, each.Value, signal))];
        if (rows.Length == 0)
        {
            return null;
        }

        (double lowest, double highest, double largest) = (rows.Min(row => row.Ratio), rows.Max(row => row.Ratio), rows.Max(row => row.Load));
        Estimate coefficient = law.Coefficient;
        bool hasOffset = law.Cells.Values.Any(cell => cell.FitsOffset);
        bool isOutside = coefficient.Value > (1 + RatioSlack) * highest || coefficient.Value < (1 - RatioSlack) * lowest;
        string range = $"The {name} coefficient of {coefficient.Value:G3} is outside every row's own ratio to ω² ({lowest:G3} to {highest:G3})";
        if (hasOffset)
        {
            // An offset of a tenth of the load has a warning of its own.
            return isOutside && !law.Cells.Keys.Any(run => Plausibility.IsUntared(law, run))
                ? new Misfit($"{range}, since an offset was fitted. If the cell was tared, give --zero tared.", Withholds: false)
                : null;
        }

        return isOutside ? new Misfit($"{range}. Check the cell's zero, and the speed.", coefficient.Low > highest || coefficient.High < lowest)
            : coefficient.Value * top * top > (1 + TopSlack) * largest
                ? new Misfit($"The {name} coefficient gives {coefficient.Value * top * top:G3} at the top speed, "
                    + $"and the largest reading is {largest:G3}, in SI units. Check the fastest rows' speed, and the cell's range.", Withholds: false)
            : null;
    }

    public static Misfit? Of(ThrottleMap map, IEnumerable<SteadyPoint> points) => OfMap("throttle map",
        [.. points.Where(point => !point.IsRest && point.Throttle > 0)
            .Select(point => (point.Speed, map.Speed(point.Throttle, point.Voltage), point.SpeedError))]);

    public static Misfit? Of(ThrottleThrust map, IEnumerable<LoadPoint> points) => OfMap("thrust map",
        [.. points.Where(each => each.Point.Throttle >= 0).Select(each => (each.Load, map.ThrustN(each.Point.Throttle), each.Point.Thrust.Error))]);

    private static Misfit? OfMap(string name, (double Measured, double Mapped, double Error)[] points)
    {
        double top = points.Max(point => point.Measured);
        double rms = Sample.Rms(points.Select(point => Math.Max(Math.Abs(point.Measured - point.Mapped) - (Noises * point.Error), 0) / top));
        return rms > MapWarned
            ? new Misfit($"The {name} misses its own points by {Plausibility.Percent(rms)} of its range, RMS. The throttle may be another motor's, "
                + "or have changed too fast, or the supply or the propeller changed. Check the columns, or run a staircase.", rms > MapWithheld)
            : null;
    }

    private static IEnumerable<(double Ratio, double Load)> Rows(Run run, TaredCell cell, Signal signal)
    {
        Series readings = run.AsRead[signal]!;
        double slowest = cell.Points.Min(point => point.Speed);
        return from row in Sample.Spread(readings.Count, MostRows)
               let speed = run.Speed.Series.At(readings.TimeS[row])
               where speed >= slowest
               let load = cell.Sign * (readings.Values[row] - cell.ZeroAt(readings.TimeS[row]))
               select (load / (speed * speed), load);
    }
}
