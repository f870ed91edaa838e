namespace HilBench.Identification.Exports;

/// <summary>The lowest throttle in flight. Too low a value stops a motor, so it rests on a throttle at which this rotor was seen to turn.</summary>
internal static class IdleThrottle
{
    // ArduPilot does not arm unless MOT_SPIN_MIN is above MOT_SPIN_ARM, which is 0.10 unless changed, and at most 0.3.
    public const double Highest = 0.3;
    private const double Lowest = 0.13;
    private const double Usual = 0.15;

    public static double Of(Export export, string parameter)
    {
        double seen = export.Response.SlowestTested;
        if (seen <= 0.25)
        {
            return Math.Round(Math.Max(seen, Lowest), 2, MidpointRounding.ToPositiveInfinity);
        }

        double start = export.Response.Start;
        export.Warnings.Add(
            $"The test held no throttle below {seen:F2} with the rotor turning, so {parameter} is a guess. Check it with a motor test.");
        return Math.Round(Math.Clamp(start + 0.05, Usual, Highest), 2);
    }
}
