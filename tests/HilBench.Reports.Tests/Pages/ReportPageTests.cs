using System.Text.RegularExpressions;
using System.Xml.Linq;
using HilBench.Reports.Pages;

namespace HilBench.Reports.Tests.Pages;

public sealed class ReportPageTests
{
    private static readonly double[] Ramp = [0, 1, 2];

    [Test]
    public void A_users_text_stays_text_everywhere_on_the_page()
    {
        const string name = "<b>=1+1\"/..\0";
        var page = new ReportPage(name, name);
        page.Find(name);
        page.Heading(name);
        page.Paragraph(name);
        page.List([name]);
        page.Table([name], [[name]]);
        page.Table(Enumerable.Repeat(name, 8), [Enumerable.Repeat(name, 8)]);
        page.Figure(new Plot(name, name, name).Line(name, Ramp, Ramp, 0), name);

        Assert.That(page.ToHtml(), Does.Not.Contain("<b>").And.Contain("&lt;b&gt;=1+1"));
    }

    [Test]
    public void Findings_come_first_and_each_plot_keeps_its_own_clip_paths()
    {
        var page = new ReportPage("title", Provenance.Simulation);
        page.Figure(new Plot("one", "x", "y").Line(null, Ramp, Ramp, 0), "caption");
        page.Figure(new Plot("two", "x", "y").Line(null, Ramp, Ramp, 0), "caption");
        page.Find("the finding");

        string html = page.ToHtml();

        Assert.That(html.IndexOf("the finding", StringComparison.Ordinal), Is.LessThan(html.IndexOf("<svg", StringComparison.Ordinal)));
        Assert.That(Regex.Matches(html, " id=\"[^\"]+\"").Select(match => match.Value), Is.Not.Empty.And.Unique);
        Assert.That(html, Does.Not.Contain("<script").And.Not.Contain("src=").And.Not.Contain("href="));
    }

    [Test]
    public void Each_cell_of_a_wide_table_names_its_column_for_a_phone()
    {
        var page = new ReportPage("title", Provenance.Simulation);
        page.Table(["measurement", "today", "baseline", "change", "result"], [["Thrust", "1", "2", "-50 %", "fail"]]);

        Assert.That(page.ToHtml(), Does.Contain("<td data-label=\"result\">fail</td>"));
    }

    [Test]
    public void A_long_series_is_thinned_without_losing_its_one_spike()
    {
        double[] time = [.. Enumerable.Range(0, 1_000_000).Select(i => (double)i)];
        Plot plot = new Plot("spike", "x", "y").Line(null, time, time.Select(at => at == 654_321 ? 100.0 : 0), 0);

        string svg = plot.ToSvg("f1");

        Assert.That(plot.YAxis.DataMaximum, Is.EqualTo(100));
        Assert.That(svg, Has.Length.LessThan(40_000));
        Assert.That(XElement.Parse(svg).Name.LocalName, Is.EqualTo("svg"));
    }
}
