using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>The run over time: the rotor's steps and the servo's.</summary>
internal static class StepPlots
{
    private const int MostCurves = 8, MostRuns = 4;

    public static void AddTo(ReportPage page, FitResult fit)
    {
        Run[] timed = [.. fit.Rotor.Runs.Where(run => run.Kind != RunKind.Table).Take(MostRuns)];
        if (timed.Length > 0)
        {
            page.Heading("Steps");
        }

        foreach (Run run in timed)
        {
            Plot plot = new Plot($"Speed in {run.Recording.Source.Name}", run.Recording.HasTime ? "Time (s)" : "Row",
                SteadyPlots.SpeedAxis)
            { IsWide = true }
                .Line("Measured", run.Speed.Series.TimeS, run.Speed.Series.Values.Select(Rpm.From), 0)
                .Points("Steady points", run.Points.Select(point => point.TimeS), run.Points.Select(point => Rpm.From(point.Speed)), 1);
            page.Figure(plot, "Each steady point is the mean of the settled part of a hold. Dropouts are already left out.");
        }

        AddResponses(page, fit, up: true);
        AddResponses(page, fit, up: false);
        AddSpreads(page, fit.Rotor);
        AddServo(page, fit.Servo);
    }

    private static void AddResponses(ReportPage page, FitResult fit, bool up)
    {
        StepResponse[] responses = StepResponse.Typical(fit.Rotor.Responses, up);
        if ((up ? fit.Record.TimeConstantUp : fit.Record.TimeConstantDown) is not { Value: var lag })
        {
            return;
        }

        // Without a logged command, the steps can only be lined up on their own starts.
        bool commanded = fit.Record.DeadTime is not null && responses.All(response => response.Step.IsCommanded);
        double dead = commanded ? fit.Record.DeadTime!.Value : 0;
        StepResponse[] some = [.. Sample.Spread(responses.Length, MostCurves).Select(i => responses[i])];
        var shown = new Window(-0.5 * lag, some.Max(response => response.Step.Move.Length) + dead + (6 * lag));
        var plot = new Plot(up ? "Steps up" : "Steps down", commanded ? "Time from the command (ms)" : "Time from the start (ms)",
            "Share of the step");
        foreach ((int index, (SpeedStep step, _, Estimate delay, _)) in some.Index())
        {
            double start = step.StartS + (commanded ? 0 : delay.Value);
            Series part = step.Speed.Slice(new Window(start + shown.StartS, Math.Min(start + shown.EndS, step.After.EndS)));
            plot.Line(index == 0 ? "Measured" : null, part.TimeS.Select(time => 1e3 * (time - start)),
                part.Values.Select(speed => (speed - step.From) / step.Change), 5);
        }

        // One line for each length of ramp.
        double[] times = SteadyPlots.Between(shown.StartS, shown.EndS), modelled = new double[times.Length];
        foreach ((int index, StepResponse response) in some.DistinctBy(each => Math.Round(2 * each.Step.Move.Length / lag)).Index())
        {
            response.Drive.Follow(lag, dead, times, modelled);
            plot.Line(index == 0 ? $"Lag of {1e3 * lag:F0} ms" : null, times.Select(time => 1e3 * time), [.. modelled], 1);
        }

        page.Figure(plot, $"{some.Length} of the {responses.Length} steps that the lag is the mean of, each scaled to its own size."
            + (some.All(response => response.Drive.IsJump) ? "" : " Where the throttle ramped, the lag follows that ramp."));
    }

    private static void AddSpreads(ReportPage page, RotorFit rotor)
    {
        static double Middle(SpeedStep step) => Rpm.From((step.From + step.To) / 2);
        if (rotor.Responses.Count > 1)
        {
            var plot = new Plot("Lag of each step", "Mean speed of the step (RPM)", "Lag (ms)") { YAxis = { Minimum = 0 } };
            foreach (var group in rotor.Responses.GroupBy(each => !(each.Step.IsSmall && each.Step.IsTurning) ? 2 : each.Step.IsUp ? 0 : 1)
                .OrderBy(group => group.Key))
            {
                string name = group.Key switch { 0 => "Up", 1 => "Down", _ => "Large, starting or stopping" };
                plot.Points(name, group.Select(each => Middle(each.Step)), group.Select(each => 1e3 * each.TimeConstant.Value), group.Key);
            }

            page.Figure(plot, "Large steps run into the ESC's limits, so they count only where there are no small ones.");
        }

        if (rotor.Inertia is not null || rotor.InertiaOverEfficiency is not null)
        {
            var plot = new Plot("Inertia from each step", "Mean speed of the step (RPM)", "Inertia (g cm²)");
            void Add(string name, InertiaFit? fit, int colour)
            {
                if (fit is { Steps: var steps, Estimate: var mean })
                {
                    double[] speeds = [.. steps.Select(each => Middle(each.Step))];
                    plot.Band(null, [speeds.Min(), speeds.Max()], [1e7 * mean.Low, 1e7 * mean.Low], [1e7 * mean.High, 1e7 * mean.High],
                        colour)
                        .Points(name, speeds, steps.Select(each => 1e7 * each.Value), colour);
                }
            }

            Add("J, from torque", rotor.Inertia, 0);
            Add("J/η, from supply energy", rotor.InertiaOverEfficiency, 1);
            page.Figure(plot, "Shaded: the 95 % interval. 1 g cm² is 1e-7 kg m².");
        }
    }

    private static void AddServo(ReportPage page, ServoResult? servo)
    {
        if (servo is null)
        {
            return;
        }

        page.Heading("Servo");
        double[] times = servo.Tilt.TimeS;
        page.Figure(
            new Plot("Commanded, measured and modelled tilt", "Time (s)", "Angle (rad)") { IsWide = true }
                .Line("Commanded", servo.Command.TimeS, servo.Command.Values, Plot.Grey)
                .Line("Measured", times, servo.Tilt.Values, 0).Line("Model", times, servo.Modelled, 1, dashed: true),
            "The model is driven by the logged commands alone.");
        page.Figure(
            new Plot("Servo residuals", "Time (s)", "Measured less model (rad)") { IsWide = true }
                .Line(null, times, servo.Tilt.Values.Zip(servo.Modelled, (measured, modelled) => measured - modelled), 0),
            $"{servo.Fit.RmsRad:G2} rad RMS.");
    }
}
