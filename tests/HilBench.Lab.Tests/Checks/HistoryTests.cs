using System.Text.Json.Nodes;
using CsCheck;
using HilBench.Files;
using HilBench.Lab.Checks;
using HilBench.Reports.Checks;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab.Tests.Checks;

/// <summary>Built on a stored check of a 5 % chip, and on its baseline. The folders here hold no run log that could be read.</summary>
internal sealed class HistoryTests
{
    private static readonly string Stored = Checkout.File("tests/HilBench.Lab.Tests/Formats/v1/workspace");
    private static readonly string StoredRun = Directory.GetDirectories(Path.Combine(Stored, "virtual-arm")).Single();

    [Test]
    public void A_workspace_of_format_1_opens_with_its_drift()
    {
        UnitHistory unit = History.Read(new Workspace(Stored)).Units.Single();

        Assert.That((unit.Name, unit.Runs[0].Verdict, unit.Runs[0].LikelyCause), Is.EqualTo(("virtual-arm", Verdict.Fail, "chipped-propeller")));
        Assert.That(unit.Drift(unit.Runs[0], Gauge.Thrust).Change, Is.EqualTo(-0.05).Within(0.003));
    }

    [Test]
    public void A_check_record_of_format_1_opens_whole()
    {
        static bool Holds(JsonNode read, JsonNode stored) => stored switch
        {
            JsonObject keys => keys.All(key => Holds(read?[key.Key], key.Value)),
            JsonArray items => items.Count == read?.AsArray().Count && items.Zip(read.AsArray()).All(pair => Holds(pair.Second, pair.First)),
            _ => JsonNode.DeepEquals(read, stored),
        };
        string path = Path.Combine(StoredRun, "check.json");

        Assert.That(Holds(JsonNode.Parse(CheckJson.Load(path).ToJson().ToJsonString()), JsonNode.Parse(File.ReadAllText(path))));
    }

    [Test]
    public void A_record_with_any_part_spoilt_is_read_or_refused_in_a_line()
    {
        using var scratch = new ScratchFolder();
        string[] lines = File.ReadAllLines(Path.Combine(StoredRun, "check.json"));
        string[] values = ["null", "[null]", "[]", "\"x\"", "-1", "1e999"];
        string folder = Copy(scratch, 0);

        Gen.Select(Gen.Int[0, lines.Length - 1], Gen.Int[0, values.Length - 1]).Check(
            drawn =>
            {
                (int at, int value) = drawn;
                string spoilt = lines[at].Split(": ")[0] + $": {values[value]}" + (lines[at].EndsWith(',') ? "," : "");
                File.WriteAllLines(Path.Combine(folder, "check.json"), [.. lines[..at], spoilt, .. lines[(at + 1)..]]);
                History history = History.Read(new Workspace(scratch.Path));
                Assert.That(history.ToJson()["runs"].AsArray().Count + history.Damaged.Count, Is.EqualTo(1));
            },
            cases: 100);
    }

    [Test]
    public void A_record_of_a_later_format_says_so()
    {
        using var scratch = new ScratchFolder();

        Assert.That(
            () => CheckJson.Load(scratch.Write("check.json", "{\"format_version\": 2}")),
            Throws.TypeOf<InputException>().With.Message.Contains("Update HilBench"));
    }

    [Test]
    public void A_thousand_runs_are_listed_without_their_logs_and_the_damaged_are_named()
    {
        using var scratch = new ScratchFolder();
        string[] folders = [.. Enumerable.Range(0, 1000).Select(index => Copy(scratch, index))];
        File.WriteAllText(Path.Combine(folders[10], "check.json"), "{\"format_version\": 1, \"rig\":");
        File.Delete(Path.Combine(folders[20], "check.json"));
        File.WriteAllBytes(Path.Combine(folders[30], "calibration.json"), new byte[512]);
        Array.ForEach(Directory.GetFiles(folders[40]), File.Delete);

        History history = History.Read(new Workspace(scratch.Path));
        string page = HistoryReport.Of(history.Units, [.. history.Damaged.Select(each => each.Problem)]).ToHtml();

        Assert.That(history.Units.Single().Runs, Has.Count.EqualTo(996));
        Assert.That(history.Damaged.Select(each => each.Folder), Is.EqualTo(new[] { folders[10], folders[20], folders[30], folders[40] }));
        Assert.That(page, Does.Contain(Path.GetFileName(folders[20])).And.Contain("<svg"));
    }

    [Test]
    public void Checks_that_begin_together_never_share_a_folder()
    {
        using var scratch = new ScratchFolder();

        string[] paths = [.. Enumerable.Range(0, 40).AsParallel().Select(_ => new Workspace(scratch.Path).NewCheck("unit").Path)];

        Assert.That(paths, Is.Unique);
    }

    private static string Copy(ScratchFolder scratch, int index)
    {
        string folder = Directory.CreateDirectory(scratch.File($"virtual-arm/20260101-{index:000000}-check")).FullName;
        Array.ForEach(Directory.GetFiles(StoredRun), file => File.Copy(file, Path.Combine(folder, Path.GetFileName(file))));
        File.WriteAllText(Path.Combine(folder, "run.ulg"), "Reading this as a run log would be an error.");
        return folder;
    }
}
