using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace HilBench.Cli.Tests.Checks;

internal sealed class CheckCommandTests
{
    private static readonly string Airframe = Checkout.File("benches/airframes/reference-hexa.toml");

    [Test]
    public void The_shipped_rig_passes_against_its_calibration_in_under_a_minute()
    {
        using var bench = new CheckBench();

        ToolResult result = bench.Run("check", Checkout.File("benches/rigs/virtual.toml"), "--baseline", bench.Baseline, "--seed", "2", "--json");

        Assert.That((result.ExitCode, (string)result.Json["verdict"], (bool)result.Json["virtual"]), Is.EqualTo((0, "pass", true)));
        Assert.That(result.Json["measurements"].AsArray().Select(each => (string)each["status"]), Has.Exactly(19).Items.And.All.EqualTo("pass"));
        Assert.That(result.Json["likely_causes"].AsArray(), Is.Empty);
        Assert.That((double)result.Json["units"][0]["rig_time_s"], Is.InRange(30, 58));
    }

    [Test]
    public void A_hostile_name_stays_text_in_every_output_and_inside_the_workspace()
    {
        const string Name = "<b>=1+1\"/..";
        using var bench = new CheckBench(Name);

        ToolResult check = bench.Check("--fault", "slow-servo=0.2", "--junit", bench.Scratch.File("check.xml"));
        ToolResult history = bench.Run("history", Name, "--json");
        ToolResult adopted = bench.Run("baseline", bench.Baseline);

        Assert.That((check.ExitCode, history.ExitCode, adopted.ExitCode), Is.EqualTo((1, 0, 0)));
        Assert.That(check.Output, Does.Contain(Name).And.Contain("Likely cause: slow-servo"));
        Assert.That((string)history.Json["runs"][0]["unit_name"], Is.EqualTo(Name));
        Assert.That((string)XElement.Load(bench.Scratch.File("check.xml")).Element("testsuite").Attribute("name"), Is.EqualTo(Name));
        Assert.That(
            Directory.GetFiles(bench.Workspace, "*.html", SearchOption.AllDirectories).Select(File.ReadAllText),
            Has.Exactly(2).Items.And.All.Contains("&lt;b&gt;=1+1&quot;/..").And.None.Contains("<b>"));
        Assert.That(Directory.GetFileSystemEntries(bench.Scratch.Path).Select(Path.GetFileName),
            Is.EquivalentTo("rig.toml baseline.json check.xml runs".Split(' ')));
        Assert.That(Directory.GetDirectories(bench.Workspace).Select(Path.GetFileName).Single(), Does.Match("^[a-z0-9_-]+$"));
    }

    [Test]
    public void The_report_is_made_again_from_the_log_alone()
    {
        using var bench = new CheckBench();
        string plan = bench.Scratch.Write("strict.toml", File.ReadAllText(Checkout.File("benches/plans/check.toml"))
            .Replace("marginal = \"2 %\", fail = \"3.5 %\"", "marginal = \"0.5 %\", fail = \"1 %\"", StringComparison.Ordinal));
        string run = bench.Scratch.File("copy");
        Assert.That(bench.Check("--plan", plan, "--fault", "chipped-propeller=0.015", "--out", run).ExitCode, Is.EqualTo(1));
        string first = File.ReadAllText(Path.Combine(run, "report.html"));
        Array.ForEach(
            [plan, bench.Baseline, .. Directory.GetFiles(run).Where(file => !file.EndsWith(".ulg", StringComparison.Ordinal))], File.Delete);

        Assert.That(Tool.Run("report", run).ExitCode, Is.Zero);

        Assert.That(File.ReadAllText(Path.Combine(run, "report.html")), Is.EqualTo(first));
    }

    [Test]
    public void A_safety_stop_exits_with_3_and_keeps_its_record()
    {
        using var bench = new CheckBench();

        ToolResult result = bench.Check("--fault", "jammed-rotor", "--airframe", Airframe, "--junit", bench.Scratch.File("check.xml"), "--json");

        string folder = (string)result.Json["units"][0]["folder"];
        Assert.That((result.ExitCode, (string)result.Json["verdict"]), Is.EqualTo((3, "aborted")));
        Assert.That(Directory.GetFiles(folder).Select(Path.GetFileName), Is.SupersetOf("check.json report.html run.ulg".Split(' ')));
        Assert.That(XElement.Load(bench.Scratch.File("check.xml")).Descendants("error"), Is.Not.Empty);
        Assert.That((string)bench.Run("history", "--json").Json["runs"][0]["verdict"], Is.EqualTo("aborted"));
    }

    [Test]
    public void A_real_rig_refuses_a_virtual_baseline_and_records_that_it_could_not_be_reached()
    {
        using var bench = new CheckBench();
        string real = bench.Scratch.Write("real.toml", CheckBench.RigText[..CheckBench.RigText.IndexOf("\n[virtual]", StringComparison.Ordinal)]
            .Replace("\"/dev/ttyUSB0\"", $"'{bench.Scratch.File("no-port")}'", StringComparison.Ordinal));
        string measured = bench.Scratch.Write(
            "measured.json", File.ReadAllText(bench.Baseline).Replace("\"virtual\":true", "\"virtual\":false", StringComparison.Ordinal));

        ToolResult refused = bench.Run("check", real, "--baseline", bench.Baseline, "--arm");
        Assert.That((refused.ExitCode, Directory.Exists(bench.Workspace)), Is.EqualTo((2, false)));
        Assert.That(refused.Error, Does.Contain("is from a virtual rig"));

        ToolResult unreached = bench.Run("check", real, "--baseline", measured, "--arm", "--json");
        Assert.That((unreached.ExitCode, (string)unreached.Json["verdict"]), Is.EqualTo((3, "aborted")));
        Assert.That(bench.Run("history", "--json").Json["runs"].AsArray(), Has.Count.EqualTo(1));
    }

    [TestCase("--baseline OTHER", "is of the unit \"other\", and not of \"virtual-arm\"")]
    [TestCase("--baseline OWN --baseline OWN", "is a second baseline")]
    [TestCase("--baseline RIG", "is not valid JSON")]
    [TestCase("--json", "has no baseline")]
    [TestCase("--baseline OWN --skip thurst", "Did you mean \"thrust\"")]
    [TestCase("--baseline OWN --fly", "Add --airframe")]
    [TestCase("--baseline OWN --air-density 12", "outside 0.4 to 1.6")]
    [TestCase("--baseline OWN --airframe AIRFRAME --trajectory loop", "is no trajectory")]
    [TestCase("--baseline OWN --junit UNDER_A_FILE", "cannot be written")]
    public void Bad_input_is_refused_in_one_line_before_anything_is_armed(string arguments, string message)
    {
        using var bench = new CheckBench();
        var files = new Dictionary<string, string>
        {
            ["OWN"] = bench.Baseline,
            ["OTHER"] = bench.BaselineOf("other", "other.json"),
            ["RIG"] = bench.Rig,
            ["AIRFRAME"] = Airframe,
            ["UNDER_A_FILE"] = Path.Combine(bench.Rig, "check.xml"),
        };

        ToolResult result = bench.Run(["check", bench.Rig, .. arguments.Split(' ').Select(word => files.GetValueOrDefault(word, word))]);

        Assert.That((result.ExitCode, result.Output, Directory.Exists(bench.Workspace)), Is.EqualTo((2, "", false)));
        Assert.That(result.ErrorLines.Single(), Does.Contain(message));
    }

    [TestCase("chipped-propeller=0", 0, "pass", "pass")]
    [TestCase("reversed-rotor", 1, "fail", "inconclusive")]
    public void The_flight_in_the_loop_comes_only_after_all_else_has_passed(string fault, int exit, string mission, string flight)
    {
        using var bench = new CheckBench();
        string plan = bench.Scratch.Write(
            "few.toml",
            File.ReadAllText(Checkout.File("benches/plans/check.toml")).Replace("samples = 20", "samples = 1", StringComparison.Ordinal));

        ToolResult result = bench.Check("--plan", plan, "--fault", fault, "--airframe", Airframe, "--trajectory", "hover", "--fly", "--json");

        string folder = (string)result.Json["units"][0]["folder"], first = File.ReadAllText(Path.Combine(folder, "report.html"));
        Assert.That((result.ExitCode, (string)result.Json["mission"]["verdict"], (string)result.Json["flight"]["verdict"]),
            Is.EqualTo((exit, mission, flight)));
        Assert.That(File.Exists(Path.Combine(folder, "flight.ulg")), Is.EqualTo(exit == 0));
        Assert.That(Tool.Run("report", folder).ExitCode, Is.Zero);
        Assert.That(File.ReadAllText(Path.Combine(folder, "report.html")), Is.EqualTo(first));
    }

    [Test]
    public void Of_six_arms_without_cells_the_one_that_was_always_slow_passes_and_is_flagged()
    {
        using var bench = new CheckBench();
        string rig = Checkout.File("benches/rigs/virtual-hexa.toml"), plan = Checkout.File("benches/plans/check.toml");
        Tool.Run("calibrate", rig, "--plan", plan, "--fault", "slow-servo=0.3@4", "--out", bench.Scratch.File("six"));

        ToolResult result = bench.Run(
            "check", rig, "--baseline", bench.Scratch.File("six"), "--fault", "slow-servo=0.3@4", "--seed", "2", "--json",
            "--skip", "spin_direction,thrust_direction,thrust,drag,cell_drift", "--out", bench.Scratch.File("out"));

        Assert.That(result.ExitCode, Is.Zero,
            result.Error + string.Join('\n', result.Json["measurements"].AsArray().Select(each => (string)each["note"]).Distinct()));
        Assert.That(
            result.Json["differs_from_siblings"].AsArray().Select(odd => (string)odd["unit_name"]), Is.EqualTo(new[] { "virtual-hexa-4" }));
        Assert.That(Directory.GetDirectories(bench.Workspace), Has.Length.EqualTo(6));
        Assert.That(File.ReadAllText(bench.Scratch.File("out/report.html")),
            Does.Contain("virtual-hexa-4 differs from its siblings").And.Contain("Not checked"));
    }

    [Test]
    public void A_run_becomes_the_baseline_only_on_command_and_a_failed_one_only_by_force()
    {
        using var bench = new CheckBench();
        string[] chipped = ["check", bench.Rig, "--fault", "chipped-propeller=0.05", "--json"];
        Tool.Run("calibrate", bench.Rig, "--out", Path.Combine(bench.Workspace, "first"));
        Assert.That(bench.Run("baseline", Path.Combine(bench.Workspace, "first")).ExitCode, Is.Zero);
        string failed = (string)bench.Run(chipped).Json["units"][0]["folder"];

        ToolResult refused = bench.Run("baseline", failed);
        Assert.That((refused.ExitCode, refused.Error.Contains("--force", StringComparison.Ordinal)), Is.EqualTo((2, true)));
        Assert.That(bench.Run("baseline", failed, "--force").ExitCode, Is.Zero);
        Assert.That(bench.Run([.. chipped, "--seed", "3"]).ExitCode, Is.Zero);

        JsonArray runs = bench.Run("history", "--json").Json["runs"].AsArray();
        Assert.That(
            runs.Select(run => $"{run["kind"]} {run["verdict"]} {run["is_baseline"]} {Math.Abs((double)run["drift"]["thrust"]["change"]):0.00}"),
            Is.EqualTo(new[] { "calibration  false 0.05", "check fail true 0.00", "check pass false 0.00" }));
        Assert.That(Path.Combine(bench.Workspace, "virtual-arm", "earlier-1", "baseline.json"), Does.Exist);
        Assert.That(bench.Run("history", "--last", "1").Output, Does.Contain("3 runs").And.Not.Contain("calibration"));
        Assert.That(bench.Run("history", "virtual-arn").Error, Does.Contain("Did you mean \"virtual-arm\""));
    }

    [Test]
    public void A_calibration_that_was_stopped_does_not_become_the_baseline()
    {
        using var bench = new CheckBench();
        Tool.Run("calibrate", bench.Rig, "--fault", "emergency-stop=12", "--out", bench.Scratch.File("stopped"));

        Assert.That(bench.Run("baseline", bench.Scratch.File("stopped")).Error, Does.Contain("stopped before its end"));
    }
}
