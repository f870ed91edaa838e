namespace HilBench.Identification.Exports;

/// <summary>A parameter file for ArduPilot, as Mission Planner loads it. A comment after a value would make it drop the line.</summary>
internal static class ArduPilotExport
{
    // ArduPilot does not arm unless MOT_SPIN_MIN is above MOT_SPIN_ARM, which is 0.10 unless changed, and at most 0.3.
    private const double LowestSpinMin = 0.13;
    private const double DefaultSpinMin = 0.15;
    private const double HighestSpinMin = 0.3;

    // ArduPlane holds the same motor library under another prefix.
    private static readonly string[] Prefixes = ["Q_M_", "MOT_"];

    public static ThrottleRange Range(Export export) => export.Options.Range ?? new ThrottleRange(SpinMin(export), SpinMax(export));

    /// <summary>ArduPilot's thrust of zero is whatever the rotor gives at MOT_SPIN_MIN.</summary>
    public static ThrustCurve Curve(Export export, ThrottleRange range)
    {
        double top = export.Response.At(range.High), bottom = export.Response.At(range.Low);
        return ThrustCurve.Fit(command => (export.Response.At(range.At(command)) - bottom) / (top - bottom), lowest: -1);
    }

    public static string Write(Export export)
    {
        ThrottleRange range = Range(export);
        if (range.Low > HighestSpinMin)
        {
            export.Warnings.Add($"ArduPilot does not arm with MOT_SPIN_MIN above {HighestSpinMin}.");
        }

        export.Response.Top(range);
        ThrustCurve curve = Curve(export, range);
        export.Note("MOT_PWM_MIN to MOT_PWM_MAX must be the logged throttle range. The three values below hold only together.");
        curve.Report(export, "MOT_THST_EXPO");
        export.Note("Copter reads the MOT_ names, and a QuadPlane the Q_M_ names. Neither has the other three.");
        (string Name, double Value)[] values = [("THST_EXPO", curve.Factor), ("SPIN_MIN", range.Low), ("SPIN_MAX", range.High)];
        return export.WithHashComments(
            "ArduPilot parameters", [.. from prefix in Prefixes from each in values select $"{prefix}{each.Name},{Export.Number(each.Value)}"]);
    }

    private static double SpinMax(Export export) => Math.Round(Math.Clamp(export.Response.HighestTested, 0.9, 0.95), 2);

    // Too low a value stops a motor in flight, so it rests on a throttle at which this rotor was seen to turn.
    private static double SpinMin(Export export)
    {
        double seen = export.Response.SlowestTested;
        if (seen <= 0.25)
        {
            return Math.Round(Math.Max(seen, LowestSpinMin), 2, MidpointRounding.ToPositiveInfinity);
        }

        double start = export.Response.Start;
        export.Warnings.Add(
            $"The test held no throttle below {seen:F2} with the rotor turning, so MOT_SPIN_MIN is a guess. Check it with a motor test.");
        return Math.Round(Math.Clamp(start + 0.05, DefaultSpinMin, HighestSpinMin), 2);
    }
}
