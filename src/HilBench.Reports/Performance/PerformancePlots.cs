using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>Thrust and g/W against throttle and power, for one unit or several overlaid.</summary>
internal static class PerformancePlots
{
    // Points that lie within this share of the axis from each other are one corner of the line.
    private const double CornerShare = 0.02;

    /// <param name="page">Takes each plot that has points.</param>
    /// <param name="units">A unit without a name stays out of the legend.</param>
    /// <param name="thrust">Grams or newtons.</param>
    public static void AddTo(ReportPage page, IReadOnlyList<(string? Name, CalibrationRecord Record)> units, ThrustUnit thrust)
    {
        const string ByThrottle = "At the voltage of the test, which sags under load.";
        PerformanceColumn force = PerformanceColumn.Thrust(thrust), perWatt = PerformanceColumn.GramsPerWatt;
        Add(page, units, PerformanceColumn.Throttle, force, ByThrottle);
        Add(page, units, PerformanceColumn.Power, force, "Power from the supply. The higher curve lifts more for the same power.");
        Add(page, units, PerformanceColumn.Throttle, perWatt, "Near idle, little thrust is divided by little power, and the sensors' zeros rule.");
        Add(page, units, PerformanceColumn.Power, perWatt, "A propeller gives less thrust for each watt the harder it is driven.");
    }

    public static void Add(
        ReportPage page, IReadOnlyList<(string? Name, CalibrationRecord Record)> units, PerformanceColumn x, PerformanceColumn y, string caption)
    {
        var plot = new Plot($"{y.Name} against {x.Name.ToLowerInvariant()}", x.Header, y.Header);
        foreach ((int colour, (string? name, CalibrationRecord record)) in units.Index())
        {
            IEnumerable<PerformancePoint> shown = y == PerformanceColumn.GramsPerWatt ? record.Lifting() : record.SteadyPoints ?? [];
            (double X, double Y)[] points =
            [
                .. shown.Where(point => x.Value(point) is not null && y.Value(point) is not null)
                    .Select(point => (X: x.Value(point)!.Value, Y: y.Value(point)!.Value)).OrderBy(point => point.X),
            ];
            if (points.Length == 0)
            {
                continue;
            }

            double step = CornerShare * (points[^1].X - points[0].X);
            IGrouping<double, (double X, double Y)>[] corners = [.. points.GroupBy(point => step > 0 ? Math.Round(point.X / step) : 0)];
            plot.Line(null, corners.Select(near => near.Average(point => point.X)), corners.Select(near => near.Average(point => point.Y)), colour)
                .Points(name, points.Select(point => point.X), points.Select(point => point.Y), colour);
        }

        if (plot.Model.Series.Count > 0)
        {
            page.Figure(plot, caption);
        }
    }
}
