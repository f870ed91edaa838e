using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>Power and the throttle map against steady speed.</summary>
internal static class SteadyPlots
{
    public const string SpeedAxis = "Speed (RPM)";

    public static void AddTo(ReportPage page, FitResult fit)
    {
        RotorFit rotor = fit.Rotor;
        if (rotor.Power is not null || rotor.ThrottleMap is not null)
        {
            page.Heading(rotor.Power is null ? "Throttle" : rotor.ThrottleMap is null ? "Power" : "Power and throttle");
            AddPower(page, rotor.Power, fit.Record.Efficiency);
            AddThrottle(page, rotor, fit.Record[Figure.SpeedFloor]?.Value ?? 0);
        }
    }

    public static double[] Between(double from, double to) => [.. Enumerable.Range(0, 121).Select(i => double.Lerp(from, to, i / 120.0))];

    private static void AddPower(ReportPage page, PowerModels? power, Estimate? efficiency)
    {
        if (power is null)
        {
            return;
        }

        LossModel loss = power.Fit.LossModel, constant = new(0, 0, power.DragOverEfficiency.Value, 0);
        double[] rpm = [.. power.Points.Select(point => Rpm.From(point.Speed))];
        double[] speeds = Between(power.Points.Min(point => point.Speed), power.Points.Max(point => point.Speed));
        IEnumerable<double> Misses(LossModel model) => power.Points.Select(point => 100 * ((model.PowerW(point.Speed) / point.PowerW) - 1));
        page.Figure(
            new Plot("Supply power against speed", SpeedAxis, "Power (W)")
                .Line("Loss model", speeds.Select(Rpm.From), speeds.Select(loss.PowerW), 1)
                .Line("Constant efficiency", speeds.Select(Rpm.From), speeds.Select(constant.PowerW), 2, dashed: true)
                .Points("Steady points", rpm, power.Points.Select(point => point.PowerW), 0),
            $"Loss model: VI = {loss.IdleW:G3} + {loss.Linear:G3} ω + {loss.Cubic:G3} ω³ + {loss.Quartic:G3} ω⁴, in watts and rad/s.");
        page.Figure(
            new Plot("Power residuals", SpeedAxis, "Model over measured (%)")
                .Points("Loss model", rpm, Misses(loss), 1).Points("Constant efficiency", rpm, Misses(constant), 2),
            $"{CalibrationWords.Percent(power.Fit.RelativeRms)} RMS for the loss model, and "
            + $"{CalibrationWords.Percent(power.Fit.ConstantEfficiencyRelativeRms)} for ηVI = dω³.");
        if (efficiency is not null && power.Efficiencies.Count > 0)
        {
            page.Figure(
                new Plot("Efficiency against speed", SpeedAxis, "Shaft power over supply power")
                    .Line("Constant η", [rpm.Min(), rpm.Max()], [efficiency.Value, efficiency.Value], 2, dashed: true)
                    .Points("Steady points", power.Efficiencies.Select(each => Rpm.From(each.SpeedRadS)),
                        power.Efficiencies.Select(each => each.Efficiency), 0),
                "Of the ESC and motor together. The constant η is fitted in watts, so it suits the fast points.");
        }
    }

    private static void AddThrottle(ReportPage page, RotorFit rotor, double speedFloor)
    {
        if (rotor.ThrottleMap is not { } map)
        {
            return;
        }

        SteadyPoint[] points = [.. rotor.DrivePoints.Where(point => !point.IsRest && point.Throttle > 0)];
        SteadyPoint[] superseded = [.. rotor.Changes.Values.SelectMany(change => change.Superseded)];
        double volts = map.ReferenceVoltageV ?? double.NaN;
        double[] throttles = [.. Between(0, 1).Concat(map.Throttles.Where(throttle => throttle < 1)).Order()];
        Plot plot = new Plot("Speed against throttle", "Throttle (%)", SpeedAxis)
            .Line(volts > 0 ? $"Map at {volts:G3} V" : "Map", throttles.Select(each => 100 * each),
                throttles.Select(each => Rpm.From(map.Speed(each, volts))), 1)
            .Points("Steady points", points.Select(point => 100 * point.Throttle), points.Select(point => Rpm.From(point.Speed)), 0);
        if (superseded.Length > 0)
        {
            plot.Points("Not kept up", superseded.Select(point => 100 * point.Throttle), superseded.Select(point => Rpm.From(point.Speed)), 3);
        }

        if (speedFloor > 0)
        {
            plot.Line("Speed sensor's floor", [0, 100], [Rpm.From(speedFloor), Rpm.From(speedFloor)], Plot.Grey, dashed: true);
        }

        page.Figure(plot,
            (volts > 0 ? "The map scales with supply voltage, so points at a sagging supply lie below it." : "No voltage was logged.")
            + " Beyond the points it is extrapolated.");
    }
}
