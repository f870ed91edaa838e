using HilBench.Files;
using HilBench.Logs.RunLogs;
using HilBench.Reports.Flights;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Flights;

namespace HilBench.Reports.Autopilots;

/// <summary>The part of a report for a flight under ArduPilot or PX4: how it tracked, and what it asked of each motor.</summary>
internal static class AutopilotReport
{
    private const double Degrees = 180 / Math.PI;

    public static void AddTo(ReportPage page, RunLog log)
    {
        var outcome = AutopilotOutcome.Of(log);
        page.Find(outcome.Headline, FlightReport.ToneOf(outcome.Verdict));
        foreach (string warning in outcome.Warnings)
        {
            page.Find(warning, Tone.Warning);
        }

        foreach (string note in ForceSummary.Notes([.. outcome.Facts.ArmsInLoop.Select(arm => arm.Force).OfType<ForceSummary>()]))
        {
            page.Find(note);
        }

        page.Find("The airframe and the autopilot's sensors are simulated, and the autopilot is its simulator build, not a flight-controller board.");
        if (log.Table(AutopilotLog.State) is not { Count: > 0 } state || log.Table(FlightLog.Pose) is not { } pose
            || log.Table(FlightLog.Reference) is not { } target)
        {
            return;
        }

        double start = state.TimesS()[0];
        double[] time = [.. state.TimesS().Select(at => at - start)];
        page.Heading($"Flight: {outcome.Facts.Airframe} under {outcome.Facts.Autopilot}");
        if (outcome.Rows.Any())
        {
            page.Table(["Figure", "Value"], outcome.Rows);
        }

        page.Figure(Against(new Plot("Position", "time (s)", "m"), time, pose, target, ["x_m", "y_m", "z_m"], 1),
            "The true position (x forward, y left, z up), over its target (dashed) where that is known.");
        page.Figure(Against(new Plot("Roll and pitch", "time (s)", "deg"), time, pose, target, ["roll_rad", "pitch_rad"], Degrees),
            "The true attitude, over the autopilot's own target (dashed) where that is known.");
        page.Figure(Against(new Plot("Yaw", "time (s)", "deg"), time, pose, target, ["yaw_rad"], Degrees), "Likewise. Positive is to the left.");
        page.Figure(Rates(state, time), "A steady swing here is an oscillation of the autopilot's rate loop.");
        AddActuators(page, AutopilotFigures.OutputsOf(log), time, outcome);
        RigArmReport.AddTo(page, log, outcome.Facts.ArmsInLoop);
    }

    private static Plot Rates(LogTable state, double[] time) => new Plot("Body rates", "time (s)", "deg/s")
        .Line("roll", time, Scaled(state, "roll_rate_rad_s", Degrees), 0)
        .Line("pitch", time, Scaled(state, "pitch_rate_rad_s", Degrees), 1)
        .Line("yaw", time, Scaled(state, "yaw_rate_rad_s", Degrees), 2);

    private static void AddActuators(ReportPage page, LogTable[] arms, double[] time, AutopilotOutcome outcome)
    {
        AutopilotFacts facts = outcome.Facts;
        string Name(int arm) => facts.ArmsInLoop.Any(each => each.AirframeArm == arm) ? $"arm {arm} (rig)" : $"arm {arm}";
        Plot throttles = new("Motor outputs", "time (s)", "throttle (%)"), speeds = new("Rotor speeds", "time (s)", "rpm");
        Plot tilts = new("Tilts", "time (s)", "deg");
        foreach (double limit in new[] { facts.MinThrottle, facts.MaxThrottle })
        {
            throttles.Line(null, [time[0], time[^1]], [100 * limit, 100 * limit], Plot.Grey, dashed: true);
        }

        LogTable[] tilting = [.. arms.Where(arm => arm.Column("tilt_setpoint_rad").Any(tilt => tilt != 0))];
        foreach (LogTable arm in arms)
        {
            throttles.Line(Name(arm.Instance), time, Scaled(arm, "throttle", 100), arm.Instance);
            speeds.Line(Name(arm.Instance), time, Scaled(arm, "speed_rad_s", Rpm.From(1)), arm.Instance);
        }

        foreach (LogTable arm in tilting)
        {
            tilts.Line(null, time, Scaled(arm, "tilt_setpoint_rad", Degrees), Plot.Grey, dashed: true)
                .Line(Name(arm.Instance), time, Scaled(arm, "tilt_rad", Degrees), arm.Instance);
        }

        page.Heading("Actuators in flight");
        if (outcome.Figures.Motors.Count > 0)
        {
            page.Table(["Motor", "Mean throttle", "At its highest", "At its lowest"], outcome.Figures.Motors.Select(motor =>
                new[] { Name(motor.Arm), $"{motor.MeanThrottle * 100:F1} %", $"{motor.AtMaxS:F2} s", $"{motor.AtMinS:F2} s" }));
        }

        page.Figure(throttles, "What the autopilot sent, between the limits that the export gives it (dashed). A weak unit needs more than the rest.");
        page.Figure(speeds, "Measured where the arm is on the rig, and modelled otherwise.");
        if (tilting.Length > 0)
        {
            page.Figure(tilts, "Each tilting arm, over its command (dashed).");
        }
    }

    private static Plot Against(Plot plot, double[] time, LogTable pose, LogTable target, string[] fields, double scale)
    {
        foreach ((int colour, string field) in fields.Index())
        {
            plot.Line(null, time, Scaled(target, field, scale), Plot.Black, dashed: true)
                .Line(field.Split('_')[0], time, Scaled(pose, field, scale), colour);
        }

        return plot;
    }

    private static IEnumerable<double> Scaled(LogTable table, string field, double scale) => table.Column(field).Select(value => value * scale);
}
