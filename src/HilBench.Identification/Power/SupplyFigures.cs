using HilBench.Logs;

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
        (Estimate Voltage, Estimate Resistance)? sag = rotor.Runs.Select(Supply.Sag).FirstOrDefault(each => each is not null);
        findings.Set(Figure.SupplyVoltage, sag?.Voltage, noSag);
        findings.Set(Figure.SupplyResistance, sag?.Resistance, noSag);

        (Estimate Lowest, Estimate Highest)[] currents =
            [.. rotor.Runs.Select(run => Supply.Currents(run, WeakerPart(run))).OfType<(Estimate, Estimate)>()];
        Estimate? highest = currents.Select(each => each.Highest).MaxBy(each => each.Value);
        findings.Set(Figure.MaxCurrent, highest is null ? null : WithMissedPeak(highest, moves, up: true), noSag);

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
    private double Fading()
    {
        double slownessS = Math.Max(rotor.CurrentLagS, 0) + (rotor.Runs.Max(run => run.Recording[Signal.Current].Period()) / 2);
        return slownessS / findings[Figure.TimeConstantUp]?.Value is >= SlowShare and var share ? 1 + (Math.E * share) : 1;
    }

    /// <summary>Behind a slow sensor, the interval of the highest or lowest current reaches out to the peak that it may have missed.</summary>
    private Estimate WithMissedPeak(Estimate extreme, IEnumerable<SpeedStep> moves, bool up)
    {
        double fading = Fading(), sign = up ? 1 : -1;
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
