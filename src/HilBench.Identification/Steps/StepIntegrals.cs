using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>An inertia, and what each step gave for it.</summary>
internal sealed record InertiaFit(Estimate Estimate, IReadOnlyList<(SpeedStep Step, double Value)> Steps);

/// <summary>
/// Inertia by integration over steps, as differentiating a noisy speed gives nothing of use. What a signal adds up to above its
/// steady level is what went into the rotor. That level is drawn between the windows just before and just after the step,
/// so that tare, drift and the steady models' errors cancel.
/// </summary>
internal static class StepIntegrals
{
    /// <summary>The torque's impulse is JΔω.</summary>
    public static InertiaFit? Inertia(IReadOnlyList<SpeedStep> steps, SquareLaw torque, SquareLaw? thrust)
    {
        var rows = new List<Row>();
        foreach (SpeedStep step in steps.Where(step => step.IsTurning))
        {
            if (Excess(step, torque, Signal.Torque) is not var (impulse, load))
            {
                continue;
            }

            // A cell that reads L seconds late loses L × the change in its load. Thrust has no inertia in it, so it shows L.
            double lag = thrust is not null && Excess(step, thrust, Signal.Thrust) is var (lost, change) ? -lost / change : double.NaN;
            rows.Add(new Row(step, NetSpeedChange(step), impulse, load, lag));
        }

        if (rows.Count(row => double.IsFinite(row.LagS)) is var lagged && lagged >= 2 && 2 * lagged >= rows.Count)
        {
            return Fit([.. rows.Where(row => double.IsFinite(row.LagS)).Select(row => row with { Y = row.Y + (row.LagS * row.Load) })]);
        }

        // Without thrust, L comes from steps at different speeds: what it loses grows with speed, and J does not.
        double[] loads = [.. rows.Select(row => row.Load)], changes = [.. rows.Select(row => row.X)];
        double[] x = Slope.Residuals(loads, changes), y = Slope.Residuals(loads, [.. rows.Select(row => row.Y)]);
        if (Slope.Fit(x, y, alreadyFitted: 1) is not { } inertia)
        {
            return null;
        }

        double late = Slope.Of(loads, [.. rows.Select(row => (inertia.Value * row.X) - row.Y)]);
        return new InertiaFit(inertia.Widened(SamplingDoubt(rows)),
            [.. rows.Select(row => (row.Step, (row.Y + (late * row.Load)) / row.X))]);
    }

    /// <summary>The supply's extra energy is (J/η)Δ(ω²/2). Steps up only: braking returns little of it.</summary>
    public static InertiaFit? InertiaOverEfficiency(IReadOnlyList<SpeedStep> steps)
    {
        SpeedStep[] rising = [.. steps.Where(step => step.IsUp && step.IsTurning)];
        var values = new List<(SpeedStep Step, double Value)>();
        foreach (SpeedStep step in rising.Count(step => step.IsSmall) >= 2 ? rising.Where(step => step.IsSmall) : rising)
        {
            if (step.Run.Recording[Signal.Current] is { } current && step.Run.Recording[Signal.Voltage] is { } voltage
                && Covers(current, step))
            {
                double extra = Excess(step, current, exponent: 3, (time, amps) => step.Run.CurrentSign * amps * voltage.At(time)).Integral;
                values.Add((step, extra / (NetSpeedChange(step) * (step.From + step.To) / 2)));
            }
        }

        return Sample.RobustMean([.. values.Select(each => each.Value)]) is { } mean ? new InertiaFit(mean, values) : null;
    }

    private static InertiaFit? Fit(Row[] rows)
    {
        // One corrupt reading spoils a step's whole impulse.
        double median = Sample.Median(rows.Select(row => row.Y / row.X));
        double limit = 6 * Sample.RobustDeviation(rows.Select(row => row.Y - (median * row.X)));
        Row[] kept = [.. rows.Where(row => rows.Length < 5
            || Math.Abs(row.Y - (median * row.X)) <= Math.Max(limit, 0.2 * Math.Abs(median * row.X)))];
        double[] changes = [.. kept.Select(row => row.X)];

        // The two cells' lags are taken to be equal, which no pair is to better than about a tenth of a sample.
        double lagDoubt = Slope.Of(changes, [.. kept.Select(row => 0.1 * row.Step.Run.CellPeriodS * row.Load)]);
        return Slope.Fit(changes, [.. kept.Select(row => row.Y)]) is { } inertia
            ? new InertiaFit(inertia.Widened(SamplingDoubt(kept)).Widened(lagDoubt), [.. kept.Select(row => (row.Step, row.Y / row.X))])
            : null;
    }

    /// <summary>
    /// Samples miss some of the torque's sharp edge. Steps that repeat in time with the cell all miss it alike, which their scatter
    /// does not show. Half the samples would be out by a known amount, and an edge behind a filter falls off as the cube of frequency.
    /// </summary>
    private static double SamplingDoubt(IReadOnlyList<Row> rows)
    {
        static double OddLessEven(SpeedStep step)
        {
            Series torque = step.Run.Recording[Signal.Torque]!.Slice(step.During);
            double[] values = torque.Values;
            double sum = Enumerable.Range(1, values.Length - 2)
                .Sum(i => (i % 2 == 0 ? 1 : -1) * (values[i - 1] - (2 * values[i]) + values[i + 1]));
            return Math.Abs(sum) / 4 * (torque.TimeS[^1] - torque.TimeS[0]) / (values.Length - 1);
        }

        return Slope.Of([.. rows.Select(row => Math.Abs(row.X))], [.. rows.Select(row => OddLessEven(row.Step))]) / 8;
    }

    private static bool Covers(Series series, SpeedStep step) =>
        series.In(step.Before).Length > 1 && series.In(step.During).Length > 2 && series.In(step.After).Length > 1;

    private static (double Integral, double Change)? Excess(SpeedStep step, SquareLaw law, Signal signal)
    {
        if (!law.Cells.TryGetValue(step.Run, out TaredCell? cell) || step.Run.Recording[signal] is not { } series || !Covers(series, step))
        {
            return null;
        }

        bool saturates = law.Ceilings.TryGetValue(step.Run, out double ceiling)
            && series.Slice(new Window(step.Before.StartS, step.After.EndS)).Values.Any(reading => SquareLaw.IsAt(reading, ceiling));
        return saturates || step.Clips(signal) ? null : Excess(step, series, exponent: 2, (_, reading) => cell.Sign * reading);
    }

    /// <summary>The integral above a steady level that goes as a power of the speed, and the change in that level.</summary>
    private static (double Integral, double Change) Excess(SpeedStep step, Series series, int exponent, Func<double, double, double> value)
    {
        double before = series.Integral(step.Before, value) / step.Before.Length;
        double after = series.Integral(step.After, value) / step.After.Length;
        return (series.Integral(step.During, value) - Steady(step, exponent, before, after), after - before);
    }

    private static double Steady(SpeedStep step, int exponent, double before, double after)
    {
        double from = Math.Pow(step.From, exponent), to = Math.Pow(step.To, exponent);
        double timeAfter =
            step.Speed.Integral(step.During, (_, speed) => ((speed * speed * (exponent == 3 ? speed : 1)) - from) / (to - from));
        return (before * (step.During.Length - timeAfter)) + (after * timeAfter);
    }

    /// <summary>The same excess, of ω̇. It is the change in speed, less what a rotor that is still creeping puts into the levels.</summary>
    private static double NetSpeedChange(SpeedStep step)
    {
        double before = step.Speed.TrendIn(step.Before), after = step.Speed.TrendIn(step.After);
        return step.Change - (after * step.After.Length / 2) - (before * step.Before.Length / 2) - Steady(step, 2, before, after);
    }

    private sealed record Row(SpeedStep Step, double X, double Y, double Load, double LagS);
}
