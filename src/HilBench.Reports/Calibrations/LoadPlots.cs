using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>Thrust and torque against steady speed, and their coefficients' curves.</summary>
internal static class LoadPlots
{
    public static void AddTo(ReportPage page, FitResult fit, ThrustUnit unit)
    {
        RotorFit rotor = fit.Rotor;
        if (rotor.Thrust is not null || rotor.Torque is not null)
        {
            page.Heading("Thrust and torque");
        }

        if (rotor.Thrust is { } thrust)
        {
            AddLoad(page, thrust, "Thrust", unit.Symbol, "kf", unit.PerNewton);
            AddCoefficient(page, thrust, "Thrust", "kf", fit.Record.HoverThrustCoefficient is null ? null : rotor.HoverSpeed, "");
        }

        if (rotor.Torque is { } torque)
        {
            AddLoad(page, torque, "Torque", "N m", "d");
            AddCoefficient(page, torque, "Drag", "d", fit.Record.HoverDragCoefficient is null ? null : rotor.HoverSpeed,
                " Thrust that leaks into the torque cell cannot be told from drag, and is in it.");
        }
    }

    private static void AddLoad(ReportPage page, SquareLaw law, string name, string unit, string symbol, double scale = 1)
    {
        IReadOnlyList<LoadPoint> points = law.Varying?.Points ?? law.Points;
        double[] speeds = SteadyPlots.Between(0, points.Max(each => each.Point.Speed));
        (Run run, TaredCell cell) = law.Cells.First();
        string tare = run.Recording.HasExactZero ? "From coefficients, which need no tare."
            : cell.TaredAtRest ? $"Tared at rest ({ThrustUnit.Plain(scale * cell.Offset)} {unit})."
            : cell.FitsOffset ? $"Tared by a fitted offset ({ThrustUnit.Plain(scale * (law.Varying?.Zeros[run] ?? cell.Offset))} {unit})."
            : "Tared by the stand alone.";
        page.Figure(
            new Plot($"{name} against speed", SteadyPlots.SpeedAxis, $"{name} ({unit})")
                .Line(law.Varying is null ? $"{symbol} ω²" : "Curve", speeds.Select(Rpm.From), speeds.Select(speed => scale * law.Load(speed)), 1)
                .Points("Steady points", points.Select(each => Rpm.From(each.Point.Speed)), points.Select(each => scale * each.Load), 0),
            tare + (cell.Sign < 0 ? " The cell reads negative, so its sign is reversed." : "")
            + " Points below a fifth of the top speed are not fitted.");
    }

    /// <summary>Against the plain square law, which is the level line at zero.</summary>
    private static void AddCoefficient(ReportPage page, SquareLaw law, string name, string symbol, double? hover, string remark)
    {
        double Off(double coefficient) => 100 * ((coefficient / law.Coefficient.Value) - 1);
        IReadOnlyList<LoadPoint> points = law.Varying?.Points ?? law.Points;
        double[] rpm = [.. points.Select(each => Rpm.From(each.Point.Speed))];
        var plot = new Plot($"{name} coefficient against speed", SteadyPlots.SpeedAxis, $"Difference from {symbol} (%)");
        plot.Line($"One {symbol}", [rpm.Min(), rpm.Max()], [0, 0], Plot.Grey, dashed: true);
        if (law.Varying?.Curve is { } curve)
        {
            double[] knots = [.. curve.SpeedsRadS.Select(Rpm.From)];
            Estimate[] heights = [.. curve.SpeedsRadS.Select(curve.At)];
            plot.Band(null, knots, heights.Select(each => Off(each.Low)), heights.Select(each => Off(each.High)), 1)
                .Line("Curve", knots, heights.Select(each => Off(each.Value)), 1);
        }

        plot.Points("Steady points", rpm, points.Select(each => Off(each.Load / (each.Point.Speed * each.Point.Speed))), 0);
        if (law.Varying is { } varying && hover is { } speed)
        {
            plot.Points("Hover", [Rpm.From(speed)], [Off(varying.Curve.At(speed).Value)], 3, size: 6);
        }

        string misfit = $"One {symbol} misses the points by {CalibrationWords.Percent(law.Cell.RelativeRms)} RMS";
        page.Figure(plot, (law.Varying is null
            ? $"{misfit}. They are at too few speeds for a curve."
            : $"{misfit}, and the curve by {CalibrationWords.Percent(law.Varying.RelativeRms)}. Shaded: its 95 % interval.") + remark);
    }
}
