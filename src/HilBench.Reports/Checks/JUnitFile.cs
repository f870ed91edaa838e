using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using HilBench.Files;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Checks;

namespace HilBench.Reports.Checks;

/// <summary>
/// A check as JUnit XML: a suite for each unit, and a case for each measurement. It keeps to what both Ant's schema and that of
/// Jenkins's xUnit plugin allow. What is inconclusive or aborted is an error, so that no CI shows it green.
/// </summary>
internal static class JUnitFile
{
    public static void Save(CheckOutcome outcome, string path) => OutputFile.Write(path, stream =>
    {
        using var writer =
            XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false), NewLineChars = "\n" });
        new XDocument(new XElement("testsuites", Suites(outcome).Select((suite, id) => suite.ToXml(outcome, id)))).Save(writer);
    });

    private static IEnumerable<Suite> Suites(CheckOutcome outcome)
    {
        foreach (UnitVerdict unit in outcome.Units)
        {
            string[] findings = [.. CheckWords.Findings(outcome, unit).Select(finding => finding.Text)];
            string causes = string.Join('\n', findings);
            Case[] measured =
            [
                .. outcome.ItemsOf(unit).Select(item => new Case(
                    item.Name, item.Status.Word(),
                    $"{CheckWords.Line(CheckWords.TableHeader, CheckWords.Row(item))}. {item.Note}".TrimEnd(), causes)),
            ];
            IEnumerable<string> odd = outcome.DiffersFromSiblings.Where(each => each.UnitName == unit.Name)
                .Select(each => $"Differs from its siblings: {string.Join("; ", each.Evidence)}.");
            string? stop = unit.Stop ?? outcome.Stop;
            yield return new Suite(
                unit.Name, stop is null ? unit.Verdict : Verdict.Aborted, unit.RigTimeS,
                [new Case("run", stop is null ? "pass" : "aborted", stop ?? "", causes), .. measured],
                [.. findings, .. odd, .. measured.Select(each => each.Message), .. unit.Notes]);
        }

        if (outcome.Mission is { } mission)
        {
            Case[] cases =
            [
                .. mission.NotFlown is { } why ? [new Case("simulation", mission.Verdict.Word(), why, "")] : Array.Empty<Case>(),
                .. mission.Trajectories.Select(each => new Case(
                    each.Name, each.Status.Word(), CheckWords.Line(CheckWords.MissionHeader, CheckWords.Row(each)), each.Divergence ?? "")),
                .. outcome.Flight is { } flight
                    ? [new Case("flight_in_the_loop", flight.Verdict.Word(), flight.Summary, "")]
                    : Array.Empty<Case>(),
            ];
            Verdict verdict = new[] { mission.Verdict, outcome.Flight?.Verdict }.Max() ?? mission.Verdict;
            yield return new Suite(
                $"mission of {mission.Airframe}", verdict, 0, cases, [.. CheckWords.Findings(mission).Select(finding => finding.Text)]);
        }
    }

    private static XAttribute Text(string name, string value) => new(name, UserText.Printable(value));

    /// <param name="Name">Of the test case.</param>
    /// <param name="Result">The word of a status or of a verdict.</param>
    /// <param name="Message">One line.</param>
    /// <param name="Detail">Shown with a failure or an error.</param>
    private sealed record Case(string Name, string Result, string Message, string Detail)
    {
        public string? Element =>
            Result switch { "fail" => "failure", "inconclusive" or "aborted" => "error", "skipped" => "skipped", _ => null };

        public XElement ToXml(string suite, double timeS) => new(
            "testcase", Text("name", Name), Text("classname", $"hilbench.{suite}"),
            Text("time", timeS.ToString("0.000", CultureInfo.InvariantCulture)),
            Element switch
            {
                null => null,
                "skipped" => new XElement(Element, Text("message", Message)),
                _ => new XElement(Element, Text("type", Result), Text("message", Message), UserText.Printable(Detail)),
            });
    }

    private sealed record Suite(string Name, Verdict Verdict, double TimeS, Case[] Cases, string[] Output)
    {
        public XElement ToXml(CheckOutcome outcome, int id)
        {
            XAttribute Count(string name, string element) => new(name, Cases.Count(each => each.Element == element));
            static XElement Property(string name, string value) => new("property", Text("name", name), Text("value", value));
            return new XElement(
                "testsuite",
                Text("name", Name), Text("package", "hilbench"), new XAttribute("id", id), Text("hostname", Environment.MachineName),
                Text("timestamp", outcome.StartedAt.UtcDateTime.ToString("s", CultureInfo.InvariantCulture)),
                new XAttribute("tests", Cases.Length), Count("failures", "failure"), Count("errors", "error"), Count("skipped", "skipped"),
                Text("time", TimeS.ToString("0.000", CultureInfo.InvariantCulture)),
                new XElement(
                    "properties",
                    Property("verdict", Verdict.Word()), Property("rig", outcome.Rig), Property("virtual", outcome.Virtual ? "true" : "false"),
                    Property("tool_version", outcome.ToolVersion)),
                Cases.Select((each, index) => each.ToXml(Name, index == 0 ? TimeS : 0)),
                new XElement("system-out", UserText.Printable(string.Join('\n', Output.Prepend(Provenance.OfRig(outcome.Virtual))))),
                new XElement("system-err"));
        }
    }
}
