using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>J/η from the supply's extra energy over steps up, which is (J/η)Δ(ω²/2). Braking returns too little of it.</summary>
internal static class SupplyEnergy
{
    private const int LagRounds = 12;
    private const double LagToleranceS = 3e-4;

    // A first-order filter has passed this part of an impulse after its mean delay.
    private const double TimedPart = 0.632;

    // A filter's lag is found from a surge that it has reshaped, which is good to this share of the lag and of a sample.
    private const double LagDoubtShare = 0.25;

    // Until the speed has come this far, a coarse current lies in other steps than at the end.
    private const double UnsettledPart = 0.95;

    /// <param name="steps">Of any kind.</param>
    /// <param name="loss">The shape of the steady power. Without it, the cube of the speed.</param>
    public static InertiaFit? InertiaOverEfficiency(IReadOnlyList<SpeedStep> steps, LossModel? loss)
    {
        Func<double, double> steady = (loss is { Cubic: > 0 } or { Quartic: > 0 } ? loss : new LossModel(0, 0, 1, 0)).PowerW;
        List<Row> rows = [.. steps.Where(step => step.IsUp && step.IsTurning).Select(step => Of(step, steady)).OfType<Row>()];
        rows = rows.Count(row => row.Step.IsSmall) >= 2 ? [.. rows.Where(row => row.Step.IsSmall)] : rows;

        // A part of the extra energy has come in when the rotor holds that part. A sensor that says so later is that late.
        double[] lags = [.. rows.Select(Lag).Where(double.IsFinite)];
        double lagS = lags.Length > 0 ? Sample.Median(lags) : 0;
        double scatterS = lags.Length > 0 ? 2.5 * Sample.RobustDeviation(lags.Select(each => each - lagS)) / Math.Sqrt(lags.Length) : 0;
        (SpeedStep Step, double Value)[] values = [.. rows.Select(row => (row.Step, (row.Excess.Integral + (lagS * row.Excess.Change)) / row.Gain))];
        if (Sample.RobustMean([.. values.Select(each => each.Value)]) is not { } mean)
        {
            return null;
        }

        double lagDoubtS = double.Hypot(scatterS, LagDoubtShare * double.Hypot(lagS, rows[0].Watts.Period()));
        double ofLag = lagDoubtS * Sample.Median(rows.Select(row => row.Excess.Change / row.Gain));
        return new InertiaFit(mean.Widened(ofLag).Widened(EdgeDoubt(rows)).Widened(Sample.Median(rows.Select(CoarseDoubt))), values, lagS);
    }

    private static Row? Of(SpeedStep step, Func<double, double> steady)
    {
        Run run = step.Run;
        if (step.Readings(Signal.Current) is not { } current || run.Recording[Signal.Voltage] is not { } voltage
            || run.CurrentZero.Hides(current.LevelIn(step.Before).Mean))
        {
            return null;
        }

        Series watts = current with { Values = [.. current.Values.Select((amps, i) => run.CurrentSign * amps * voltage.At(current.TimeS[i]))] };
        var excess = new StepExcess(step, watts, steady);
        return new Row(step, watts, excess, excess.SpeedChange * (step.From + step.To) / 2);
    }

    private static double Lag(Row row)
    {
        double heldS = row.Step.TimeAt(Math.Sqrt(double.Lerp(row.Step.From * row.Step.From, row.Step.To * row.Step.To, TimedPart)));
        double lagS = 0, beforeS = double.PositiveInfinity;
        for (int round = 0; round < LagRounds && Math.Abs(lagS - beforeS) > LagToleranceS; round++)
        {
            (beforeS, lagS) = (lagS, row.Excess.TimeOf(TimedPart, lagS) - heldS);
        }

        return lagS;
    }

    /// <summary>The surge's edge falls anywhere between two samples, which moves the energy by up to half the edge times their spacing.</summary>
    private static double EdgeDoubt(List<Row> rows)
    {
        double Edge(Row row)
        {
            double[] watts = row.Watts.Slice(row.Step.During).Values;
            return watts.Zip(watts.Skip(1), (first, next) => next - first).DefaultIfEmpty().Max() * row.Watts.Period() / 2 / row.Gain;
        }

        return Sample.Median(rows.Select(Edge)) * StepExcess.Alikeness(rows.Select(row => row.Excess));
    }

    /// <summary>A coarse current's steady level is off by the same in every like step, and the surge is measured from that level.</summary>
    private static double CoarseDoubt(Row row)
    {
        SpeedStep step = row.Step;
        double errorA = CoarseReadings.ErrorOf(step.Run.AsRead, Signal.Current);
        if (errorA == 0)
        {
            return 0;
        }

        double surgeS = step.TimeAt(double.Lerp(step.From, step.To, UnsettledPart)) - step.During.StartS;
        return 2 * errorA * step.Run.Recording[Signal.Voltage]!.At(step.During.StartS) * surgeS / row.Gain;
    }

    /// <summary>One step's supply power, and the Δ(ω²/2) that its excess paid for.</summary>
    private sealed record Row(SpeedStep Step, Series Watts, StepExcess Excess, double Gain);
}
