using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// Compares the rotor's answer to a throttle step with its answer to the same step in the baseline. On another battery the same step
/// spans s times the speeds. What that does to the acceleration depends on what holds the rotor back, which is seldom known:
/// <list type="bullet">
/// <item>back-EMF, or a ramp of the throttle: s times as much;</item>
/// <item>a limit on the current: the same torque, less or plus today's drag;</item>
/// <item>nothing but drag, in a rotor that coasts: s² times the air's density.</item>
/// </list>
/// Anything between those is allowed for.
/// </summary>
/// <param name="today">The record under test.</param>
/// <param name="baseline">What it is held against.</param>
/// <param name="dragRatio">Today's drag over the baseline's, at equal speeds.</param>
internal sealed class StepComparison(CalibrationRecord today, CalibrationRecord baseline, double dragRatio)
{
    // A motor's speed goes with its voltage to a power between this and 1: the more it is loaded, the lower.
    private const double LeastSpeedExponent = 0.6;

    // Thin air and warm magnets together raise a speed by less than this.
    private const double SameReach = 1.06;

    // Warmth adds no more than the first share to a lag. More drag leaves no less than the second share of an acceleration.
    private const double WarmestLagShare = 0.3, LeastFactor = 0.6;

    // Ramps are alike within a share of their length and a few ticks.
    private const double SameRampShare = 0.25, SameRampS = 0.03;
    private const double SameShapingShare = 0.1;

    private const string OtherSteps =
        "The baseline has too few large steps that were shaped as today's. Take a new baseline with this rig file and plan.";
    private const string WeakerBaseline = "The same throttle gave less speed in the baseline's steps, as it does once an ESC derates.";

    /// <summary>The lag in the small steps, or else the records' own figures.</summary>
    public Paired Lag(bool up)
    {
        Figure figure = up ? Figure.TimeConstantUp : Figure.TimeConstantDown;
        if (RepeatedStep.InBoth(today, baseline, fullRange: false, up) is var (now, then)
            && now.Against(then, step => step.LagS, figure.Key) is { Today: not null, Expected: not null } same)
        {
            double stretch = Stretch(now, then);
            return Outran(now, then) ? Unlike(WeakerBaseline) : same.Allowing(LagFactors(stretch, DragShare(then), up));
        }

        double reach = today.SpeedRange?.MaxRadS / baseline.SpeedRange?.MaxRadS ?? 1;
        return new Paired(today[figure], baseline[figure], figure.Key).Allowing(LagFactors(reach, 0, up));
    }

    /// <summary>From the small steps up, since a rotor that coasts has no sharp start.</summary>
    public Paired DeadTime() => RepeatedStep.InBoth(today, baseline, fullRange: false, up: true) is var (now, then)
        && now.Against(then, step => step.DelayS, Figure.DeadTime.Key) is { Today: not null, Expected: not null } same
            ? same
            : new Paired(today.DeadTime, baseline.DeadTime, Figure.DeadTime.Key);

    /// <summary>The acceleration through the large steps, as a share of what the baseline leads one to expect.</summary>
    public Paired Acceleration(bool up)
    {
        if (RepeatedStep.InBoth(today, baseline, fullRange: true, up) is not var (now, then)
            || now.Against(then, MeanAcceleration, "") is not { Today: not null, Expected: not null } same)
        {
            bool isRamped = RepeatedStep.Steps(today, fullRange: true, up).Any(step => step.RampS > SameRampS);
            return isRamped && baseline.MeasuredEnvelope is not null ? Unlike(OtherSteps) : AsShare(ByEnvelopes(up));
        }

        if (Outran(now, then) || !AreShapedAlike(now, then, up))
        {
            return Unlike(Outran(now, then) ? WeakerBaseline : OtherSteps);
        }

        double passageS = then.Repeats.Average(step => step.PassageS);
        Paired acceleration = AsShare(Allowed(same, Stretch(now, then), DragShare(then), passageS, up));
        return up && Reach(now, then) is var reach && reach < acceleration.Today?.Value
            ? acceleration with { Today = Estimate.Around(reach, acceleration.Today.HalfWidth) }
            : acceleration;
    }

    private static Paired Unlike(string why) => new(null, null) { Unlike = why };

    /// <summary>Today's step went further than the supply explains, so the baseline's was cut short.</summary>
    private static bool Outran(RepeatedStep now, RepeatedStep then)
    {
        double supply = now.VoltageV / then.VoltageV ?? 1;
        double explained = Math.Max(supply, Math.Pow(supply, LeastSpeedExponent));
        return Math.Max(now.FromRadS, now.ToRadS) > SameReach * explained * Math.Max(then.FromRadS, then.ToRadS);
    }

    private static double? MeanAcceleration(RotorStep step) =>
        Math.Abs(step.ToRadS - step.FromRadS) * (RotorStep.Middle.Late.Middle - RotorStep.Middle.Early.Middle)
        / (step.PassageS * (Passage.LagsTo(RotorStep.Middle.Late) - Passage.LagsTo(RotorStep.Middle.Early)));

    private static double Stretch(RepeatedStep now, RepeatedStep then) => (now.FromRadS + now.ToRadS) / (then.FromRadS + then.ToRadS);

    private static Paired AsShare(Paired paired) => paired.Expected is { } expected
        ? new Paired(paired.Today?.Times(1 / expected.Value), expected.Times(1 / expected.Value), RecordJson.MeasuredEnvelopeKey)
        : new Paired(null, null, RecordJson.MeasuredEnvelopeKey);

    /// <summary>
    /// The speed that the step reached, over the least that today's supply should give. An ESC that holds its duty down
    /// speeds up as hard as ever, and stops short. Infinite where it did not stop short.
    /// </summary>
    private static double Reach(RepeatedStep now, RepeatedStep then)
    {
        double supply = now.VoltageV / then.VoltageV ?? 1;
        double reach = now.ToRadS / (then.ToRadS * Math.Min(supply, Math.Pow(supply, LeastSpeedExponent)));
        return reach < 1 ? reach : double.PositiveInfinity;
    }

    /// <summary>The bench's own shaping follows the rotor, so its ramps are as long as the rotor takes. The rig file's have a fixed length.</summary>
    private bool AreShapedAlike(RepeatedStep now, RepeatedStep then, bool up)
    {
        double Shaping(CalibrationRecord record) => (up ? record.StepShaping?.RiseSiemens : record.StepShaping?.FallSiemens) ?? 0;
        bool sameShaping = Math.Abs(Shaping(today) - Shaping(baseline)) <= SameShapingShare * Shaping(baseline);
        bool sameRamp = Math.Abs(now.RampS - then.RampS) <= (SameRampShare * then.RampS) + SameRampS;
        return sameShaping && (Shaping(baseline) > 0 || sameRamp);
    }

    private Paired ByEnvelopes(bool up) => EnvelopeComparison.Of(today, baseline, up) is { } middle
        ? Allowed(middle.Accelerations, middle.Stretch, DragAt(middle.SpeedRadS) / middle.Accelerations.Expected?.Value ?? 0, middle.PassageS, up)
        : new Paired(null, EnvelopeComparison.Of(baseline, baseline, up)?.Accelerations.Expected);

    /// <summary>A lag that has grown, as a warm motor's does, slows a large step too. It is judged as a lag, and not again here.</summary>
    private Paired Allowed(Paired accelerations, double stretch, double dragShare, double passageS, bool up)
    {
        double longerLagS = Lag(up) is { Today: { } now, Expected: { } then } ? Math.Max(now.Value - then.Value, 0) : 0;
        double[] factors = AccelerationFactors(stretch, dragShare, up);
        double warm = passageS / (passageS + Math.Min(longerLagS, WarmestLagShare * passageS));
        return accelerations.Allowing(factors.Min() * warm, factors.Max());
    }

    /// <param name="stretch">s.</param>
    /// <param name="dragShare">The baseline's drag over the torque that was left to speed it up.</param>
    /// <param name="up">The direction.</param>
    private double[] AccelerationFactors(double stretch, double dragShare, bool up)
    {
        double drag = dragRatio * stretch * stretch;
        double currentLimited = Math.Max(1 - (dragShare * (drag - 1)), LeastFactor);
        return up ? [stretch, currentLimited] : [stretch, 1, drag];
    }

    /// <summary>A lag is the size of a step over its acceleration.</summary>
    private double[] LagFactors(double stretch, double dragShare, bool up) =>
        [.. AccelerationFactors(stretch, dragShare, up).Select(factor => stretch / factor)];

    private double DragShare(RepeatedStep step) => DragAt((step.FromRadS + step.ToRadS) / 2) / step.Repeats.Average(MeanAcceleration) ?? 0;

    /// <summary>The acceleration that the baseline's drag takes away. Zero where it is not known.</summary>
    private double DragAt(double speedRadPerS) =>
        (baseline.PowerEnvelope?.DragNmS2 / baseline.PowerEnvelope?.InertiaKgM2 ?? 0) * speedRadPerS * speedRadPerS;
}
