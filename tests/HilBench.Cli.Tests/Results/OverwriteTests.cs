namespace HilBench.Cli.Tests.Results;

[Platform("Linux", Reason = "Makes symbolic links.")]
internal sealed class OverwriteTests
{
    private const string Short = "steps = [{ type = 'staircase', from = '30 %', to = '80 %', levels = 3, hold = '1 s' }]";

    [TestCase("check @rig.toml --baseline @good --out @good", "which this command reads")]
    [TestCase("check @rig.toml --baseline ~good/report.html --out @good/../link-to-good/", "which this command reads")]
    [TestCase("check @rig.toml --baseline @link.json --out ~good", "which this command reads")]
    [TestCase("check @rig.toml --baseline @good --junit @good/calibration.json", "is an input")]
    [TestCase("check @rig.toml --baseline @good --junit @link.json", "is an input")]
    [TestCase("check @rig.toml --baseline @good --junit ~rig.toml", "is an input")]
    [TestCase("check @rig.toml --baseline @good --junit @airframe.toml", "is no JUnit file")]
    [TestCase("check @rig.toml --baseline @good --junit @pytest.xml", "is no JUnit file")]
    [TestCase("check @rig.toml --baseline @good --junit @new/check.json --out @new", "name of a stored result")]
    [TestCase("fit @good --out @good", "which this command reads")]
    [TestCase("fit @link-to-good/run.ulg --out @good", "which this command reads")]
    [TestCase("fly @airframe.toml --calibration @good --out @good", "which this command reads")]
    [TestCase("compare @airframe.toml --calibration @link.json --out @good", "which this command reads")]
    [TestCase("export @good --to px4 --out @rig.toml", "is no export")]
    [TestCase("export @good --to px4 --out @link.json", "is an input")]
    [TestCase("export @good --to csv --out @link.json", "name of a stored result")]
    [TestCase("export @good --to csv --out @stand.csv", "is no export")]
    [TestCase("export @good --to gazebo --out @failed", "is a folder")]
    [TestCase("report @failed --out @good", "report of another run")]
    [TestCase("report @good --out @site", "is no report")]
    [TestCase("history --workspace @. --out @site", "is no report")]
    public void Nothing_is_written_over_an_input_or_a_file_of_another_kind(string commandLine, string message)
    {
        using var runs = new Runs();
        Directory.CreateSymbolicLink(runs["link-to-good"], "good");
        File.CreateSymbolicLink(runs["link.json"], "link-to-good/calibration.json");
        File.WriteAllText(runs["pytest.xml"], "<?xml version=\"1.0\"?><testsuites><testsuite name=\"pytest\"/></testsuites>");
        File.WriteAllText(runs["stand.csv"], "time (s),thrust (N),event\n0,1,\n");
        Directory.CreateDirectory(runs["site"]);
        File.WriteAllText(runs["site/report.html"], "<!DOCTYPE html><title>Mine</title>");
        File.WriteAllText(runs["site/history.html"], "<!DOCTYPE html><title>Mine</title>");
        Dictionary<string, string> before = runs.Snapshot();

        ToolResult result = runs.Run(commandLine);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.ErrorLines[^1], Does.Contain(message));
        Assert.That(runs.Snapshot(), Is.EquivalentTo(before));
    }

    [TestCase("export @good --to px4 --out @out")]
    [TestCase("export @good --to ardupilot --out @out")]
    [TestCase("export @good --to gazebo --out @out")]
    [TestCase("export @good --to rotorpy --out @out")]
    [TestCase("export @good --to csv --out @out")]
    [TestCase("check @rig.toml --baseline @good --fault emergency-stop=1 --junit @out")]
    public void An_output_replaces_an_empty_file_and_then_its_own_kind_through_a_link(string commandLine)
    {
        using var runs = new Runs();
        File.WriteAllText(runs["target"], "");
        File.CreateSymbolicLink(runs["out"], "target");

        int[] exits = [runs.Run(commandLine).ExitCode, runs.Run(commandLine).ExitCode];

        Assert.That(exits, Has.None.EqualTo(2));
        Assert.That((new FileInfo(runs["out"]).LinkTarget, new FileInfo(runs["target"]).Length > 0), Is.EqualTo(("target", true)));
    }

    [TestCase("fit @good --out @failed")]
    [TestCase("fly @airframe.toml --trajectory hover --out @failed")]
    [TestCase("compare @airframe.toml --methods bda --trajectories hover --seeds 1 --out @failed")]
    [TestCase("calibrate @rig.toml --fault emergency-stop=1 --out @failed")]
    [TestCase("check @rig.toml --baseline @good --fault emergency-stop=1 --out @failed")]
    [TestCase("demo --fault emergency-stop=1 --out @failed")]
    public void An_earlier_run_moves_whole_and_all_else_stays(string commandLine)
    {
        using var runs = new Runs();
        File.WriteAllText(runs["failed/flight-001.ulg"], "of a comparison");
        Directory.CreateDirectory(runs["failed/virtual-arm"]);
        File.Copy(runs["good/calibration.json"], runs["failed/virtual-arm/calibration.json"]);
        Dictionary<string, string> earlier = runs.Snapshot("failed");
        File.WriteAllText(runs["failed/notes.txt"], "mine");
        Directory.CreateDirectory(runs["failed/monday"]);
        File.Copy(runs["good/calibration.json"], runs["failed/monday/calibration.json"]);

        Assert.That(runs.Run(commandLine).ExitCode, Is.Not.EqualTo(2));

        Assert.That(runs.Snapshot("failed/earlier-1"), Is.EquivalentTo(earlier));
        Assert.That(runs.Snapshot("failed").Keys, Is.SupersetOf(new[] { "notes.txt", "monday/calibration.json", "report.html" }));
    }

    [Test]
    public void A_link_in_the_place_of_a_runs_file_is_moved_and_not_written_through()
    {
        using var runs = new Runs();
        string rig = File.ReadAllText(runs["rig.toml"]);
        File.Copy(runs["rig.toml"], runs["other.toml"]);
        Directory.CreateDirectory(runs["out"]);
        File.CreateSymbolicLink(runs["out/events.log"], runs["other.toml"]);
        File.CreateSymbolicLink(runs["out/report.html"], runs["nowhere"]);

        Assert.That(runs.Run("calibrate @rig.toml --fault emergency-stop=1 --out @out").ExitCode, Is.EqualTo(3));

        Assert.That((File.ReadAllText(runs["other.toml"]), File.Exists(runs["nowhere"])), Is.EqualTo((rig, false)));
    }

    [Test]
    public void A_fit_may_join_its_log_where_the_record_is_lost()
    {
        using var runs = new Runs();
        string record = File.ReadAllText(runs["good/calibration.json"]);
        File.Delete(runs["good/calibration.json"]);
        File.Delete(runs["good/report.html"]);

        Assert.That(runs.Run("fit @good --out @good").ExitCode, Is.Zero);

        Assert.That((File.ReadAllText(runs["good/calibration.json"]), File.Exists(runs["good/run.ulg"])), Is.EqualTo((record, true)));
    }

    [TestCase("elsewhere")]
    [TestCase("runs")]
    [TestCase("runs/mine")]
    [TestCase("runs/virtual-arm")]
    [TestCase("runs/a/b/c")]
    public void A_calibration_is_in_the_history_once_wherever_it_was_written(string folder)
    {
        using var runs = new Runs();
        File.WriteAllText(runs["short.toml"], Short);

        runs.Run($"calibrate @rig.toml --plan @short.toml --temperature 15C --pressure 1013.25hPa --out @{folder}");
        runs.Run("check @rig.toml --baseline @good --fault emergency-stop=1");

        System.Text.Json.Nodes.JsonNode history = runs.Run("history --json").Json;
        Assert.That(history["runs"].AsArray().Select(run => (string)run["kind"]), Is.EqualTo(new[] { "calibration", "check" }));
        Assert.That(history["damaged"].AsArray(), Is.Empty);
        string listed = (string)history["runs"][0]["folder"];
        Assert.That(Identification.CalibrationRecord.Load(listed).Conditions.OwnAirKgM3, Is.EqualTo(1.225).Within(0.001));
        Assert.That(Path.Combine(listed, "report.html"), Does.Exist);
    }
}
