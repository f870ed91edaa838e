using HilBench.Logs;
using HilBench.Logs.RunLogs;

namespace HilBench.Identification;

/// <summary>The supply's sag, its highest and lowest currents, and whether the ESC brakes.</summary>
/// <param name="rotor">With its inertia, power, lags and accelerations fitted.</param>
/// <param name="findings">Receives the figures.</param>
/// <param name="gaps">Says why one is missing.</param>
internal sealed class SupplyFigures(RotorFit rotor, Findings findings, Gaps gaps)
{
    // A surge fades with the rotor's lag. A sensor that is later or slower than this share of that lag misses its peak.
    private const double SlowShare = 0.2;

    /// <param name="moves">Every step, settled or not.</param>
    public Braking? Fit(IReadOnlyList<SpeedStep> moves)
    {
        string noSag = gaps.Power ?? "Too few steady points have both voltage and current. Run a staircase of five or more throttles.";
        (Estimate Voltage, Estimate Resistance)? sag =
            rotor.Runs.Select(run => Supply.Sag(run.Recording, run.Points)).FirstOrDefault(each => each is not null);
        findings.Set(Figure.SupplyVoltage, sag?.Voltage.Widened(CoarseReadings.StepOf(rotor.Runs, Signal.Voltage)), noSag);
        findings.Warn(CoarseReadings.Warning(rotor.Runs));
        findings.Set(Figure.SupplyResistance, CoarseReadings.WithScaleDoubt(sag?.Resistance, rotor.Runs), noSag);

        (Estimate Lowest, Estimate Highest)[] currents =
            [.. rotor.Runs.Select(run => Supply.Currents(run, WeakerPart(run))).OfType<(Estimate, Estimate)>()];
        Estimate? highest = currents.Select(each => each.Highest).MaxBy(each => each.Value);
        highest = CoarseReadings.WithScaleDoubt(highest, rotor.Runs);
        findings.Set(Figure.MaxCurrent, highest is null ? null : WithMissedPeak(highest, moves, up: true), noSag);

        // The bench's own rigs are known for what they are, and a warning on each of their runs would hide those that matter.
        if (highest is not null && Fading(moves) > 1 && rotor.Runs.Any(run => run.Recording.Source.Format != RunLog.Format))
        {
            findings.Warn("The current is filtered or logged slowly beside the rotor's lag, so its true peak may be far above the highest current, "
                + "and J/η is rough. Their intervals allow for that. Use a faster sensor.");
        }

        SpeedStep[] falling = [.. moves.Where(step => !step.IsUp)];
        double? answerS = findings[Figure.TimeConstantUp]?.Value + (findings[Figure.DeadTime]?.Value ?? 0);
        Braking? braking = BrakingFit.Of(falling, Coasting, answerS, highest?.Value, sag?.Voltage.Value);
        Estimate? lowest = falling.Length > 0 ? currents.Select(each => each.Lowest).MinBy(each => each.Value) : null;
        if (lowest is not null && braking?.Regenerates == true && rotor.Runs.All(run => run.CurrentZero.IsCut))
        {
            findings.Set(Figure.MinCurrent, null,
                "The ESC brakes, and its current sensor reads nothing below zero. Use a sensor that reads both ways.");
            return braking;
        }

        // Where nothing flows back, the readings below zero are noise.
        lowest = lowest is null ? null
            : braking?.Regenerates == true ? WithMissedPeak(lowest, moves, up: false)
            : lowest.Value < 0 ? new Estimate(0, lowest.Low, Math.Max(lowest.High, 0))
            : lowest;
        findings.Set(Figure.MinCurrent, lowest, gaps.Power ?? gaps.Steps ?? "The log holds no step down. Run full-range throttle steps down.");
        return braking;
    }

    /// <summary>From the first point of the weaker state, where the ESC changed to it.</summary>
    private Window? WeakerPart(Run run) => rotor.Changes.GetValueOrDefault(run) is { } change && change.Weak.TimeS > change.Strong.TimeS
        ? new Window(change.Weak.Window.StartS, double.MaxValue / 2)
        : null;

    /// <summary>The supply's power pays for friction too, so it bounds what resists the rotor.</summary>
    private double? Coasting(double speed) => rotor.Inertia is not null && rotor.Power is not null
        ? rotor.Power.Fit.LossModel.PowerW(speed) / speed / rotor.Inertia.Estimate.Value
        : speed / rotor.CoastS(speed);

    /// <summary>
    /// How many times larger a surge may have been than it read. One that fades with the rotor's lag τ, read through a lag L,
    /// keeps at least τ/(τ + eL) of its peak.
    /// </summary>
    private double Fading(IReadOnlyList<SpeedStep> moves)
    {
        double slownessS = Math.Max(rotor.CurrentLagS, 0) + (UpdatePeriodS(moves) / 2);
        return slownessS / findings[Figure.TimeConstantUp]?.Value is >= SlowShare and var share ? 1 + (Math.E * share) : 1;
    }

    /// <summary>
    /// A logger that is faster than its sensor repeats each reading, so the time between changes counts, and not that between rows.
    /// </summary>
    private double UpdatePeriodS(IReadOnlyList<SpeedStep> moves)
    {
        static double ShortestChangeS(SpeedStep step)
        {
            (double[] times, double[] amps) = step.Run.Recording[Signal.Current]!.Slice(new Window(step.Before.StartS, step.After.EndS));
            double[] changes = [.. times.Where((_, i) => i > 0 && amps[i] != amps[i - 1])];
            return changes.Zip(changes.Skip(1), (first, next) => next - first).DefaultIfEmpty(double.NaN).Min();
        }

        IEnumerable<SpeedStep> largest =
            moves.Where(step => step.IsUp && step.Run.Recording[Signal.Current] is not null).OrderBy(step => -step.Change).Take(3);
        double betweenChanges = largest.Select(ShortestChangeS).Where(double.IsFinite).DefaultIfEmpty().Min();
        return Math.Max(betweenChanges, rotor.Runs.Max(run => run.Recording[Signal.Current].Period()));
    }

    /// <summary>Behind a slow sensor, the interval of the highest or lowest current reaches out to the peak that it may have missed.</summary>
    private Estimate WithMissedPeak(Estimate extreme, IReadOnlyList<SpeedStep> moves, bool up)
    {
        double fading = Fading(moves), sign = up ? 1 : -1;
        double Peak(SpeedStep step)
        {
            Series current = step.Run.Recording[Signal.Current]!;
            double way = sign * step.Run.CurrentSign, before = way * current.LevelIn(step.Before).Mean;
            double seen = current.Slice(step.During).Values.Select(amps => way * amps).Append(before).Max();
            return sign * (before + ((Math.Min(seen, sign * extreme.Value) - before) * fading));
        }

        IEnumerable<SpeedStep> metered = moves.Where(step => fading > 1 && step.IsUp == up && step.Run.Recording[Signal.Current] is not null);
        double[] reaches = [extreme.Low, extreme.High, .. metered.Select(Peak).Where(double.IsFinite)];
        return up ? new Estimate(extreme.Value, extreme.Low, reaches.Max()) : new Estimate(extreme.Value, reaches.Min(), extreme.High);
    }
}
