using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Identification;

/// <param name="Curves">Null where none fit.</param>
/// <param name="Warning">Why none fit, or where they are extrapolated. Null if all is well.</param>
internal sealed record FittedCurves(LimitCurves? Curves, string? Warning);

/// <summary>
/// Finds the roomiest limit curves that stay inside what was measured, and still draw the rotor to its equilibrium speed.
/// </summary>
internal static class CurveFitter
{
    private const double Margin = 0.98;

    // The shares of the range that may go unmeasured with no warning. More is allowed where an edge's steps begin: a plan starts its
    // large steps well above idle, so that the motor keeps its sync, and the edge is only carried on level from there.
    private const double SlackAtGoal = 0.15, SlackAtStart = 0.35;

    // Each shape is the three free heights over the height at the equilibrium speed.
    private static readonly double[] UpperAtMin = [1, 1.1, 1.25, 1.5, 1.8, 2.2, 2.8, 3.5];
    private static readonly double[] UpperAtHigh = [0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5, 0.65, 0.8, 0.95];
    private static readonly double[] LowerAtLow = [0.02, 0.05, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5, 0.65, 0.8, 0.95];

    public static FittedCurves Fit(MeasuredEnvelope measured, AccelerationEnvelope? physical, double equilibrium)
    {
        double min = measured.SpeedsRadS[0], max = measured.SpeedsRadS[^1], span = max - min;
        if (!(equilibrium > min + (0.02 * span) && equilibrium < max - (0.02 * span)))
        {
            return new FittedCurves(null, $"The equilibrium speed of {Rpm.From(equilibrium):F0} RPM is not well inside the measured "
                + $"{Rpm.From(min):F0} to {Rpm.From(max):F0} RPM. Choose a speed within that, or calibrate over a wider range.");
        }

        // The paper's knees, at 10 % and 90 % of the range, unless the equilibrium needs the room.
        double low = Math.Min(min + (0.1 * span), (min + equilibrium) / 2), high = Math.Max(max - (0.1 * span), (equilibrium + max) / 2);
        double[] speeds = [.. Enumerable.Range(0, 41).Select(i => min + (span * Math.Clamp(i / 40.0, 1e-4, 1 - 1e-4)))
            .Concat(measured.SpeedsRadS.Skip(1).SkipLast(1)).Concat([low, equilibrium, high])];
        double[] ceiling = [.. speeds.Select(speed => Math.Min(measured.Upper(speed), physical?.Upper(speed) ?? double.MaxValue))];
        double[] floor = [.. speeds.Select(speed => Math.Max(measured.Lower(speed), physical?.Lower(speed) ?? double.MinValue))];

        LimitCurves Curves(double atMin, double atHigh, double atLow, double scale)
        {
            double atMax = atLow + ((1 - atLow) * ((max * max) - (low * low)) / ((equilibrium * equilibrium) - (low * low)));
            return new LimitCurves(min, low, equilibrium, high, max, scale * atMin, scale * atHigh, -scale * atLow, -scale * atMax);
        }

        // A parabola that still falls at the high speed cannot have dipped below zero on the way.
        bool Falls(double atMin, double atHigh)
        {
            double first = (1 - atMin) / (equilibrium - min), second = (atHigh - 1) / (high - equilibrium);
            return second + ((second - first) * (high - equilibrium) / (high - min)) <= 0;
        }

        var best = (
            from atMin in UpperAtMin
            from atHigh in UpperAtHigh
            where Falls(atMin, atHigh)
            from atLow in LowerAtLow
            let fit = Room(Curves(atMin, atHigh, atLow, 1), speeds, ceiling, floor)
            select (atMin, atHigh, atLow, fit.Scale, fit.Room)).DefaultIfEmpty().MaxBy(shape => shape.Room);
        return best.Room > 0
            ? new FittedCurves(Curves(best.atMin, best.atHigh, best.atLow, Margin * best.Scale), Extrapolation(measured, equilibrium))
            : new FittedCurves(null, "No limit curves fit inside the measured accelerations. Run full-range throttle steps, up and down.");
    }

    /// <summary>The largest scale at which a shape fits, and then its mean width plus its width at the equilibrium.</summary>
    private static (double Scale, double Room) Room(LimitCurves shape, double[] speeds, double[] ceiling, double[] floor)
    {
        double scale = double.MaxValue, width = 0;
        for (int i = 0; i < speeds.Length; i++)
        {
            double upper = shape.Upper(speeds[i]), lower = shape.Lower(speeds[i]);
            if ((upper + lower) * Math.Sign(shape.EquilibriumSpeed - speeds[i]) < -1e-9)
            {
                return (0, 0);
            }

            scale = Math.Min(scale, Math.Min(ceiling[i] / upper, floor[i] / lower));
            width += upper - lower;
        }

        return (scale, scale * ((width / speeds.Length) + 2));
    }

    private static string? Extrapolation(MeasuredEnvelope measured, double equilibrium)
    {
        double min = measured.SpeedsRadS[0], max = measured.SpeedsRadS[^1], span = max - min;

        // The wider slack never reaches past the speed that the rotor is drawn to.
        double AtStart(double toEquilibrium) => Math.Clamp(toEquilibrium, SlackAtGoal * span, SlackAtStart * span);
        string? Gap(string curve, SpeedRange? seen, double below, double above) =>
            seen is null ? $"the {curve} curve rests on drag alone, as no step down was measured"
            : seen.MinRadS > min + below || seen.MaxRadS < max - above
                ? $"the {curve} curve was measured only from {Rpm.From(seen.MinRadS):F0} to {Rpm.From(seen.MaxRadS):F0} RPM"
                : null;
        string? upper = Gap("upper", measured.UpperMeasured, below: AtStart(equilibrium - min), above: SlackAtGoal * span);
        string? lower = Gap("lower", measured.LowerMeasured, below: SlackAtGoal * span, above: AtStart(max - equilibrium));
        string gaps = string.Join(", and ", new[] { upper, lower }.OfType<string>());
        return gaps.Length > 0 ? $"The limit curves are partly extrapolated: {gaps}. Run full-range throttle steps, up and down." : null;
    }
}
