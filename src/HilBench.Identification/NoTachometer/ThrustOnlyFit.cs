using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>All that a stand without a tachometer can give: thrust against throttle and power, the supply's sag, and the thrust's lag.</summary>
internal sealed class ThrustOnlyFit
{
    // A point is no better than this share of its value, and those within this share of the top throttle or thrust are at the top.
    private const double LeastDoubt = 0.005, TopShare = 0.02;

    // Below this share of the top thrust, the rotor is starting or stopping, however noisy the cell.
    private const double TurningShare = 0.03;

    private const double MostPowerMisfit = 0.15;

    private ThrustOnlyFit(ThrustRun[] runs, Findings findings)
    {
        Runs = runs;
        Points = [.. runs.SelectMany(run => run.Points)];
        foreach (string warning in runs.SelectMany(run => run.Warnings))
        {
            findings.Warn(warning);
        }

        FitThrust(findings);
        FitTorque(findings);
        FitSupply(findings);
        FitLags(findings);
    }

    public IReadOnlyList<ThrustRun> Runs { get; }

    public IReadOnlyList<LoadPoint> Points { get; }

    public ThrottleThrust? Map { get; private set; }

    public ThrustPower? Power { get; private set; }

    /// <summary>Of the thrust, between two turning levels.</summary>
    public IReadOnlyList<StepResponse> Responses { get; private set; } = [];

    /// <summary>Null where every recording has a speed, or none has a thrust that moves.</summary>
    public static ThrustOnlyFit? Of(IEnumerable<Recording> recordings, Findings findings)
    {
        ThrustRun[] runs =
            [.. recordings.Where(each => each[Signal.Speed] is null && each[Signal.Thrust] is not null).Select(each => new ThrustRun(each))];
        if (runs.Any(run => !run.IsLive))
        {
            findings.Warn(
                "The thrust shows no steady levels that follow the throttle. Check the cell, and run a staircase of five or more throttles.");
        }

        runs = [.. runs.Where(run => run.IsLive && run.Points.Any(each => each.Load > 0))];
        return runs.Length > 0 ? new ThrustOnlyFit(runs, findings) : null;
    }

    private static Estimate? Highest(IEnumerable<double> atTop, double error) => atTop.Where(double.IsFinite).ToArray() is [_, ..] values
        ? Estimate.Around(Sample.Median(values), values.Max() - values.Min()).Widened(double.Hypot(2 * error, LeastDoubt * values.Max()))
        : null;

    private LoadPoint[] AtTop()
    {
        double most = Points.Max(each => each.Load), throttle = Points.MaxBy(each => each.Load).Point.Throttle;
        return [.. Points.Where(each => each.Load >= (1 - TopShare) * most || Math.Abs(each.Point.Throttle - throttle) < TopShare / 10)];
    }

    private void FitThrust(Findings findings)
    {
        LoadPoint[] top = AtTop();
        double error = double.Hypot(top.Max(each => each.Point.Thrust.Error), Runs.Max(run => run.Zero.Error));
        findings.Offer(Figure.MaxThrust, Highest(top.Select(each => each.Load), error) is { Value: > 0 } highest ? highest : null);

        string noMap = Points.Any(each => each.Point.Throttle >= 0)
            ? "The thrust did not rise over three or more throttles. Run a throttle staircase."
            : "No throttle was recorded. Log the ESC's command beside the thrust.";
        Map = findings.Part(ThrottleThrust.Key, findings.Vetted(ThrottleThrust.Fit(Points), map => RowCheck.Of(map, Points), ref noMap), noMap);
        Power = findings.Part(ThrustPower.Key, ThrustPower.Fit(Points), "It needs voltage and current that grow over three or more steady thrusts.");
        if (Power?.RelativeRms > MostPowerMisfit)
        {
            findings.Warn(
                $"Power against thrust misses its points by {Plausibility.Percent(Power.RelativeRms)} RMS. Check the current sensor's zero.");
        }
    }

    /// <summary>Both go with ω², so torque is straight in thrust. Its slope needs neither cell's zero.</summary>
    private void FitTorque(Findings findings)
    {
        LoadPoint[] points = [.. Runs[0].Points.Where(each => double.IsFinite(each.Point.Torque.Mean))];
        Estimate? slope = Slope.Fit(Slope.Centred(points.Select(each => each.Load)), Slope.Centred(points.Select(each => each.Point.Torque.Mean)), 1);
        findings.Offer(Figure.MomentRatio, slope?.RelativeHalfWidth < 0.5 ? slope.Times(Math.Sign(slope.Value)) : null);
    }

    private void FitSupply(Findings findings)
    {
        (Estimate Voltage, Estimate Resistance)? sag = Runs.Select(run => Supply.Sag(run.Recording, [.. run.Points.Select(each => each.Point)]))
            .FirstOrDefault(each => each is not null);
        findings.Offer(Figure.SupplyVoltage, sag?.Voltage is { Value: > 0 } volts ? volts : null);
        findings.Offer(Figure.SupplyResistance, sag?.Resistance);
        findings.Offer(Figure.MaxCurrent, Highest(AtTop().Select(each => each.Point.Current), 0));
        if (findings[Figure.MaxCurrent] is not null && Runs.Any(run => run.Steps.Count > 0))
        {
            findings.Warn("The highest current is the highest steady one. A step up draws more.");
        }
    }

    private void FitLags(Findings findings)
    {
        StepResponse[] all = [.. Runs.SelectMany(run => run.Steps).Select(step => StepResponse.Fit(step)).OfType<StepResponse>()];
        Responses = [.. all.Where(response => Math.Min(response.Step.From, response.Step.To) > TurningShare * response.Step.Run.TopSpeed)];
        findings.Offer(Figure.ThrustLagUp, StepResponse.MeanLag(Responses, up: true) is { Low: > 0 } up ? up : null);
        findings.Offer(Figure.ThrustLagDown, StepResponse.MeanLag(Responses, up: false) is { Low: > 0 } down ? down : null);
        findings.Offer(Figure.ThrustDeadTime, StepResponse.MeanDeadTime(Responses));
        findings.Offer(Figure.StartDelay, StepResponse.MeanStartDelay(all));

        double period = Responses.Select(response => response.Step.Speed.Period()).DefaultIfEmpty().Max();
        if ((findings[Figure.ThrustLagUp] ?? findings[Figure.ThrustLagDown])?.Value is { } lag && lag < 2.5 * period)
        {
            findings.Warn($"Thrust is sampled every {period * 1e3:F0} ms, too slowly for a lag of {lag * 1e3:F0} ms, which may be the cell's own.");
        }
    }
}
