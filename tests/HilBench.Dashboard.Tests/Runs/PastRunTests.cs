using System.Net;
using System.Text.Json.Nodes;
using HilBench.Dashboard.Tests.Control;
using HilBench.Reports.Pages;

namespace HilBench.Dashboard.Tests.Runs;

public sealed class PastRunTests : ServedTest
{
    [Test]
    public async Task Reports_at_any_depth_are_listed_newest_first_with_their_first_finding()
    {
        Write("runs/units/é 1#?%/old", "<b> & co", Tone.Bad, day: 1);
        Write("runs/new", "All is well.", Tone.Good, day: 2);
        Directory.CreateDirectory(Served.Scratch.File("runs/no-report"));

        JsonArray runs = (await Served.Get("runs"))["runs"].AsArray();

        Assert.That(
            runs.Select(run => ((string)run["folder"], (string)run["title"], (string)run["finding"], (string)run["tone"], (bool)run["virtual"])),
            Is.EqualTo(new[] { ("new", "a run", "All is well.", "good", true), ("units/é 1#?%/old", "a run", "<b> & co", "bad", true) }));
        using HttpResponseMessage report = await Served.Client.GetAsync((string)runs[1]["report"]);
        Assert.That(await report.Content.ReadAsStringAsync(), Does.Contain("&lt;b&gt; &amp; co"));
        Assert.That(report.Headers.GetValues("Content-Security-Policy").Single(), Does.StartWith("sandbox;"));
    }

    [Test]
    [Platform(Exclude = "Win", Reason = "Making a link takes a privilege there.")]
    public async Task Nothing_but_the_workspace_s_own_reports_is_served()
    {
        string outside = Write("outside", "Not for the page.", Tone.Plain, day: 1);
        Write("runs/own", "For the page.", Tone.Plain, day: 1);
        Served.Scratch.Write("runs/own/notes.txt", "Not for the page.");
        Directory.CreateSymbolicLink(Served.Scratch.File("runs/linked"), Path.GetDirectoryName(outside));
        File.CreateSymbolicLink(Path.Combine(Directory.CreateDirectory(Served.Scratch.File("runs/pointer")).FullName, "report.html"), outside);
        var asTyped = new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true };

        string[] paths =
        [
            "../outside/report.html", "%2e%2e/outside/report.html", "..%2foutside%2freport.html", outside,
            "linked/report.html", "pointer/report.html", "own/notes.txt", "own", "",
        ];
        foreach (string path in paths)
        {
            using HttpResponseMessage response = await Served.Client.GetAsync(new Uri($"{Served.Server.Origin}/runs/{path}", asTyped));
            Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.NotFound), path);
        }

        Assert.That((await Served.Get("runs"))["runs"].AsArray().Select(run => (string)run["folder"]), Is.EqualTo(new[] { "own" }));
    }

    private string Write(string folder, string finding, Tone tone, int day)
    {
        string path = Served.Scratch.File($"{folder}/report.html");
        var page = new ReportPage("HilBench: a run", Provenance.OfRig(isVirtual: true));
        page.Find(finding, tone);
        page.Save(path);
        File.SetLastWriteTimeUtc(path, new DateTime(2025, 1, day, 0, 0, 0, DateTimeKind.Utc));
        return path;
    }
}
