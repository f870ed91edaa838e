using HilBench.Bench.Surges;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>Reads the steps of a plan that a calibration's fits need.</summary>
internal sealed class MeasuringSteps(SegmentList segments)
{
    private const double SettleS = 0.6;

    // Steps over more than this share of the range are large, whatever the plan calls them.
    private const double SmallStep = 0.25;

    public void Tare(TomlSection step)
    {
        step.Allow("type", "duration");
        segments.RampTo(0);
        if (segments.Count > 0)
        {
            segments.Add(new Segment(Phase.RampDown, SettleS, 0, 0) { WaitsForRest = true });
        }

        segments.Hold(Phase.Tare, StepKeys.Time(step, "duration"), 0);
    }

    public void Staircase(TomlSection step)
    {
        step.Allow("type", "from", "to", "levels", "hold", "max_hold", "and_back");
        double from = StepKeys.Share(step, "from"), to = StepKeys.Share(step, "to"), hold = StepKeys.Time(step, "hold");
        int count = step.Require("levels", "10").Integer(2, 1000);
        double[] levels = [.. Enumerable.Range(0, count).Select(level => double.Lerp(from, to, level / (count - 1.0)))];
        segments.RampTo(from);
        foreach (double level in step["and_back"]?.Flag() == true ? levels.Concat(levels.Reverse().Skip(1)) : levels)
        {
            segments.Add(new Segment(Phase.Staircase, hold, level, level) { MaxHoldS = MaxHold(step, hold), Move = MoveKind.Stair });
        }
    }

    public void Steps(TomlSection step, Phase phase)
    {
        step.Allow("type", "low", "high", "hold", "max_hold", "repeats");
        double low = StepKeys.Share(step, "low"), high = StepKeys.Share(step, "high"), hold = StepKeys.Time(step, "hold");
        if (low >= high)
        {
            throw step.Require("low", "").Error("is not below high. Lower it.");
        }

        var each = new Segment(phase, hold, low, low)
        {
            MaxHoldS = MaxHold(step, hold),
            Move = phase == Phase.Acceleration || high - low > SmallStep ? MoveKind.Large : MoveKind.Plain,
            Steps = (low, high),
        };
        segments.RampTo(low);
        segments.Add(each with { DurationS = hold / 2, MaxHoldS = each.MaxHoldS > hold ? each.MaxHoldS : 0 });
        for (int repeat = step["repeats"]?.Integer(1, 10_000) ?? 1; repeat > 0; repeat--)
        {
            segments.Add(each with { FromThrottle = high, ToThrottle = high });
            segments.Add(each);
        }
    }

    public void ServoSteps(TomlSection step)
    {
        step.Allow("type", "angles", "hold", "max_hold", "throttle");
        double hold = StepKeys.Time(step, "hold");
        segments.RampTo(step["throttle"] is null ? 0 : StepKeys.Share(step, "throttle"));
        segments.Hold(Phase.ServoSteps, hold / 4, segments.Throttle);
        foreach (double angle in step.Require("angles", "[\"20 deg\", \"-20 deg\"]").Items().Select(StepKeys.Angle).Append(0))
        {
            segments.Add(new Segment(Phase.ServoSteps, hold, segments.Throttle, segments.Throttle, angle) { MaxHoldS = MaxHold(step, hold) });
        }
    }

    public void ServoChirp(TomlSection step)
    {
        step.Allow("type", "amplitude", "from", "to", "duration", "throttle");
        double Hertz(string key) => step.Require(key, "\"1 Hz\"").Quantity(Dimension.Frequency, "0.01 Hz", "20 Hz");
        segments.RampTo(step["throttle"] is null ? 0 : StepKeys.Share(step, "throttle"));
        double amplitude = StepKeys.Angle(step.Require("amplitude", "\"15 deg\""));
        segments.Add(new Segment(Phase.ServoChirp, StepKeys.Time(step, "duration"), segments.Throttle, segments.Throttle, amplitude)
        {
            Chirp = (Hertz("from"), Hertz("to")),
        });
        segments.Hold(Phase.ServoChirp, SettleS, segments.Throttle);
    }

    private static double MaxHold(TomlSection step, double holdS)
    {
        double maxS = step["max_hold"] is null ? holdS + SegmentList.ExtraHoldS : StepKeys.Time(step, "max_hold");
        return maxS >= holdS ? maxS : throw step.Require("max_hold", "").Error("is shorter than hold. Raise it.");
    }
}
