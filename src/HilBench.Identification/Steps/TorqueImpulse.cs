using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>An inertia, and what each step gave for it.</summary>
/// <param name="Estimate">Over all the steps.</param>
/// <param name="Steps">Each with its own value.</param>
/// <param name="SensorLagS">How late the sensor reads, against the speed.</param>
internal sealed record InertiaFit(Estimate Estimate, IReadOnlyList<(SpeedStep Step, double Value)> Steps, double SensorLagS);

/// <summary>J from the torque's impulse over steps, which is JΔω. Differentiating a noisy speed gives nothing of use.</summary>
internal static class TorqueImpulse
{
    // Each converter runs on its own clock, and is read at its own moment. Two of one rate agree to about this share of a sample.
    private const double UnequalLagShare = 0.07;

    // No step is better than this share of its impulse.
    private const double LeastError = 0.002;

    public static InertiaFit? Inertia(IReadOnlyList<SpeedStep> steps, SquareLaw torque, SquareLaw? thrust)
    {
        (SpeedStep Step, StepExcess Excess)[] rows = Excesses(steps, torque, Signal.Torque);
        if (rows.Length < 2)
        {
            return null;
        }

        // Thrust has no inertia in it, so its own excess shows how late the cells read. Without it, that comes from steps at
        // different speeds: what a late cell loses grows with speed, and J does not.
        Estimate? lag = thrust is null ? null : Lag(Excesses(steps, thrust, Signal.Thrust));
        double lagS = lag?.Value ?? 0;
        double lagDoubtS = lag is null ? double.PositiveInfinity : double.Hypot(lag.StandardError, rows.Max(row => UnequalLagS(row.Step.Run)));

        double Impulse(StepExcess excess, double lateS) => excess.Integral + (lateS * excess.Change);
        double speedScale = rows.Max(row => Math.Abs(row.Step.Change)), loadScale = rows.Max(row => Math.Abs(row.Excess.Change));
        double rough = Math.Abs(Sample.Median(rows.Select(row => Impulse(row.Excess, lagS) / row.Step.Change)));
        Observation Observe(SpeedStep step, StepExcess excess)
        {
            double ofSpeed = rough * double.Hypot(step.ChangeError, LeastError * step.Change);
            double error = double.Hypot(double.Hypot(excess.Error, excess.EdgeError()), ofSpeed);
            return new([excess.SpeedChange / speedScale, -excess.Change / loadScale], Impulse(excess, lagS), error);
        }

        Observation[] observations = [.. rows.Select(row => Observe(row.Step, row.Excess))];
        if (Regression.Fit(observations, [double.PositiveInfinity, lagDoubtS * loadScale]) is not { } fit)
        {
            return null;
        }

        // A stand that sticks may hold its reading back, or keep it up, for all of a step. Torque's own steps hide that, so thrust speaks for it.
        double frictionShare = new[] { torque, thrust }.Max(law => law?.Varying?.Friction / law?.Cell.MaxLoad) ?? 0;
        double ofFriction = 2 * frictionShare * torque.Cell.MaxLoad
            * Sample.Median(rows.Select(row => row.Step.During.Length / Math.Abs(row.Step.Change)));
        lagS += fit[1].Value / loadScale;
        return new InertiaFit(
            fit[0].Times(1 / speedScale).Widened(SamplingDoubt(rows, observations)).Widened(ofFriction),
            [.. rows.Select(row => (row.Step, Impulse(row.Excess, lagS) / row.Excess.SpeedChange))],
            lagS);
    }

    private static Estimate? Lag((SpeedStep Step, StepExcess Excess)[] rows)
    {
        const double LeastErrorS = 1e-4;
        static Observation Observe(StepExcess each) => new([1], -each.Integral / each.Change, double.Hypot(each.Error / each.Change, LeastErrorS));
        return Regression.Fit([.. rows.Select(row => Observe(row.Excess))], [double.PositiveInfinity])?[0];
    }

    /// <summary>A converter's filter delays it by about two of its samples, so cells of different rates differ by that too.</summary>
    private static double UnequalLagS(Run run) =>
        (UnequalLagShare * run.CellPeriodS) + (2 * Math.Abs(run.Recording[Signal.Thrust].Period() - run.Recording[Signal.Torque].Period()));

    /// <summary>The part of the edges' errors that the steps share, weighted as the fit weights them.</summary>
    private static double SamplingDoubt((SpeedStep Step, StepExcess Excess)[] rows, Observation[] observations) =>
        2 * StepExcess.Alikeness(rows.Select(row => row.Excess)) * Slope.Of(
            [.. rows.Select((row, i) => Math.Abs(row.Step.Change) / observations[i].Error)],
            [.. rows.Select((row, i) => row.Excess.EdgeError() / observations[i].Error)]);

    private static (SpeedStep, StepExcess)[] Excesses(IReadOnlyList<SpeedStep> steps, SquareLaw law, Signal signal)
    {
        var rows = new List<(SpeedStep, StepExcess)>();
        foreach (SpeedStep step in steps.Where(step => step.IsTurning))
        {
            if (!law.Cells.TryGetValue(step.Run, out TaredCell? cell) || step.Readings(signal) is not { } readings)
            {
                continue;
            }

            bool saturates = law.Ceilings.TryGetValue(step.Run, out double ceiling) && readings.Values.Any(each => SquareLaw.IsAt(each, ceiling));
            var excess = new StepExcess(step, readings with { Values = Array.ConvertAll(readings.Values, each => cell.Sign * each) }, law.Load);
            if (!saturates && !step.Clips(signal) && double.IsFinite(excess.Integral + excess.Error) && excess.Change != 0)
            {
                rows.Add((step, excess));
            }
        }

        return [.. rows];
    }
}
