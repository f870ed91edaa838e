namespace HilBench.Identification.Exports;

/// <summary>A parameter file for ArduPilot, as Mission Planner loads it. A comment after a value would make it drop the line.</summary>
internal static class ArduPilotExport
{
    // ArduPlane holds the same motor library under another prefix.
    private const string CopterPrefix = "MOT_", QuadPlanePrefix = "Q_M_";

    public static ThrottleRange Range(Export export) =>
        export.Options.Range ?? new ThrottleRange(IdleThrottle.Of(export, "MOT_SPIN_MIN"), SpinMax(export));

    /// <summary>ArduPilot's thrust of zero is whatever the rotor gives at MOT_SPIN_MIN.</summary>
    public static ThrustCurve Curve(Export export, ThrottleRange range)
    {
        double top = export.Response.At(range.High), bottom = export.Response.At(range.Low);
        return ThrustCurve.Fit(command => (export.Response.At(range.At(command)) - bottom) / (top - bottom), lowest: -1);
    }

    public static string Write(Export export)
    {
        ThrottleRange range = Range(export);
        if (range.Low > IdleThrottle.Highest)
        {
            export.Warnings.Add($"ArduPilot does not arm with MOT_SPIN_MIN above {IdleThrottle.Highest}.");
        }

        export.Response.Top(range);
        ThrustCurve curve = Curve(export, range);
        export.Note("MOT_PWM_MIN to MOT_PWM_MAX must be the logged throttle range. The three values below hold only together.");
        curve.Report(export, "MOT_THST_EXPO");
        (string Name, double Value)[] values = [("THST_EXPO", curve.Factor), ("SPIN_MIN", range.Low), ("SPIN_MAX", range.High)];
        IEnumerable<(string Name, double Value)> Named(string prefix) => values.Select(each => (prefix + each.Name, each.Value));
        List<(string Name, double Value)> parameters;
        if (export.Options.Vehicle is { } vehicle)
        {
            parameters = [.. Named(CopterPrefix), .. ArduPilotVehicle.Parameters(export, vehicle, range)];
        }
        else
        {
            export.Note("Copter reads the MOT_ names, and a QuadPlane the Q_M_ names. Neither has the other three.");
            parameters = [.. Named(QuadPlanePrefix), .. Named(CopterPrefix)];
        }

        return export.WithHashComments("ArduPilot parameters", parameters.Select(each => $"{each.Name},{Export.Number(each.Value)}"));
    }

    private static double SpinMax(Export export) => Math.Round(Math.Clamp(export.Response.HighestTested, 0.9, 0.95), 2);
}
