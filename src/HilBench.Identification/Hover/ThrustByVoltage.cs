namespace HilBench.Identification;

/// <summary>
/// Steady thrust against throttle and supply voltage. It goes through the throttle map and the thrust curve where the record has
/// both, and otherwise, as without a tachometer, from point to point.
/// </summary>
internal sealed class ThrustByVoltage
{
    /// <summary>At one throttle, a well-matched motor's speed goes as V^0.88, and so its thrust as this power of the voltage.</summary>
    public const double VoltageExponent = 1.75;

    private const double FullThrottle = 0.98, SameThrottle = 0.005;
    private const int Halvings = 40;

    private readonly CalibrationRecord record;
    private readonly double[] throttles, roots;
    private readonly double referenceV;

    private ThrustByVoltage(CalibrationRecord record, PerformancePoint[] points)
    {
        this.record = record;
        PerformancePoint[] powered = [.. points.Where(point => point.VoltageV > 0)];
        referenceV = powered.Average(point => point.VoltageV) ?? double.NaN;
        double AtReference(PerformancePoint point) => point.ThrustN!.Value * Math.Pow(referenceV / point.VoltageV ?? 1, VoltageExponent);
        IGrouping<double, PerformancePoint>[] levels =
        [
            .. (powered.Length > 0 ? powered : points).OrderBy(point => point.Throttle)
                .GroupBy(point => Math.Round(point.Throttle!.Value / SameThrottle)),
        ];
        throttles = [.. levels.Select(level => level.Average(point => point.Throttle!.Value))];
        roots = [.. levels.Select(level => Math.Sqrt(level.Average(AtReference)))];
    }

    public bool UsesSpeed => record is { ThrottleMap: not null, ThrustCoefficient: not null };

    /// <summary>Otherwise every voltage gives the bench's own figures.</summary>
    public bool KnowsVoltage => UsesSpeed ? record.ThrottleMap!.ReferenceVoltageV is not null : referenceV > 0;

    public double TopThrottle => throttles[^1];

    public bool ReachedFullThrottle => TopThrottle >= FullThrottle || record.ThrottleMap?.Saturates == true;

    /// <summary>Null where no point has both a throttle and a thrust.</summary>
    public static ThrustByVoltage? Of(CalibrationRecord record) =>
        record.Lifting().Where(point => point.Throttle > 0).ToArray() is [_, ..] points ? new ThrustByVoltage(record, points) : null;

    /// <param name="throttle">0 to 1.</param>
    /// <param name="volts">At the ESC, under load. NaN stands for the mean of the test.</param>
    public double ThrustN(double throttle, double volts)
    {
        if (UsesSpeed)
        {
            double speed = record.ThrottleMap!.Speed(throttle, volts);
            return record.ThrustCoefficientAt(speed)!.Value * speed * speed;
        }

        // Beyond the points, more throttle acts as more voltage would.
        double inside = Math.Clamp(throttle, throttles[0], throttles[^1]), boost = volts > 0 && referenceV > 0 ? volts / referenceV : 1;
        return Math.Pow(Sample.Interpolate(throttles, roots, inside), 2) * Math.Pow(boost * throttle / inside, VoltageExponent);
    }

    /// <summary>Null where full throttle does not give that thrust.</summary>
    public double? Throttle(double thrustN, double volts) =>
        ThrustN(1, volts) >= thrustN ? Solve(0, 1, throttle => ThrustN(throttle, volts) >= thrustN) : null;

    /// <summary>The least value for which a condition holds that holds for every greater one.</summary>
    public static double Solve(double low, double high, Func<double, bool> holds)
    {
        for (int i = 0; i < Halvings; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = holds(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }
}
