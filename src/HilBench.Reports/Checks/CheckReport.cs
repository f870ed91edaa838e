using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;

namespace HilBench.Reports.Checks;

/// <summary>A check's part of a report: the verdict and its causes, each unit's table, and today's curves over the baseline's.</summary>
internal static class CheckReport
{
    private const int Then = 7, Now = 0;

    /// <param name="page">Takes the verdict among its findings.</param>
    /// <param name="outcome">Of the whole rig.</param>
    /// <param name="pairs">The records of the units whose curves are to be drawn.</param>
    /// <param name="flightFollows">The flight in the loop gets a section, with findings of its own.</param>
    public static void AddTo(ReportPage page, CheckOutcome outcome, IReadOnlyList<RecordPair> pairs, bool flightFollows)
    {
        foreach (Finding finding in CheckWords.Findings(flightFollows ? outcome with { Flight = null } : outcome)
            .Prepend(CheckWords.Headline(outcome)))
        {
            page.Find(finding.Text, finding.Tone);
        }

        foreach (UnitVerdict unit in outcome.Units.Where(unit => outcome.ItemsOf(unit).Any()))
        {
            page.Heading(
                $"{unit.Name} against its baseline{(unit.BaselineRecordedAt is { } at ? $" of {at.UtcDateTime:yyyy-MM-dd HH:mm} UTC" : "")}");
            page.Table(CheckWords.TableHeader, outcome.ItemsOf(unit).Select(CheckWords.Row), CheckWords.ToneOf);
            page.List(CheckWords.Notes(outcome, unit).Append(
                "The baseline's column is what it leads one to expect at today's speeds, supply and air. "
                + "The noise is half the width of the change's 95 % interval, from both runs."));
            if (pairs.FirstOrDefault(pair => pair.Baseline.UnitName == unit.Name) is { } own)
            {
                AddCurves(page, own);
            }
        }

        if (outcome.Mission is { Trajectories.Count: > 0 } mission)
        {
            page.Heading($"Will it still fly? {mission.Airframe}, in simulation");
            page.Table(CheckWords.MissionHeader, mission.Trajectories.Select(CheckWords.Row), CheckWords.ToneOf);
            if (mission.Conditions.Count > 0)
            {
                page.Paragraph($"The conditions: {string.Join("; ", mission.Conditions)}.");
            }

            if (mission.Ranking.Count > 0)
            {
                page.Table(CheckWords.RankingHeader, mission.Ranking.Select(CheckWords.Row));
            }
            page.Paragraph(
                "The allocator believes the baselines. The arms behave as measured today, drawn anew from their intervals for each flight. "
                + "A margin is the share of a limit that the worst arm left unused in the worst flight.");
        }
    }

    private static void AddCurves(ReportPage page, RecordPair pair)
    {
        if (pair is not { Today.SpeedRange: { } range })
        {
            return;
        }

        double[] speeds = [.. Enumerable.Range(0, 61).Select(step => double.Lerp(range.MinRadS, range.MaxRadS, step / 60.0))];
        double[] rpm = [.. speeds.Select(Rpm.From)];
        Plot Both(string title, string unit, Func<double, double> then, Func<double, double> now) =>
            new Plot(title, "speed (rpm)", unit).Line("baseline", rpm, speeds.Select(then), Then, dashed: true)
                .Line("today", rpm, speeds.Select(now), Now);
        if (pair[Gauge.Thrust] is { Today: { } today, Expected: { } expected })
        {
            AddThrust(page, pair, Both("Thrust", "N", speed => expected.Value * speed * speed, speed => today.Value * speed * speed));
        }

        if (pair is { ExpectedPower: { } before, Today.PowerFit: { } after })
        {
            page.Figure(
                Both("Supply power", "W", before.LossModel.PowerW, after.LossModel.PowerW),
                $"Judged at {Rpm.From(pair.HoverRadPerS):F0} rpm. {Air(pair)}");
        }

        if (pair is { Today.MeasuredEnvelope: { } reached, Baseline.MeasuredEnvelope: { } earlier })
        {
            double[] earlierRpm = [.. earlier.SpeedsRadS.Select(Rpm.From)];
            page.Figure(
                new Plot("Acceleration and braking", "speed (rpm)", "rpm/s")
                    .Band("today", rpm, speeds.Select(reached.Lower).Select(Rpm.From), speeds.Select(reached.Upper).Select(Rpm.From), Now)
                    .Line("baseline", earlierRpm, earlier.UpperRadS2.Select(Rpm.From), Then, dashed: true)
                    .Line(null, earlierRpm, earlier.LowerRadS2.Select(Rpm.From), Then, dashed: true),
                "The hardest that each run reached, on its own battery. The table allows for the battery; this plot does not.");
        }

        if (pair is { Baseline.ServoTimeConstant: not null, Today.ServoTimeConstant: not null })
        {
            double[] times = [.. Enumerable.Range(0, 101).Select(step => step / 100.0)];
            page.Figure(
                new Plot("Servo, in a step of 90 deg", "time (s)", "deg")
                    .Line("baseline", times, times.Select(time => Stepped(pair.Baseline, time)), Then, dashed: true)
                    .Line("today", times, times.Select(time => Stepped(pair.Today, time)), Now),
                "From the fitted dead time, rate and lag.");
        }
    }

    private static string Air(RecordPair pair) =>
        pair.DensityRatio is null ? "Each run is in its own air." : "The baseline is carried over to today's air.";

    /// <summary>Thrust over the square of the speed, in which a few percent show. Where the baseline has no points, the square laws.</summary>
    private static void AddThrust(ReportPage page, RecordPair pair, Plot squareLaws)
    {
        Reading[] now = Reading.Of(pair.Today, level => level.ThrustN), then = Reading.Of(pair.Baseline, level => level.ThrustN);
        if (now.Length == 0 || then.Length == 0 || pair.Baseline.ThrustCoefficient is not { } coefficient)
        {
            page.Figure(squareLaws, $"The fitted square laws, without their signs. {Air(pair)}");
            return;
        }

        static double[] Speeds(Reading[] run) => [.. run.Select(each => Rpm.From(each.SpeedRadS))];
        IEnumerable<double> Percents(Reading[] run, double air) =>
            run.Select(each => 100 * each.Value / (air * coefficient.Value * each.SpeedRadS * each.SpeedRadS));
        page.Figure(
            new Plot("Thrust coefficient at each steady speed", "speed (rpm)", "% of the baseline's")
                .Points("baseline", Speeds(then), Percents(then, 1), Then, size: 3)
                .Points("today", Speeds(now), Percents(now, pair.DensityRatio ?? 1), Now, size: 3),
            $"The gap between the runs is judged, and not the shape that they share. {Air(pair)}");
    }

    // A rate-limited lag ramps until what is left is the rate times the lag, and then decays.
    private static double Stepped(CalibrationRecord record, double timeS)
    {
        const double StepRad = Math.PI / 2;
        double lag = record.ServoTimeConstant?.Value ?? 0, rate = Math.Min(record.ServoRateLimit?.Value ?? double.MaxValue, StepRad / lag);
        double moving = Math.Max(0, timeS - (record.ServoDeadTime?.Value ?? 0)), ramp = (StepRad / rate) - lag;
        return double.RadiansToDegrees(moving < ramp ? rate * moving : StepRad - (rate * lag * Math.Exp((ramp - moving) / lag)));
    }
}
