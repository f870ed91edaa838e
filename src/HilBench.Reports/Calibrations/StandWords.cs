using HilBench.Identification;
using HilBench.Identification.Exports;

namespace HilBench.Reports;

/// <summary>What only some stands' records hold, in words: thrust without a speed, and a reverse direction.</summary>
internal static class StandWords
{
    private const double GramsPerNewton = 1000 / 9.80665;

    public static IEnumerable<string> Of(CalibrationRecord record) =>
        new[] { Thrust(record), Stacks(record), Lag(record), Reverse(record) }.OfType<string>();

    private static string? Thrust(CalibrationRecord record) => record[Figure.MaxThrust] is { Value: var top }
        ? $"With no speed logged, thrust reaches {top:G3} N." + (record.ThrustPower is { } law
            ? $" It gives {GramsPerNewton * top / law.PowerW(top):G3} g/W there, "
                + $"and {GramsPerNewton * top / 2 / law.PowerW(top / 2):G3} g/W at half of it."
            : "")
        : null;

    private static string? Stacks(CalibrationRecord record)
    {
        if (record is not { ThrottleThrust: not null, ThrottleMap: null })
        {
            return null;
        }

        var export = new Export(record, record.UnitName, new ExportOptions());
        (ThrottleRange px4, ThrottleRange ardupilot) = (export.Response.WholeRange, ArduPilotExport.Range(export));
        bool Rises(ThrottleRange range) => export.Response.At(range.High) > export.Response.At(range.Low);
        return Rises(px4) && Rises(ardupilot)
            ? $"PX4's THR_MDL_FAC is {Px4Export.Curve(export, px4).Factor:F2} for throttles from {px4.Low:F2} to {px4.High:F2}, and ArduPilot's "
                + $"MOT_THST_EXPO {ArduPilotExport.Curve(export, ardupilot).Factor:F2} from {ardupilot.Low:F2} to {ardupilot.High:F2}. "
                + "The export command writes them, and says how well they fit."
            : null;
    }

    private static string? Lag(CalibrationRecord record) => (record[Figure.ThrustLagUp] ?? record[Figure.ThrustLagDown]) is { } lag
        ? $"The thrust lags by {Figure.ThrustLagUp.Text(lag.Value)}. That includes the cell's own filter, and is not the speed's lag."
        : null;

    private static string? Reverse(CalibrationRecord record)
    {
        double? share = (record[Figure.ReverseThrustCoefficient]?.Value / record.ThrustCoefficient?.Value)
            ?? (record[Figure.ReverseMaxThrust]?.Value / record[Figure.MaxThrust]?.Value);
        return share is null ? null : $"The rotor is reversible, and the main figures are for forward. In reverse, its "
            + $"{(record[Figure.ReverseThrustCoefficient] is null ? "top thrust" : "kf")} is {100 * share:F0} % of that.";
    }
}
