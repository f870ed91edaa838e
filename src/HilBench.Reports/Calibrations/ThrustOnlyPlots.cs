using HilBench.Identification;
using HilBench.Logs;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>The plots of a stand that has no tachometer.</summary>
internal static class ThrustOnlyPlots
{
    private const string ThrustAxis = "Thrust (N)";
    private const int MostRuns = 4, MostSteps = 8;

    public static void AddTo(ReportPage page, FitResult fit)
    {
        if (fit.ThrustOnly is not { } only)
        {
            return;
        }

        page.Heading("Thrust, without a speed");
        AddThrottle(page, only, "Thrust against throttle");
        AddPower(page, only);
        AddSag(page, only, fit.Record);
        foreach (ThrustRun run in only.Runs.Where(run => run.Recording.HasTime).Take(MostRuns))
        {
            Series thrust = run.Recording[Signal.Thrust]!;
            page.Figure(
                new Plot($"Thrust in {run.Recording.Source.Name}", "Time (s)", ThrustAxis) { IsWide = true }
                    .Line("Measured", thrust.TimeS, thrust.Values.Select(load => run.Sign * (load - run.Zero.Mean)), 0)
                    .Points("Steady points", run.Points.Select(each => each.Point.TimeS), run.Points.Select(each => each.Load), 1),
                "Each steady point is the mean of the later part of a hold.");
        }

        AddSteps(page, only, fit.Record[Figure.ThrustLagUp], up: true);
        AddSteps(page, only, fit.Record[Figure.ThrustLagDown], up: false);
    }

    public static void AddThrottle(ReportPage page, ThrustOnlyFit fit, string title)
    {
        LoadPoint[] points = [.. fit.Points.Where(each => each.Point.Throttle >= 0)];
        if (points.Length == 0)
        {
            return;
        }

        var plot = new Plot(title, "Throttle (%)", ThrustAxis);
        if (fit.Map is { } map)
        {
            double[] throttles = SteadyPlots.Between(map.Throttles[0], map.Throttles[^1]);
            plot.Line("Map", throttles.Select(throttle => 100 * throttle), throttles.Select(map.ThrustN), 1);
        }

        page.Figure(plot.Points("Steady points", points.Select(each => 100 * each.Point.Throttle), points.Select(each => each.Load), 0),
            "On the test's own supply, with its sag.");
    }

    private static void AddPower(ReportPage page, ThrustOnlyFit fit)
    {
        if (fit.Power is not { } law)
        {
            return;
        }

        double[] thrusts = SteadyPlots.Between(0, fit.Points.Max(each => each.Load));
        LoadPoint[] points = [.. fit.Points.Where(each => double.IsFinite(each.Point.PowerW))];
        page.Figure(
            new Plot("Thrust against supply power", "Power (W)", ThrustAxis)
                .Line("Power law", thrusts.Select(law.PowerW), thrusts, 1)
                .Points("Steady points", points.Select(each => each.Point.PowerW), points.Select(each => each.Load), 0),
            $"VI = {law.PowerAtOneNewtonW:G3} T^{law.Exponent:F2}, in watts and newtons, within {CalibrationWords.Percent(law.RelativeRms)} RMS "
            + "above a tenth of the top thrust.");
    }

    private static void AddSag(ReportPage page, ThrustOnlyFit fit, CalibrationRecord record)
    {
        SteadyPoint[] points = [.. fit.Points.Select(each => each.Point).Where(point => double.IsFinite(point.PowerW))];
        if (record is not { SupplyVoltage.Value: var volts, SupplyResistance.Value: var ohms } || points.Length == 0)
        {
            return;
        }

        double[] amps = [0, points.Max(point => point.Current)];
        page.Figure(
            new Plot("Supply voltage against current", "Current (A)", "Voltage (V)")
                .Line("Sag", amps, amps.Select(current => volts - (ohms * current)), 1)
                .Points("Steady points", points.Select(point => point.Current), points.Select(point => point.Voltage), 0),
            "A battery that runs down puts the later points below the line.");
    }

    private static void AddSteps(ReportPage page, ThrustOnlyFit fit, Estimate? estimate, bool up)
    {
        if (estimate is not { Value: var lag })
        {
            return;
        }

        StepResponse[] responses = StepResponse.Typical(fit.Responses, up);
        var plot = new Plot(up ? "Thrust steps up" : "Thrust steps down", "Time from the start (ms)", "Share of the step");
        foreach ((int index, int i) in Sample.Spread(responses.Length, MostSteps).Index())
        {
            (SpeedStep step, double start) = (responses[i].Step, responses[i].Step.StartS + responses[i].Delay.Value);
            Series part = step.Speed.Slice(new Window(start - (lag / 2), Math.Min(start + (6 * lag), step.After.EndS)));
            plot.Line(index == 0 ? "Measured" : null, part.TimeS.Select(time => 1e3 * (time - start)),
                part.Values.Select(load => (load - step.From) / step.Change), 5);
        }

        double[] times = SteadyPlots.Between(-lag / 2, 6 * lag);
        plot.Line($"Lag of {1e3 * lag:F0} ms", times.Select(time => 1e3 * time), times.Select(time => 1 - Math.Exp(-Math.Max(time, 0) / lag)), 1);
        page.Figure(plot, "This is the thrust's lag, with the cell's own filter in it. It is not the speed's.");
    }
}
