using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>Vibration against speed, for a rig with an accelerometer.</summary>
internal static class VibrationPlots
{
    public static void AddTo(ReportPage page, CalibrationRecord record)
    {
        if (record.Vibration is not { } vibration)
        {
            return;
        }

        page.Heading("Vibration");
        if (vibration.Points.Count > 0)
        {
            page.Figure(
                Orders(vibration.Points),
                "Once a turn is unbalance, of the propeller or the bell. Twice a turn is mostly two blades passing the arm. "
                + "Each is the amplitude over all three axes. Below the dashed line it is lost in noise.");
            page.Figure(
                Overall(vibration.Points),
                "Everything but gravity, faster tones included. The stand's mass and stiffness scale all of these figures, "
                + "so compare them only with others from this stand. A resonance between two points may not show.");
        }

        if (vibration.Notes.Count > 0)
        {
            page.List(vibration.Notes);
        }
    }

    private static Plot Orders(IReadOnlyList<VibrationPoint> points)
    {
        var plot = new Plot("Vibration once and twice a turn", "speed (rpm)", "amplitude (g)");
        Draw(plot, "once a turn", points, point => point.OnceATurnMS2, colour: 0);
        Draw(plot, "twice a turn", points, point => point.TwiceATurnMS2, colour: 1);
        return plot.Line("noise", Speeds(points), Gravities(points, point => point.NoiseMS2), Plot.Grey, dashed: true);
    }

    private static Plot Overall(IReadOnlyList<VibrationPoint> points)
    {
        var plot = new Plot("All vibration", "speed (rpm)", "RMS (g)");
        Draw(plot, null, points, point => point.RmsMS2, colour: 2);
        return plot;
    }

    private static void Draw(Plot plot, string? name, IReadOnlyList<VibrationPoint> points, Func<VibrationPoint, double?> figure, int colour)
    {
        plot.YAxis.Minimum = 0;
        plot.Line(name, Speeds(points), Gravities(points, figure), colour).Points(null, Speeds(points), Gravities(points, figure), colour);
    }

    private static IEnumerable<double> Speeds(IReadOnlyList<VibrationPoint> points) => points.Select(point => Rpm.From(point.SpeedRadS));

    private static IEnumerable<double> Gravities(IReadOnlyList<VibrationPoint> points, Func<VibrationPoint, double?> figure) =>
        points.Select(point => figure(point) / Channels.GravityMPerS2 ?? double.NaN);
}
