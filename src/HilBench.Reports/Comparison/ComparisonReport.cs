using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using HilBench.Reports.Pages;

namespace HilBench.Reports.Comparison;

/// <summary>The page that <c>compare</c> writes.</summary>
internal static class ComparisonReport
{
    public static ReportPage Build(CampaignResult result, string provenance)
    {
        var page = new ReportPage($"Allocators compared: {result.Campaign.Airframe.Name}", provenance);
        result.Programs.ToList().ForEach(program => page.Find($"{program.Name()} is: {program.Command.Text}"));
        FindLimits(page, result);
        FindAccuracy(page, result);

        page.Heading("Flights completed");
        Airframe airframe = result.Campaign.Airframe;
        page.Paragraph(
            $"A cell counts one flight for each seed of the noise, from seed {result.Campaign.FirstSeed} on. A flight has diverged "
            + $"once its position error passes {airframe.MaxPositionErrorM:G3} m or its attitude error {airframe.MaxAttitudeErrorRad:G3} rad. "
            + "The rest of this page counts only the flights that completed.");
        page.Table(result.Header, result.Rows(cell => cell.Score), ToneOfScore);
        page.Paragraph(airframe.Conditions.Describe() is { Count: > 0 } conditions
            ? $"The conditions: {string.Join("; ", conditions)}."
            : "The conditions are ideal but for the gyro's noise, so a real robot will do worse.");
        Divergences(page, result);
        if (result.Cells.Any(cell => cell.Completed > 0))
        {
            Errors(page, result);
            Speeds(page, result);
            Travel(page, result);
            page.Heading($"Power, as a ratio to {result.PowerBaseline.Name()}");
            page.Paragraph("The rotors' mean electrical power, by the power equation. The servos are not counted.");
            page.Table(result.Header, result.Rows(cell => Power(result, cell)));
            Tests(page, result);
        }

        return page;
    }

    public static Tone ToneOfScore(string text) => text.Split('/') is [string done, string all] && int.TryParse(all, out _)
        ? done == all ? Tone.Good : done == "0" ? Tone.Bad : Tone.Warning
        : Tone.Plain;

    private static string Power(CampaignResult result, Cell cell) => (cell.Mean(flight => flight.MeanPowerW), result.PowerRatio(cell)) switch
    {
        (double watts, double ratio) => $"{ratio:F3} ({watts:F0} W)",
        (double watts, null) => $"({watts:F0} W)",
        _ => "–",
    };

    private static void FindLimits(ReportPage page, CampaignResult result)
    {
        IEnumerable<(string Method, string[] Failed)> methods = result.Cells.GroupBy(cell => cell.Method)
            .Select(cells => (cells.Key.Name(), cells.Where(cell => !cell.AlwaysCompleted).Select(cell => cell.Trajectory.Name).ToArray()));
        foreach ((string method, string[] failed) in methods.OrderBy(each => each.Failed.Length))
        {
            page.Find(
                failed.Length == 0 ? $"{method} completed every flight." : $"{method} diverged on {string.Join(", ", failed)}.",
                failed.Length == 0 ? Tone.Good : Tone.Warning);
        }
    }

    // Methods are ranked where the runner-up found it hardest: on an easy trajectory, noise would decide.
    private static void FindAccuracy(ReportPage page, CampaignResult result)
    {
        static double Error(Cell cell) => cell.Mean(flight => flight.Rms.AngularVelocityRadPerS) ?? 0;
        Cell[] ranked = result.Cells.Chunk(result.Campaign.Methods.Count)
            .Select(row => row.Where(cell => cell.AlwaysCompleted).OrderBy(Error).ToArray())
            .Where(row => row.Length > 1).MaxBy(row => Error(row[1])) ?? [];
        if (ranked is [Cell best, Cell next, ..])
        {
            page.Find($"On {best.Trajectory.Name}, {best.Method.Name()} tracked best: its angular velocity error was {Error(best):G2} rad/s RMS, "
                + $"against {Error(next):G2} for {next.Method.Name()}, the next.");
        }

        Cell[] cruise = [.. result.Cells.Where(cell => cell.Trajectory.Name == "figure8" && result.PowerRatio(cell) is not null)
            .OrderBy(result.PowerRatio)];
        if (cruise is [Cell least, .., Cell most])
        {
            page.Find($"On figure8, {least.Method.Name()} took the least power, and {most.Method.Name()} the most: "
                + $"{100 * ((result.PowerRatio(most) / result.PowerRatio(least)) - 1):F1} % more.");
        }
    }

    // Of each method, the first in the order of the trajectories: the faster ones that follow fail alike.
    private static void Divergences(ReportPage page, CampaignResult result)
    {
        Cell[] first = [.. result.Cells.Where(cell => cell.Divergence is not null).DistinctBy(cell => cell.Method)];
        if (first.Length > 0)
        {
            page.Table(
                ["method", "first lost on", "why"], first.Select(cell => new[] { cell.Method.Name(), cell.Trajectory.Name, $"{cell.Divergence}" }));
        }
    }

    private static void Travel(ReportPage page, CampaignResult result)
    {
        static string Text(Cell cell) => (cell.Mean(flight => flight.ServoTravelRadPerS), cell.Mean(flight => flight.RotorTravelRadPerS2)) switch
        {
            (double servo, double rotor) => $"{servo:F2}, {rotor:F0}",
            (null, double rotor) => $"{rotor:F0}",
            _ => "–",
        };
        page.Heading("How far the setpoints travelled");
        page.Paragraph("The mean absolute rate of the tilt setpoints (rad/s), where there are servos, and of the speed setpoints (rad/s²). "
            + "Travel wears gears and heats motors.");
        page.Table(result.Header, result.Rows(Text));
    }

    private static void Errors(ReportPage page, CampaignResult result)
    {
        const string Caption = "A box spans the quartiles of all ticks, around the median; its whiskers reach the 5th and 95th percentiles. "
            + "A method with no box diverged.";
        page.Heading("Tracking errors");
        page.Figure(ComparisonPlots.ErrorBoxes(result, "Angular velocity error", "rad/s", ticks => ticks.AngularVelocityRadPerS), Caption);
        page.Figure(ComparisonPlots.ErrorBoxes(result, "Linear velocity error", "m/s", ticks => ticks.LinearVelocityMPerS), Caption);
        page.Figure(ComparisonPlots.ErrorBoxes(result, "Attitude error", "rad", ticks => ticks.AttitudeRad), Caption);
        page.Figure(ComparisonPlots.ErrorBoxes(result, "Position error", "m", ticks => ticks.PositionM), Caption);
        page.Paragraph("RMS error of linear velocity (m/s) and of angular velocity (rad/s), as means over the seeds:");
        page.Table(result.Header, result.Rows(cell => cell.Completed == 0
            ? "–"
            : $"{cell.Mean(flight => flight.Rms.LinearVelocityMPerS):F3}, {cell.Mean(flight => flight.Rms.AngularVelocityRadPerS):F3}"));
    }

    private static void Speeds(ReportPage page, CampaignResult result)
    {
        page.Heading("Rotor speeds");
        double top = Rpm.From(result.Campaign.Airframe.Arms.Max(arm => arm.Unit.MaxSpeedRadPerS));
        page.Figure(ComparisonPlots.SpeedBoxes(result), $"All rotors and all ticks, boxed as the errors are. The top speed is {top:F0} rpm.");
        IEnumerable<Trajectory> flown = result.Cells.Where(cell => cell.Completed > 0).Select(cell => cell.Trajectory).Distinct();
        foreach (Trajectory trajectory in flown.OrderByDescending(each => each.Name is "figure8" or "cartwheel").Take(2))
        {
            page.Figure(ComparisonPlots.SpeedShares(result, trajectory), "The share of the time that a rotor spent at or under each speed.");
        }
    }

    private static void Tests(ReportPage page, CampaignResult result)
    {
        if (!result.Campaign.Methods.Contains(AllocationMethod.Normalized) || !result.Campaign.Methods.Contains(AllocationMethod.Power))
        {
            return;
        }

        page.Heading("nda against pda: Welch's t-test");
        (string Trajectory, string Error, WelchTest Test)[] tests =
        [
            .. from both in result.Tests
               from each in new[] { (Name: "linear, m/s", Test: both.LinearVelocity), (Name: "angular, rad/s", Test: both.AngularVelocity) }
               where each.Test is not null
               select (both.Trajectory.Name, each.Name, each.Test),
        ];
        if (tests.Length == 0)
        {
            page.Paragraph("There is nothing to test: that takes sensor noise, and two completed flights of each method on one trajectory.");
            return;
        }

        page.Find($"nda and pda differ at p < 0.05 in {tests.Count(each => each.Test.P < 0.05)} of {tests.Length} tests of velocity error. "
            + "Repeats differ only by noise, so even a small difference is significant: read its size in the table.");
        page.Paragraph("A sample is the RMS velocity error of one whole flight, since the ticks within a flight are correlated. "
            + "The p-values are two-sided, and not corrected for the number of tests.");
        page.Table(
            ["trajectory", "velocity error", "nda", "pda", "pda − nda", "t", "degrees of freedom", "p"],
            tests.Select(each => new[]
            {
                each.Trajectory, each.Error, $"{each.Test.FirstMean:G3}", $"{each.Test.SecondMean:G3}",
                $"{100 * ((each.Test.SecondMean / each.Test.FirstMean) - 1):+0.0;-0.0;0.0} %",
                $"{each.Test.T:F2}", $"{each.Test.DegreesOfFreedom:F1}", each.Test.P < 0.001 ? "< 0.001" : $"{each.Test.P:F3}",
            }));
    }
}
