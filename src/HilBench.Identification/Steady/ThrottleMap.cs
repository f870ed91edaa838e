using HilBench.Allocation;

namespace HilBench.Identification;

/// <summary>
/// Steady speed against throttle and supply voltage. An ESC gives the motor throttle × volts, so one rising table of speed against
/// that product serves every voltage. Both lookups are monotonic, allocate nothing, and invert each other wherever the rotor turns.
/// </summary>
internal sealed class ThrottleMap
{
    private const int MaxKnots = 32;
    private readonly double[] throttles, speeds;
    private readonly double exponent;

    /// <param name="referenceVoltageV">What the table is for. Null where no voltage was logged: the lookups then ignore theirs.</param>
    /// <param name="throttles">Rising, from where the rotor starts to turn.</param>
    /// <param name="speedsRadS">Rising, from zero.</param>
    public ThrottleMap(double? referenceVoltageV, IReadOnlyList<double> throttles, IReadOnlyList<double> speedsRadS)
    {
        (ReferenceVoltageV, this.throttles, speeds) = (referenceVoltageV, [.. throttles], [.. speedsRadS]);
        Require.That(
            referenceVoltageV is null or > 0 && speeds is [0, _, ..] && throttles.Count == speeds.Length && throttles[0] >= 0
            && Sample.Rises(throttles) && Sample.Rises(speeds),
            "Throttles and speeds must pair up and rise, from a speed of zero.");

        // Past the table, speed goes as a power of the drive: 1 where back-EMF rules, and ½ where drag does.
        int from = Math.Max(speeds.Length - 3, 1);
        exponent = speeds.Length > 2
            ? Math.Clamp(Math.Log(speeds[^1] / speeds[from]) / Math.Log(throttles[^1] / throttles[from]), 0.5, 1)
            : 1;
    }

    public double? ReferenceVoltageV { get; }

    public IReadOnlyList<double> Throttles => throttles;

    public IReadOnlyList<double> SpeedsRadS => speeds;

    /// <summary>Null with fewer than two distinct throttles at which the rotor turned.</summary>
    public static ThrottleMap? Fit(IEnumerable<SteadyPoint> points)
    {
        SteadyPoint[] driven = [.. points.Where(point => !point.IsRest && point.Throttle > 0)];
        SteadyPoint[] powered = [.. driven.Where(point => point.Voltage > 0)];
        double? reference = powered.Length > 0 && 2 * powered.Length >= driven.Length ? powered.Average(point => point.Voltage) : null;
        (double Drive, double Speed)[] pairs = reference is null
            ? [.. driven.Select(point => (point.Throttle, point.Speed))]
            : [.. powered.Select(point => (point.Throttle * point.Voltage / reference.Value, point.Speed))];
        if (pairs.Length < 2)
        {
            return null;
        }

        // Neighbours that are too close to give a slope, or that do not rise, pool into their mean.
        Array.Sort(pairs);
        double gap = pairs[^1].Drive / MaxKnots;
        var knots = new List<(double Drive, double Speed, int Count)>();
        foreach ((double drive, double speed) in pairs)
        {
            (double Drive, double Speed, int Count) knot = (drive, speed, 1);
            while (knots is [.., var last] && (knot.Drive - last.Drive < gap || knot.Speed <= 1.001 * last.Speed))
            {
                double share = (double)knot.Count / (knot.Count + last.Count);
                knot = (double.Lerp(last.Drive, knot.Drive, share), double.Lerp(last.Speed, knot.Speed, share), knot.Count + last.Count);
                knots.RemoveAt(knots.Count - 1);
            }

            knots.Add(knot);
        }

        if (knots is not [var first, var second, ..])
        {
            return null;
        }

        double start = first.Drive - (first.Speed * (second.Drive - first.Drive) / (second.Speed - first.Speed));
        return new ThrottleMap(
            reference, [Math.Clamp(start, 0, 0.99 * first.Drive), .. knots.Select(knot => knot.Drive)],
                [0, .. knots.Select(knot => knot.Speed)]);
    }

    /// <summary>The throttle, 0 to 1, that holds a speed.</summary>
    /// <param name="speedRadPerS">Zero, less or NaN gives no throttle.</param>
    /// <param name="volts">At the ESC, under load. Zero or NaN stands for the reference voltage.</param>
    public double Throttle(double speedRadPerS, double volts)
    {
        if (speedRadPerS is not > 0)
        {
            return 0;
        }

        double drive = speedRadPerS > speeds[^1]
            ? throttles[^1] * Math.Pow(speedRadPerS / speeds[^1], 1 / exponent)
            : Sample.Interpolate(speeds, throttles, speedRadPerS);
        return Math.Min(drive / Boost(volts), 1);
    }

    /// <summary>The steady speed in rad/s.</summary>
    /// <param name="throttle">Held within 0 to 1.</param>
    /// <param name="volts">At the ESC, under load. Zero or NaN stands for the reference voltage.</param>
    public double Speed(double throttle, double volts)
    {
        double drive = throttle > 0 ? Math.Min(throttle, 1) * Boost(volts) : 0;
        return drive > throttles[^1]
            ? speeds[^1] * Math.Pow(drive / throttles[^1], exponent)
            : Sample.Interpolate(throttles, speeds, drive);
    }

    private double Boost(double volts) => ReferenceVoltageV is { } reference && volts > 0 && double.IsFinite(volts) ? volts / reference : 1;
}
