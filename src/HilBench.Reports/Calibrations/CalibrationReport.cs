using HilBench.Files;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Reports.Pages;

namespace HilBench.Reports;

/// <summary>The calibration's part of a report: findings, figures, the plots behind them, and what was read as what.</summary>
internal static class CalibrationReport
{
    public static void AddTo(ReportPage page, FitResult fit, PerformanceView? view = null)
    {
        CalibrationRecord record = fit.Record;
        view ??= PerformanceView.Default;
        PerformanceReport.AddTo(page, record, view);
        foreach (Finding finding in CalibrationWords.Findings(record))
        {
            page.Find(finding.Text, finding.Tone);
        }

        page.Heading($"Figures of {record.UnitName}");
        if (record.Figures.Count > 0)
        {
            page.Table(CalibrationWords.TableHeader, CalibrationWords.TableRows(record));
            page.Paragraph("The intervals cover the scatter in these logs. They do not cover an error in a sensor's own scale.");
        }

        if (record.NotIdentified.Count > 0)
        {
            page.Paragraph("Not identified, with the reason and the test that would give it:");
            page.List(CalibrationWords.Gaps(record).Select(gap => $"{gap.Names}: {gap.Reason}"));
        }

        LoadPlots.AddTo(page, fit, view.Thrust);
        ThrustOnlyPlots.AddTo(page, fit);
        ReversePlots.AddTo(page, fit);
        SteadyPlots.AddTo(page, fit);
        StepPlots.AddTo(page, fit);
        LimitPlots.AddTo(page, fit);
        VibrationPlots.AddTo(page, record);
        AddSources(page, fit);
    }

    private static void AddSources(ReportPage page, FitResult fit)
    {
        page.Heading("What was read as what");
        foreach (Recording recording in fit.Recordings)
        {
            page.Paragraph($"{recording.Source.Name}: {recording.Source.Format}, SHA-256 {recording.Source.Sha256}");
            Run? run = fit.Rotor.Runs.FirstOrDefault(each => ReferenceEquals(each.AsRead, recording));
            page.List([.. recording.Notes, .. fit.NotesOn(recording), .. run is null ? [] : Corrections(run)]);
        }
    }

    private static IEnumerable<string> Corrections(Run run)
    {
        if (run.CurrentZero.Amps.Value is not 0 and var amps)
        {
            yield return $"The current's zero of {amps:G3} A, armed and at rest, was taken out.";
        }

        if (run.Speed.StuckAt is { } stuck)
        {
            yield return $"After a stop the speed sensor sticks at {Rpm.From(stuck):F0} RPM, which was read as no speed.";
        }
    }
}
