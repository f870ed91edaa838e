using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Flights;

namespace HilBench.Reports.Flights;

/// <summary>The rig's arms in a flight's report: where their force came from, and what the flight cost them.</summary>
internal static class RigArmReport
{
    /// <param name="page">Takes the section.</param>
    /// <param name="log">Of the flight.</param>
    /// <param name="arms">In the order of the rig's arms.</param>
    public static void AddTo(ReportPage page, RunLog log, IReadOnlyList<ArmInLoop> arms)
    {
        if (arms.Count == 0)
        {
            return;
        }

        page.Heading("The rig's arms");
        page.Table(["Unit", "Airframe arm", "Thrust from", "Torque from", "Tilt", "Governed lag"], arms.Select(arm => new[]
        {
            arm.Unit, $"{arm.AirframeArm}", arm.ThrustText, arm.TorqueText, TiltText(arm.Tilt), arm.LagS is { } lagS ? $"{lagS * 1000:F0} ms" : "none",
        }));
        AddCosts(page, arms);
        foreach ((int index, ArmInLoop arm) in arms.Index())
        {
            AddThrust(page, log, index, arm);
        }
    }

    private static string TiltText(TiltSource tilt) => tilt switch
    {
        TiltSource.Measured => "measured",
        TiltSource.Estimated => "estimated (no angle sensor)",
        TiltSource.Modelled => "modelled (no servo on the rig)",
        _ => "none (a fixed rotor)",
    };

    private static void AddCosts(ReportPage page, IReadOnlyList<ArmInLoop> arms)
    {
        string[][] rows =
        [
            .. from arm in arms
               let cost = arm.Cost
               where cost is not null
               select new[]
               {
                   arm.Unit, $"{cost.MeanCurrentA:F1} A", $"{cost.PeakCurrentA:F1} A of {cost.CurrentLimitA:0.#}", $"{cost.LowestVoltageV:F1} V",
                   $"{cost.EnergyWh:F2} Wh, {cost.ChargeMah:F0} mAh", $"{cost.FullThrottleS:F2} s", $"{cost.HeldBackS:F2} s",
               },
        ];
        if (rows.Length > 0)
        {
            page.Table(["Unit", "Mean current", "Peak current", "Lowest voltage", "Drawn", "At full throttle", "Held back"], rows);
            page.Paragraph("Measured while the airframe flew. A throttle is held back where a faster change would pass the rig's limits.");
        }
    }

    private static void AddThrust(ReportPage page, RunLog log, int index, ArmInLoop arm)
    {
        if (log.Table(FlightLog.Force, index) is not { Count: > 0 } flown)
        {
            return;
        }

        double[] times = flown.TimesS();
        var plot = new Plot($"Thrust of {arm.Unit}", "time (s)", "N");
        if (log.Table(Topics.Thrust, index) is { } cell)
        {
            double[] at = cell.TimesS(), newtons = cell.Column(Topics.Thrust.Fields[0]), suspect = cell.Column("suspect");
            int[] rows = [.. Enumerable.Range(0, at.Length).Where(row => at[row] >= times[0] && at[row] <= times[^1] && suspect[row] == 0)];

            // A median of three hides the wild samples, which would set the plot's scale.
            plot.Points("cell", rows.Select(row => at[row] - times[0]), rows.Select(row => Sample.MedianAround(newtons, row, 1)), Plot.Grey, size: 1.5);
        }

        page.Figure(
            plot.Line("flown", times.Select(time => time - times[0]), flown.Column("thrust_n"), 0),
            arm.Force?.Thrust is null
                ? "Computed from the measured speed."
                : "The speed gives its changes, and the cell its level. The cell is late, shakes, and is set aside while the arm is tilted.");
    }
}
