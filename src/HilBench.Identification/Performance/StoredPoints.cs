using HilBench.Files;

namespace HilBench.Identification;

/// <summary>What may be asked of a record's performance table.</summary>
internal static class StoredPoints
{
    public const string OffCurveRemark = "This thrust lies far off the curve of the other points, and was not used.";

    /// <summary>Under this share of the top thrust, a cell's zero rules the reading.</summary>
    private const double LeastThrustShare = 0.03;
    private const double LeastThrustN = 1e-6;

    /// <param name="record">From any release.</param>
    /// <param name="place">Where it came from, for the message.</param>
    /// <exception cref="InputException">It has none.</exception>
    public static IReadOnlyList<PerformancePoint> RequirePoints(this CalibrationRecord record, string place) => record.SteadyPoints switch
    {
        null => throw new InputException(place, "this record is from an earlier release, which stored no steady points. Make a new one from its "
            + $"log, with `hilbench fit {(record.Sources is [var first, ..] ? first.Name : "LOG")} --out NEW-FOLDER`, and name that."),
        [] => throw new InputException(place, "holds no steady point of a turning rotor. Log a throttle staircase, with a second or more a step."),
        var points => points,
    };

    /// <summary>The points with a clear and believable thrust, from the least to the most.</summary>
    public static PerformancePoint[] Lifting(this CalibrationRecord record)
    {
        PerformancePoint[] points = [.. (record.SteadyPoints ?? []).Where(point => !point.OffCurve)];
        double least = Math.Max(LeastThrustShare * (points.Max(point => point.ThrustN) ?? 0), LeastThrustN);
        return [.. points.Where(point => point.ThrustN > least).OrderBy(point => point.ThrustN)];
    }

    /// <summary>Null without a thrust.</summary>
    public static PerformancePoint? NearestTo(this CalibrationRecord record, double thrustN) =>
        record.Lifting().MinBy(point => Math.Abs(point.ThrustN!.Value - thrustN));

    /// <summary>Null unless the record holds only a sample of the points.</summary>
    public static string? Thinning(this CalibrationRecord record) => record is { SteadyPoints: { } points, SteadyPointsFound: { } found }
        ? $"The record keeps {points.Count} of the {found} steady points, evenly from the slowest to the fastest."
        : null;
}
