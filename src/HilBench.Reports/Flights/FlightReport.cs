using System.Text.Json.Nodes;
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
        if (outcome.HasFlown)
        {
            page.Find($"It stayed within {outcome.Number("position_peak_m") * 1000:F0} mm and {outcome.Number("attitude_peak_rad") * Degrees:F1} deg of its "
                + $"trajectory, and its fastest rotor reached {outcome.Number("peak_speed_rpm"):F0} rpm. The airframe itself is always simulated.");
        }

        foreach (string warning in outcome.Warnings)
        {
            page.Find(warning, Tone.Warning);
        }

        foreach (string note in outcome.Failures.Select(failure => $"In the simulation, {failure}.").Concat(outcome.Notes))
        {
            page.Find(note);
        }

        if (log.Table(FlightLog.Tracking) is not { } tracking || log.Table(FlightLog.Pose) is not { } pose
            || log.Table(FlightLog.Reference) is not { } reference)
        {
            return;
        }

        double start = tracking.TimesS()[0];
        double[] time = [.. tracking.TimesS().Select(at => at - start)];
        page.Heading($"Flight: {outcome.Figures["trajectory"]} on {outcome.Figures["airframe"]}");
        page.Table(["Figure", "Value"], outcome.HasFlown ? FlightRows.Of(outcome) : []);
        AddConditions(page, outcome);
        page.Figure(Against(new Plot("Position", "time (s)", "m"), time, pose, reference, 0, 1),
            "The simulated airframe, over its trajectory (dashed), which shows where they part.");
        page.Figure(Against(new Plot("Attitude", "time (s)", "deg"), time, pose, reference, 3, Degrees),
            (bool?)outcome.Figures["banks"] == true
                ? "This airframe must bank to move, so the dashed roll and pitch are those that its path takes in still air."
                : "Yaw, then pitch, then roll. These angles jump where the pitch nears 90 deg.");
        page.Figure(
            new Plot("Position error", "time (s)", "mm").Line(null, time, Scaled(tracking, "position_error_m", 1000), 0),
                "The distance from the trajectory.");
        page.Figure(
            new Plot("Attitude error", "time (s)", "deg").Line(null, time, Scaled(tracking, "attitude_error_rad", Degrees), 0),
                "The angle from the trajectory's attitude.");
        RigArmReport.AddTo(page, log, [.. outcome.ArmsInLoop]);
        AddActuators(page, log, time, outcome);
    }

    public static Tone ToneOf(FlightVerdict verdict) =>
        verdict switch { FlightVerdict.Completed => Tone.Good, FlightVerdict.Inconclusive => Tone.Warning, _ => Tone.Bad };

    private static void AddConditions(ReportPage page, FlightOutcome outcome)
    {
        if (outcome.Conditions is [])
        {
            page.Paragraph("No ordinary conditions were simulated: the modelled arms are exactly as the allocator believes, their feedback "
                + "is clean, and the air is still. A real robot will do worse.");
        }
        else if (outcome.Conditions is { } conditions)
        {
            page.Paragraph($"These conditions were simulated{(outcome.ArmsInLoop.Any() ? ". The rig's arms bring their own feedback and backlash" : "")}:");
            page.List(conditions);
        }
    }

    private static void AddActuators(ReportPage page, RunLog log, double[] time, FlightOutcome outcome)
    {
        LogTable[] arms = [.. log.Tables.Where(table => table.Topic.Name == FlightLog.Arm.Name).OrderBy(table => table.Instance)];
        Plot speeds = new("Rotor speeds", "time (s)", "rpm"), tilts = new("Tilts", "time (s)", "deg");
        foreach (LogTable arm in arms)
        {
            speeds.Line($"arm {arm.Instance}", time, Scaled(arm, "speed_rad_s", Rpm.From(1)), arm.Instance);
            if (Tilts(arm))
            {
                tilts.Line($"arm {arm.Instance}", time, Scaled(arm, "tilt_rad", Degrees), arm.Instance);
            }
        }

        page.Heading("Actuators in flight");
        AddLimits(page, outcome);
        page.Figure(speeds, "Every arm: measured where it is on the rig, and modelled otherwise.");
        if (arms.Any(Tilts))
        {
            page.Figure(tilts, "Every arm that tilts, likewise.");
        }

        foreach (ArmInLoop? onRig in outcome.ArmsInLoop.DefaultIfEmpty())
        {
            if (arms.FirstOrDefault(table => table.Instance == (onRig?.AirframeArm ?? 0)) is { } arm)
            {
                AddFollowing(page, arm, time, onRig);
            }
        }
    }

    private static void AddLimits(ReportPage page, FlightOutcome outcome)
    {
        double[][] seconds = [.. (outcome.Figures["arms_time_at_limit_s"] as JsonArray ?? []).Select(
            arm => FlightRows.Limits.Select(limit => (double?)arm?[limit.Key] ?? 0).ToArray())];
        string[][] rows = [.. seconds.Index().Where(arm => arm.Item.Any(atLimit => atLimit > 0)).Select(
            arm => arm.Item.Select(atLimit => $"{atLimit:0.00#} s").Prepend($"{arm.Index}").ToArray())];
        if (rows.Length > 0)
        {
            page.Paragraph("How long each arm was at a limit:");
            page.Table(FlightRows.Limits.Select(limit => char.ToUpperInvariant(limit.Name[0]) + limit.Name[1..]).Prepend("Arm"), rows);
        }
    }

    private static void AddFollowing(ReportPage page, LogTable arm, double[] time, ArmInLoop? onRig)
    {
        string name = onRig is null ? $"arm {arm.Instance}" : $"{onRig.Unit} as arm {arm.Instance}";
        page.Figure(
            new Plot($"Speed of {name}", "time (s)", "rpm")
                .Line("commanded", time, Scaled(arm, "speed_setpoint_rad_s", Rpm.From(1)), 1)
                .Line(onRig is null ? "modelled" : "measured", time, Scaled(arm, "speed_rad_s", Rpm.From(1)), 0),
            "The allocator commands ahead of the rotor, by the lag that it expects.");
        if (!Tilts(arm))
        {
            return;
        }

        TiltSource source = onRig?.Tilt ?? TiltSource.Modelled;
        page.Figure(
            new Plot($"Tilt of {name}", "time (s)", "deg")
                .Line("commanded", time, Scaled(arm, "tilt_setpoint_rad", Degrees), 1)
                .Line(source.ToString().ToLowerInvariant(), time, Scaled(arm, "tilt_rad", Degrees), 0),
            source == TiltSource.Estimated
                ? "This servo has no feedback: its angle is a model's guess."
                : "Likewise. A slow servo is commanded far ahead, which magnifies sensor noise.");
    }

    // A fixed rotor's setpoint is always zero.
    private static bool Tilts(LogTable arm) => arm.Column("tilt_setpoint_rad").Any(setpoint => setpoint != 0);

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
