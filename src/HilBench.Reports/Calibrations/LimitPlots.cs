using HilBench.Allocation;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>The limit curves over the envelopes, and beside them the curves that the paper's recipe would give.</summary>
internal static class LimitPlots
{
    private static readonly string[] CoefficientNames = ["c₀₀", "c₀₁", "c₀₂", "c₁₀", "c₁₁", "c₂₀", "c₂₁", "c₃₀", "c₃₁"];

    public static void AddTo(ReportPage page, FitResult fit)
    {
        if (fit.Record.MeasuredEnvelope is not { } measured)
        {
            return;
        }

        page.Heading("Limit curves");
        double[] speeds = SteadyPlots.Between(measured.SpeedsRadS[0], measured.SpeedsRadS[^1]);
        page.Figure(
            Draw("Fitted inside the envelope", fit, measured, speeds, fit.Record.LimitCurves, 1),
            "The allocator may ask for anything between the curves. "
                + "The unit was seen to deliver all of it, except where a finding says otherwise.");
        if (fit.Record.LimitCurves is not { } curves)
        {
            return;
        }

        if (PaperStyle(curves, measured) is { } paper)
        {
            double beyond =
                speeds.Average(speed => paper.Upper(speed) > measured.Upper(speed) || paper.Lower(speed) < measured.Lower(speed) ? 1.0 : 0);
            page.Figure(
                Draw("By the paper's recipe", fit, measured, speeds, paper, 3),
                $"From the peak accelerations, with 80 % of them at the knees (Cuniato et al.). "
                    + $"These leave the measured envelope over {100 * beyond:F0} % of the speed range.");
        }

        page.Paragraph("The fitted curves' nine coefficients, in rad/s and rad/s²:");
        page.Table(CoefficientNames, [curves.Coefficients.Select(value => $"{value:G5}")]);
    }

    private static LimitCurves? PaperStyle(LimitCurves fitted, MeasuredEnvelope measured)
    {
        double up = measured.UpperRadS2.Max(), down = measured.LowerRadS2.Min();
        try
        {
            return new LimitCurves(fitted.MinSpeed, fitted.LowSpeed, fitted.EquilibriumSpeed, fitted.HighSpeed, fitted.MaxSpeed, up,
                0.8 * up, 0.8 * down, down);
        }
        catch (ArgumentException)
        {
            // The recipe has no usable answer for a unit that brakes far more weakly than it drives.
            return null;
        }
    }

    private static Plot Draw(string title, FitResult fit, MeasuredEnvelope measured, double[] speeds, LimitCurves? curves, int colour)
    {
        double[] rpm = [.. speeds.Select(Rpm.From)];
        IEnumerable<double> Along(Func<double, double> curve) => speeds.Select(speed => Rpm.From(curve(speed)) / 1000);
        IReadOnlyList<AccelerationPoint> points = fit.Rotor.Accelerations;
        Plot plot = new Plot(title, SteadyPlots.SpeedAxis, "Acceleration (1000 RPM/s)")
            .Band("Measured envelope", rpm, Along(measured.Lower), Along(measured.Upper), 5)
            .Points("Steps", points.Select(point => Rpm.From(point.SpeedRadS)),
                points.Select(point => Rpm.From(point.AccelerationRadS2) / 1000), 0, size: 2);
        if (fit.Record.Envelope is { } physical)
        {
            plot.Line("Power equation", rpm, Along(physical.Upper), Plot.Grey, dashed: true)
                .Line(null, rpm, Along(physical.Lower), Plot.Grey, dashed: true);
        }

        return curves is null
            ? plot
            : plot.Line("Limit curves", rpm, Along(curves.Upper), colour).Line(null, rpm, Along(curves.Lower), colour);
    }
}
