using HilBench.Identification;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// What a baseline with no <see cref="Profile"/> may be off by, beyond its intervals. A failure that this explains is inconclusive,
/// and so is a marginal loss of thrust that it may have kept from failing. Nothing becomes a pass here.
/// </summary>
internal static class BlindSpots
{
    // The first release found no closing rest where the tachometer went deaf or the rotor coasted. Its thrust was then off by up to this.
    private const double UntaredShare = 0.06;

    public static CheckItem Allow(CheckItem item, RecordPair pair)
    {
        if (pair.Baseline.Profile is not null || item is not { Change: { } change, Limit: { } limit } || Of(item, pair) is not var (share, why))
        {
            return item;
        }

        bool mayBeSound = item.Status == Status.Fail && Math.Abs(change) - share < limit.Fail;
        bool mayBeChipped = item.Status == Status.Marginal && item.Name == Gauge.Thrust.Key && change < 0 && share - change > limit.Fail;
        return mayBeSound || mayBeChipped
            ? item with { Status = Status.Inconclusive, Note = $"The baseline is too rough to tell: {why}. Inspect the unit, and take a new baseline." }
            : item;
    }

    private static (double Share, string Why)? Of(CheckItem item, RecordPair pair) =>
        item.Name == Gauge.Thrust.Key ? OfThrust(pair.Baseline)
        : item.Name == Gauge.HoverPower.Key ? OfPower(pair.Baseline, item.Baseline)
        : item.Name == Gauge.AccelerationDown.Key ? OfBraking(pair.Today.MeasuredEnvelope, pair.Baseline.MeasuredEnvelope)
        : null;

    private static (double, string)? OfThrust(CalibrationRecord baseline) =>
        baseline.ThrustCell is { Drift: null } ? (UntaredShare, "its cells' drift was not measured") : null;

    private static (double, string)? OfPower(CalibrationRecord baseline, double? expectedW) =>
        FittedBaseline.HasRoughPower(baseline) && FittedBaseline.UsualZeroA * baseline.SupplyVoltage?.Value / expectedW is { } share
            ? (share, "its current sensor's zero is not known")
            : null;

    /// <summary>Without a current limiter, an ESC brakes in proportion to the speed that is left to lose.</summary>
    private static (double, string)? OfBraking(MeasuredEnvelope? today, MeasuredEnvelope? baseline)
    {
        if (today is null || baseline is null)
        {
            return null;
        }

        double lowestNow = today.SpeedsRadS[0] / today.SpeedsRadS[^1];
        double lowestThen = baseline.SpeedsRadS[0] / baseline.SpeedsRadS[^1];
        double middle = (1 + lowestThen) / 2;
        return ((lowestNow - lowestThen) / (middle - lowestThen), "its steps braked toward a lower speed");
    }
}
