using HilBench.Files;
using HilBench.Logs.RunLogs;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Flights;

namespace HilBench.Reports.Flights;

/// <summary>A flight's part of a report: how it tracked, and how the actuators followed their setpoints.</summary>
internal static class FlightReport
{
    private const double Degrees = 180 / Math.PI;

    public static void AddTo(ReportPage page, RunLog log)
    {
        var outcome = FlightOutcome.Of(log);
        page.Find(outcome.Headline, ToneOf(outcome.Verdict));
        if (outcome.Rows.Any())
        {
            page.Find($"It stayed within {outcome.Number("position_peak_m") * 1000:F0} mm and {outcome.Number("attitude_peak_rad") * Degrees:F1} deg of its "
                + $"trajectory, and its fastest rotor reached {outcome.Number("peak_speed_rpm"):F0} rpm. The airframe itself is always simulated.");
        }

        foreach (string warning in outcome.Warnings)
        {
            page.Find(warning, Tone.Warning);
        }

        if (log.Table(FlightLog.Tracking) is not { } tracking || log.Table(FlightLog.Pose) is not { } pose
            || log.Table(FlightLog.Reference) is not { } reference)
        {
            return;
        }

        double start = tracking.TimesS()[0];
        double[] time = [.. tracking.TimesS().Select(at => at - start)];
        page.Heading($"Flight: {outcome.Figures["trajectory"]} on {outcome.Figures["airframe"]}");
        page.Table(["Figure", "Value"], outcome.Rows);
        page.Figure(Against(new Plot("Position", "time (s)", "m"), time, pose, reference, 0, 1),
            "The simulated airframe, over its trajectory (dashed), which shows where they part.");
        page.Figure(Against(new Plot("Attitude", "time (s)", "deg"), time, pose, reference, 3, Degrees),
            "Yaw, then pitch, then roll. These angles jump where the pitch nears 90 deg.");
        page.Figure(
            new Plot("Position error", "time (s)", "mm").Line(null, time, Scaled(tracking, "position_error_m", 1000), 0),
                "The distance from the trajectory.");
        page.Figure(
            new Plot("Attitude error", "time (s)", "deg").Line(null, time, Scaled(tracking, "attitude_error_rad", Degrees), 0),
                "The angle from the trajectory's attitude.");
        AddActuators(page, log, time, outcome);
    }

    public static Tone ToneOf(FlightVerdict verdict) =>
        verdict switch { FlightVerdict.Completed => Tone.Good, FlightVerdict.Inconclusive => Tone.Warning, _ => Tone.Bad };

    private static void AddActuators(ReportPage page, RunLog log, double[] time, FlightOutcome outcome)
    {
        LogTable[] arms = [.. log.Tables.Where(table => table.Topic.Name == FlightLog.Arm.Name).OrderBy(table => table.Instance)];
        Plot speeds = new("Rotor speeds", "time (s)", "rpm"), tilts = new("Tilts", "time (s)", "deg");
        foreach (LogTable arm in arms)
        {
            speeds.Line($"arm {arm.Instance}", time, Scaled(arm, "speed_rad_s", Rpm.From(1)), arm.Instance);
            tilts.Line($"arm {arm.Instance}", time, Scaled(arm, "tilt_rad", Degrees), arm.Instance);
        }

        page.Heading("Actuators in flight");
        page.Figure(speeds, "Every arm: measured where it is on the rig, and modelled otherwise.");
        page.Figure(tilts, "Every arm, likewise.");
        IEnumerable<(string Name, int Arm, string Speed, string Tilt)> shown = outcome.ArmsInLoop
            .Select(arm => ($"{arm.Unit} as arm {arm.AirframeArm}", arm.AirframeArm, "measured", arm.TiltEstimated ? "estimated" : "measured"))
            .DefaultIfEmpty(("arm 0", 0, "modelled", "modelled"));
        foreach ((string name, int index, string speed, string tilt) in shown)
        {
            if (arms.FirstOrDefault(table => table.Instance == index) is { } arm)
            {
                page.Figure(
                    new Plot($"Speed of {name}", "time (s)", "rpm")
                        .Line("commanded", time, Scaled(arm, "speed_setpoint_rad_s", Rpm.From(1)), 1)
                            .Line(speed, time, Scaled(arm, "speed_rad_s", Rpm.From(1)), 0),
                    "The allocator commands ahead of the rotor, by the lag that it expects.");
                page.Figure(
                    new Plot($"Tilt of {name}", "time (s)", "deg")
                        .Line("commanded", time, Scaled(arm, "tilt_setpoint_rad", Degrees), 1).Line(tilt, time, Scaled(arm, "tilt_rad", Degrees), 0),
                    tilt == "estimated" ? "This servo has no feedback: its angle is a model's guess." : "Likewise. "
                        + "A slow servo is commanded far ahead, which magnifies sensor noise.");
            }
        }
    }

    private static Plot Against(Plot plot, double[] time, LogTable pose, LogTable reference, int firstField, double scale)
    {
        string[] fields = FlightLog.Pose.Fields[firstField..(firstField + 3)];
        foreach ((int colour, string field) in fields.Index())
        {
            plot.Line(null, time, Scaled(reference, field, scale), Plot.Black, dashed: true)
                .Line(field.Split('_')[0], time, Scaled(pose, field, scale), colour);
        }

        return plot;
    }

    private static IEnumerable<double> Scaled(LogTable table, string field, double scale) => table.Column(field).Select(value => value * scale);
}
