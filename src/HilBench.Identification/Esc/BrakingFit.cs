using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Whether the ESC brakes, from the current that flows back and from how fast the speed falls.</summary>
internal static class BrakingFit
{
    // Ripple averages out over this time, and braking lasts longer.
    private const double MeanOverS = 0.025, NoiseOverS = 0.3, ClearNoises = 5, LeastCurrentShare = 0.005;

    // Only a current that flows back lifts a supply this far above its highest steady voltage.
    private const double PumpedShare = 0.05;

    // A rotor that coasts cannot slow harder than the steady power would resist it. The margin covers the errors of both figures.
    private const double BrakingMargin = 1.4;

    // One that trails the throttle near a step's end by this many of its lags on the way up was asked to brake.
    private const double TrailingRatio = 3, TrailingShare = 0.85;

    // Below this share of the top speed, friction matters, and the steady models do not know it well.
    private const double LeastSpeedShare = 0.35;

    private const int ManySteps = 6;

    private static readonly (double From, double To)[] Bands = [(0.1, 0.45), (0.3, 0.65), (0.5, 0.85)];

    /// <summary>Null where neither the current nor the speed can tell.</summary>
    /// <param name="falling">The steps down, settled or not.</param>
    /// <param name="coasting">The hardest deceleration that the rotor's own load gives at a speed, or null.</param>
    /// <param name="answerS">The dead time and the lag of steps up, together.</param>
    /// <param name="highestA">The highest current.</param>
    /// <param name="supplyV">The supply at no load.</param>
    public static Braking? Of(IReadOnlyList<SpeedStep> falling, Func<double, double?> coasting, double? answerS, double? highestA, double? supplyV)
    {
        SpeedStep[] metered = [.. falling.Where(step => step.Run.Recording[Signal.Current] is not null)];
        double? rise = falling.GroupBy(step => step.Run).Select(steps => VoltageRise(steps.Key, steps))
            .Where(each => double.IsFinite(each ?? double.NaN)).Max();
        bool flowsBack = rise > PumpedShare * supplyV || metered.GroupBy(step => step.Run).Any(steps => FlowsBack(steps.Key, steps, highestA ?? 0));
        double?[] hardness = [.. falling.Select(step => Hardness(step, coasting))];
        bool Trails(SpeedStep step) => step.IsCommanded
            && step.TimeAt(step.From + (TrailingShare * step.Change)) - step.StartS - new StepDrive(step, null).TimeAt(TrailingShare)
                > TrailingRatio * answerS;
        bool fallsHard = hardness.Count(each => each > BrakingMargin) >= Math.Clamp(falling.Count, 1, 2);
        bool? isActive = flowsBack || fallsHard ? true
            : falling.Where((step, i) => hardness[i] is not null && Trails(step)).Any() ? false
            : null;
        if (metered.Length == 0 && isActive is null)
        {
            return null;
        }

        // What an ESC takes out of the rotor goes to the supply, though a sensor that is cut at zero cannot show it.
        bool isBlind = metered.All(step => step.Run.CurrentZero.IsCut);
        return new Braking(flowsBack || (isBlind && isActive == true), rise < 0 ? 0 : rise, isActive);
    }

    private static bool FlowsBack(Run run, IEnumerable<SpeedStep> steps, double highestA)
    {
        // Where no tare gave the zero, it is often a little negative, and the lowest steady reading stands for it.
        double zero = run.Points.Select(point => point.Current).Where(double.IsFinite).Append(0).Min() - run.CurrentZero.Amps.HalfWidth;

        // Among many steps, one alone may be chance.
        return steps.Count(step => ClearlyLowest(step) < zero - (LeastCurrentShare * highestA)) >= (steps.Count() >= ManySteps ? 2 : 1);
    }

    /// <summary>The lowest running mean of a step's current, raised by what noise could have taken off it.</summary>
    private static double ClearlyLowest(SpeedStep step)
    {
        Run run = step.Run;
        Series current = run.Recording[Signal.Current]!;
        ReadOnlySpan<double> amps = current.In(step.During);
        int count = (int)Math.Clamp(MeanOverS * amps.Length / Math.Max(step.During.Length, MeanOverS), 2, 100);
        double lowest = double.PositiveInfinity, sum = 0;
        for (int i = 0; i < amps.Length; i++)
        {
            sum += run.CurrentSign * (amps[i] - (i >= count ? amps[i - count] : 0));
            lowest = i >= count - 1 ? Math.Min(lowest, sum / count) : lowest;
        }

        // An ESC that has stopped switching makes no ripple.
        Window driven = step.IsTurning ? step.After : step.Before;
        double noise = current.LevelIn(driven with { StartS = Math.Min(driven.StartS, driven.EndS - NoiseOverS) }).Deviation;
        return lowest + (ClearNoises * noise / Math.Sqrt(count));
    }

    /// <summary>The step's hardest deceleration, over that of a coast.</summary>
    private static double? Hardness(SpeedStep step, Func<double, double?> coasting) => Bands.Max(band =>
    {
        double from = step.From + (band.From * step.Change), to = step.From + (band.To * step.Change), seconds = step.TimeAt(to) - step.TimeAt(from);
        return to > LeastSpeedShare * step.Run.TopSpeed && seconds > 0 ? (from - to) / seconds / coasting((from + to) / 2) : null;
    });

    private static double? VoltageRise(Run run, IEnumerable<SpeedStep> steps) => run.Recording[Signal.Voltage] is { } volts
        ? steps.Max(step => Supply.Extremes(volts.In(step.During)).Highest)
            - run.Points.Select(point => point.Voltage).DefaultIfEmpty(double.NaN).Max()
        : null;
}
