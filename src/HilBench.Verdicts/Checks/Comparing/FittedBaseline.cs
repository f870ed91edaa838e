using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>Holds today's steady readings against a baseline that has no <see cref="Profile"/>, only its fitted models.</summary>
internal static class FittedBaseline
{
    /// <summary>Such a baseline's power includes the zero of its current sensor, which it did not store.</summary>
    public const double UsualZeroA = 1;

    private const double AnySize = 10;

    // The speeds that the baseline held are known only from its throttle map, which does not say how often each was held.
    private const double SpeedDoubt = 0.03;

    // Fits leave out what is slower than the first share of the top speed. The second is where a square law gets its weight.
    private const double FittedFrom = 0.2, WeightedFrom = 0.4;

    // Scatter about the square law counts as the baseline's noise only beyond this many times what today's curve explains.
    private const double MisfitLeeway = 1.25;
    private const int EffectivePoints = 5;

    // A loss model has no negative term, so a zero below none bends it. Beyond this misfit, its shape no longer shows the zero.
    private const double MostPowerMisfit = 0.02;

    /// <summary>
    /// A square law fitted by least squares is the propeller's coefficient at the speed Σω⁵/Σω⁴. So today's coefficient is taken at that
    /// speed of the baseline's, and the law's misfit, which makes up most of its interval, is not counted as noise.
    /// </summary>
    public static MeasuredRatio? Load(Reading[] today, CalibrationRecord baseline, Estimate coefficient, CellFit? cell)
    {
        if (today is not [.., var top] || baseline is not { ThrottleMap: { } map, SpeedRange: { } range } || cell is null)
        {
            return null;
        }

        double[] held = [.. map.SpeedsRadS.Where(speed => speed > FittedFrom * map.SpeedsRadS[^1])];
        double middle = held.Sum(speed => Math.Pow(speed, 5)) / held.Sum(speed => Math.Pow(speed, 4));
        Observation[] readings =
        [
            .. today.Where(each => each.SpeedRadS > WeightedFrom * top.SpeedRadS).Select(each => new Observation(
                [1, (each.SpeedRadS / middle) - 1], Math.Log(each.Value / (coefficient.Value * each.SpeedRadS * each.SpeedRadS)),
                each.RelativeError(top.Value))),
        ];
        if (top.SpeedRadS < range.MaxRadS / 2 || Regression.Fit(readings, [AnySize, AnySize]) is not { } line)
        {
            return null;
        }

        double slope = line[1].Value;
        double misfit = MisfitLeeway * Sample.Rms(held.Select(speed => slope * ((speed / middle) - 1)));
        double noise = Math.Sqrt(Math.Max((cell.RelativeRms * cell.RelativeRms) - (misfit * misfit), 0));
        double baselineDoubt = Math.Min(coefficient.RelativeHalfWidth, double.Hypot(2 * noise / Math.Sqrt(EffectivePoints), slope * SpeedDoubt));
        return new MeasuredRatio(Math.Exp(line[0].Value), line[0].HalfWidth, baselineDoubt);
    }

    /// <summary>A constant current between the two is the sensor's zero, so it is fitted and left out.</summary>
    /// <param name="today">Without that zero.</param>
    /// <param name="expected">The baseline's model, in today's air.</param>
    /// <param name="range">Of the baseline.</param>
    /// <param name="volts">Of the supply.</param>
    /// <param name="hoverRadPerS">Where the change is taken.</param>
    public static PowerChange? Power(Reading[] today, PowerFit expected, SpeedRange range, double volts, double hoverRadPerS)
    {
        Observation Observe(Reading reading) => new(
            [1, SteadyComparison.FrictionShape(reading.SpeedRadS, hoverRadPerS), volts / reading.Value],
            1 - (expected.LossModel.PowerW(reading.SpeedRadS) / reading.Value), reading.RelativeError(today[^1].Value));
        Observation[] readings = [.. today.Where(each => each.SpeedRadS >= range.MinRadS && each.SpeedRadS <= range.MaxRadS).Select(Observe)];
        if (Regression.Fit(readings, [AnySize, AnySize, UsualZeroA]) is not { } fit || fit[0] is not { Value: < 1 } ofToday)
        {
            return null;
        }

        double ratio = 1 / (1 - ofToday.Value);
        return new PowerChange(new MeasuredRatio(ratio, ratio * ofToday.HalfWidth, expected.At(hoverRadPerS).RelativeHalfWidth), fit[1].Times(ratio));
    }

    public static bool HasRoughPower(CalibrationRecord baseline) => baseline is { Profile: null, PowerFit.RelativeRms: > MostPowerMisfit };

    /// <summary>
    /// The change of a rough model's power lies between two guesses: that its shape shows the zero all the same, and that the zero
    /// was then as it is today. Its misfit counts in full.
    /// </summary>
    public static Paired RoughPower(Estimate now, Estimate then, PowerChange? byShape, CalibrationRecord today, CalibrationRecord baseline)
    {
        double bySameZeroW = then.Value - (today.Profile?.CurrentZeroA * today.SupplyVoltage?.Value ?? 0);
        double byShapeW = now.Value / byShape?.AtHover.Value ?? bySameZeroW;
        double middleW = Math.Sqrt(Math.Abs(bySameZeroW * byShapeW));
        double doubt = (Math.Abs(Math.Log(Math.Abs(bySameZeroW / byShapeW))) / 2) + (baseline.PowerFit?.RelativeRms ?? 0);
        return new Paired(now, Estimate.Around(middleW, middleW * doubt), RecordJson.PowerFitKey);
    }
}
