using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.Import;
using HilBench.Reports;
using HilBench.Reports.Pages;

namespace HilBench.Lab.Tests.Accuracy;

internal sealed class CalibrationReportTests
{
    private static readonly Lazy<Recording> Whole = new(() => AccuracyStudy.Record(AccuracyStudy.Unit(1), seed: 1));

    [Test]
    public void A_whole_run_gets_every_plot_with_the_findings_first()
    {
        string html = Page([Whole.Value], unitName: "<b>=1+1\"/..");
        string[] titles =
        [
            "Thrust against speed", "Thrust coefficient against speed", "Torque against speed", "Drag coefficient against speed",
            "Supply power against speed", "Efficiency against speed",
            "Speed against throttle", "Steps up", "Steps down", "Inertia from each step", "Servo residuals", "Fitted inside the envelope",
            "By the paper&#39;s recipe",
        ];

        Assert.That(titles.Where(title => !html.Contains($"aria-label=\"{title}\"", StringComparison.Ordinal)), Is.Empty);
        Assert.That(html[..html.IndexOf("<table", StringComparison.Ordinal)], Does.Contain("kf is").And.Contain("limit curves allow")
            .And.Contain("The servo has").And.Contain("At the hover speed").And.Contain("The ESC starts at"));
        Assert.That(html, Does.Not.Contain("<b>").And.Not.Contain("NaN"));
    }

    [Test]
    public void A_run_cut_short_still_gets_a_report([Values(0.01, 2, 5, 7, 8, 12, 30, 42, 54, 57)] double endS)
    {
        Recording cut = Whole.Value with
        {
            Signals = Whole.Value.Signals.Select(each => (each.Key, Value: each.Value.Slice(new Window(0, endS))))
                .Where(each => each.Value.Count > 0).ToDictionary(),
        };

        Assert.That(Page([cut]), Does.Contain("Not identified").And.Not.Contain("NaN"));
    }

    [TestCase("Log_2019-11-05_171350.csv", "Drag coefficient against speed")]
    [TestCase("f40_steps_5-2.csv", "Without torque, only J/η and d/η")]
    [TestCase("a1_11.csv", "The supply sags")]
    [TestCase("StepsTest_2020-05-23_154840.csv", "With no rest")]
    [TestCase("cf21_stock2.csv", "The log has no clock")]
    [TestCase("apce_10x7_static_pg0811.txt", "Static CP")]
    [TestCase("2024-10-26_12h24m55.json", "Servo residuals")]
    public void A_public_log_gets_a_report(string log, string text) =>
        Assert.That(Page(LogImport.Read(Checkout.Shared($"public-logs/{log}"), new ImportOptions())), Does.Contain(text)
            .And.Not.Contain("NaN"));

    private static string Page(IReadOnlyList<Recording> recordings, string unitName = null)
    {
        var page = new ReportPage("Test", Provenance.Simulation);
        CalibrationReport.AddTo(page, Calibrator.Fit(recordings, new FitOptions { UnitName = unitName }));
        return page.ToHtml();
    }
}
