using HilBench.Bench;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;

namespace HilBench.Testing;

/// <summary>The shipped airframe, and a calibration of the shipped virtual rig, made once.</summary>
internal static class Shipped
{
    private static readonly Lazy<CalibrationRecord> Record = new(() =>
    {
        using var rig = VirtualBench.Open();
        return Calibrator.Fit(rig.Run().Log.Recordings(), new FitOptions()).Record;
    });

    public static Airframe Airframe { get; } = Airframe.Parse(ShippedFiles.Text("airframes/reference-hexa.toml"), "reference-hexa.toml");

    public static CalibrationRecord Calibration => Record.Value;

    public static FlightSetup Flight(string trajectory, string method = "bda") =>
        new(Airframe, MethodNames.Parse(method), Trajectory.Parse(trajectory));
}
