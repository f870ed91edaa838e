using HilBench.Files;

namespace HilBench.Identification;

/// <summary>Vibration against speed, from the steady points of a rig with an accelerometer.</summary>
internal static class VibrationFit
{
    // Holds within this share of one speed are one point.
    private const double SameSpeed = 0.02;

    private const double ClockErrorToMention = 0.01;

    // Over the speed squared, an unbalance shakes a free mount alike at every speed. A peak this many times what follows it is a resonance.
    private const double ResonanceGain = 2;

    /// <summary>Null for a rig without an accelerometer.</summary>
    public static Vibration? Of(IReadOnlyList<Run> runs, Findings findings)
    {
        if (runs.Select(run => run.Recording.AccelerometerHz).FirstOrDefault(rate => rate is not null) is not { } nominalHz)
        {
            return null;
        }

        (Run Run, ShakeTrace Trace)[] traced =
            [.. from run in runs let trace = ShakeTrace.Of(run.Recording) where trace is not null select (run, trace)];
        VibrationPoint?[] holds = [.. from each in traced from point in each.Run.Loaded select each.Trace.In(point.Window, point.Speed)];
        VibrationPoint[] points = [.. Merged(holds.OfType<VibrationPoint>().Where(point => point.NoiseMS2 > 0))];
        double? rateHz = traced.Length > 0 ? traced[0].Trace.RateHz : null;
        if (points.Length == 0 || rateHz is not { } rate)
        {
            const string nothing = "The accelerometer gave no live, unbroken samples at any steady speed. Try `hilbench doctor`, or longer holds.";
            findings.Warn(nothing);
            return new Vibration(rateHz, [], [nothing]);
        }

        return new Vibration(rate, points, [.. OnSampling(points, rate, nominalHz, holds.Count(hold => hold is null)), .. OnSize(points)]);
    }

    private static IEnumerable<VibrationPoint> Merged(IEnumerable<VibrationPoint> holds)
    {
        List<List<VibrationPoint>> groups = [];
        foreach (VibrationPoint hold in holds.OrderBy(hold => hold.SpeedRadS))
        {
            if (groups.Count == 0 || hold.SpeedRadS > (1 + SameSpeed) * groups[^1][0].SpeedRadS)
            {
                groups.Add([]);
            }

            groups[^1].Add(hold);
        }

        return groups.Select(group => new VibrationPoint(
            group.Average(hold => hold.SpeedRadS), group.Average(hold => hold.RmsMS2), group.Average(hold => hold.OnceATurnMS2),
            group.Average(hold => hold.TwiceATurnMS2), group.Average(hold => hold.NoiseMS2), group.Any(hold => hold.Clipped)));
    }

    private static IEnumerable<string> OnSampling(VibrationPoint[] points, double rateHz, double nominalHz, int unusedHolds)
    {
        foreach ((string order, VibrationPoint[] lacking) in new[]
        {
            ("Once", Array.FindAll(points, point => point.OnceATurnMS2 is null)),
            ("Twice", Array.FindAll(points, point => point.TwiceATurnMS2 is null)),
        })
        {
            if (lacking.Length > 0)
            {
                yield return $"{order} a turn is left out at {Speeds(lacking)}. At {rateHz:F0} samples a second the sensor is too slow there: "
                    + "that tone would alias, or a higher one onto it. Raise the accelerometer's rate, if it has a faster one.";
            }
        }

        if (Math.Abs((rateHz / nominalHz) - 1) > ClockErrorToMention)
        {
            yield return $"The sensor's own clock gave {rateHz:F0} samples a second, and not {nominalHz:F0}. That is allowed for.";
        }

        if (unusedHolds > 0)
        {
            yield return $"{unusedHolds} steady hold(s) gave no figure: they lacked {OrderFilter.Turns} turns of live, unbroken samples. "
                + "Samples are lost when the computer or the bus falls behind the sensor.";
        }
    }

    private static IEnumerable<string> OnSize(VibrationPoint[] points)
    {
        if (Array.FindAll(points, point => point.Clipped) is { Length: > 0 } clipped)
        {
            yield return $"The sensor saturated at {Speeds(clipped)}, so the figures there are too low. Balance the propeller, or stiffen the mount.";
        }

        static double Travel(VibrationPoint point) => (point.OnceATurnMS2 ?? 0) / Math.Pow(point.SpeedRadS, 2);
        VibrationPoint[] clear = Array.FindAll(points, point => point.OnceATurnMS2 > point.NoiseMS2 && !point.Clipped);
        if (clear.MaxBy(Travel) is { } peak && clear.Any(point => point.SpeedRadS > peak.SpeedRadS && ResonanceGain * Travel(point) < Travel(peak)))
        {
            yield return $"The stand or the mount resonates near {Speeds([peak])}{(peak == clear[0] ? " or below" : "")}. "
                + "A peak there is the stand's, and no sign of a worse propeller.";
        }
    }

    private static string Speeds(VibrationPoint[] points) => $"{string.Join(", ", points.Select(point => $"{Rpm.From(point.SpeedRadS):F0}"))} rpm";
}
