using System.Globalization;
using System.Xml.Linq;
using HilBench.Reports.Checks;
using HilBench.Verdicts.Checks;

namespace HilBench.Reports.Tests.Checks;

internal sealed class JUnitTests
{
    private const string Name = "<b>=1+1\"/..]]>";

    private static readonly CheckOutcome Outcome = new(
        "rig\u0001", true, new DateTimeOffset(2026, 3, 4, 5, 6, 7, 890, TimeSpan.FromHours(2)),
        [new UnitVerdict(Name, Verdict.Fail) { RigTimeS = 1047.5 }, new UnitVerdict("second", Verdict.Aborted) { Stop = "It jammed." }])
    {
        Measurements = [.. Enum.GetValues<Status>().Zip(Gauge.OfUnit, (status, gauge) => CheckItem.Unjudged(Name, gauge, status, "A note."))],
        LikelyCauses = [new Cause(Name, "worn-bearing", "It is worn.", ["Power +10 %"], 2)],
        Mission = new MissionOutcome("hexa", "bda", Verdict.Fail) { Trajectories = [new("roll:1", Status.Fail, 4, 3, 0, 0.1, "it fell")] },
    };

    [Test]
    public void Every_suite_has_the_attributes_and_the_order_that_the_schemas_demand()
    {
        XElement root = Written();

        Assert.That((root.Name.LocalName, root.HasAttributes), Is.EqualTo(("testsuites", false)));
        foreach (XElement suite in root.Elements())
        {
            Assert.That(
                suite.Attributes().Select(attribute => attribute.Name.LocalName),
                Is.EquivalentTo("name package id hostname timestamp tests failures errors skipped time".Split(' ')));
            Assert.That(
                string.Join(' ', suite.Elements().Select(child => child.Name)), Does.Match("^properties( testcase)+ system-out system-err$"));
            Assert.That((string)suite.Attribute("timestamp"), Is.EqualTo("2026-03-04T03:06:07"));
            Assert.That(suite.Elements("testcase").Select(each => each.Elements().Count()), Is.All.LessThan(2));
        }
    }

    [Test]
    public void Only_what_passed_is_green_and_the_counts_agree()
    {
        static string Summary(XElement suite) =>
            $"{string.Join(' ', "tests failures errors skipped".Split(' ').Select(name => (string)suite.Attribute(name)))}: "
            + string.Join(' ', suite.Elements("testcase").Select(each => each.Elements().SingleOrDefault()?.Name.LocalName ?? "green"));

        Assert.That(
            Written().Elements().Select(Summary),
            Is.EqualTo(new[] { "6 1 1 1: green skipped green green error failure", "1 0 1 0: error", "1 1 0 0: failure" }));
    }

    [Test]
    public void A_failure_carries_its_likely_cause() => Assert.That(Written().Descendants("failure").First().Value, Does.Contain("worn-bearing"));

    [Test]
    public void Names_stay_text_and_numbers_ignore_the_locale()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        try
        {
            XElement suite = Written().Elements().First();

            Assert.That(((string)suite.Attribute("name"), (string)suite.Attribute("time")), Is.EqualTo((Name, "1047.500")));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static XElement Written()
    {
        using var scratch = new ScratchFolder();
        JUnitFile.Save(Outcome, scratch.File("check.xml"));
        return XElement.Load(scratch.File("check.xml"));
    }
}
