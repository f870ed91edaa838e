using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>A reversible rotor's two directions side by side.</summary>
internal static class ReversePlots
{
    public static void AddTo(ReportPage page, FitResult fit)
    {
        if (fit.Reverse is not { } reverse || (reverse.Rotor.Thrust is null && reverse.ThrustOnly is null))
        {
            return;
        }

        page.Heading("Forward and reverse");
        if (reverse.ThrustOnly is { } only)
        {
            ThrustOnlyPlots.AddThrottle(page, only, "Reverse thrust against mirrored throttle");
            return;
        }

        var plot = new Plot("Thrust both ways", SteadyPlots.SpeedAxis, "Thrust (N)");
        foreach ((string name, SquareLaw? law, int way, int colour)
            in new[] { ("Forward", fit.Rotor.Thrust, 1, 0), ("Reverse", reverse.Rotor.Thrust, -1, 1) })
        {
            if (law is not null)
            {
                double[] speeds = SteadyPlots.Between(0, law.Points.Max(each => each.Point.Speed));
                plot.Line(null, speeds.Select(speed => way * Rpm.From(speed)),
                    speeds.Select(speed => way * law.Coefficient.Value * speed * speed), colour)
                    .Points(name, law.Points.Select(each => way * Rpm.From(each.Point.Speed)), law.Points.Select(each => way * each.Load), colour);
            }
        }

        page.Figure(plot, "Each line is that direction's own kf ω². Every other plot is of forward alone.");
    }
}
