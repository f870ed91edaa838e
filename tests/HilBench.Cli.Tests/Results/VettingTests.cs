using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests.Results;

internal sealed class VettingTests
{
    private static readonly string[] Routes =
    [
        "check @rig.toml --baseline @RECORD",
        "fly @airframe.toml --rig @rig.toml --calibration @RECORD",
        "compare @airframe.toml --rig @rig.toml --calibration @RECORD",
        "baseline @RECORD",
    ];

    public enum Origin
    {
        FailedCheck,
        CopiedOutOfIt,
        FittedAgainFromItsLog,
        FailedCheckOfAnEarlierRelease,
        CopiedOutOfThat,
        StoppedRun,
    }

    [Test]
    public void Every_route_refuses_a_record_that_is_not_of_a_sound_unit_before_arming([Values] Origin origin)
    {
        using var runs = new Runs();
        string record = Make(runs, origin);
        Dictionary<string, string> before = runs.Snapshot();

        ToolResult[] results = [.. Routes.Select(route => runs.Run(route.Replace("RECORD", record, StringComparison.Ordinal)))];

        Assert.That(results.Select(result => result.ExitCode), Is.All.EqualTo(2));
        Assert.That(
            results.Select(result => result.Error), Is.All.Contains(origin == Origin.StoppedRun ? "stopped before its end" : "verdict was fail"));
        Assert.That(runs.Snapshot(), Is.EquivalentTo(before));
    }

    [Test]
    public void A_failed_record_in_the_workspace_is_a_baseline_only_once_it_is_forced()
    {
        using var runs = new Runs();
        Directory.CreateDirectory(runs["runs/virtual-arm"]);
        File.Copy(runs["failed/calibration.json"], runs["runs/virtual-arm/baseline.json"]);
        const string Check = "check @rig.toml --fault emergency-stop=1";

        int[] exits = [runs.Run(Check).ExitCode, runs.Run("baseline @runs/virtual-arm/baseline.json --force").ExitCode, runs.Run(Check).ExitCode];

        Assert.That(exits, Is.EqualTo(new[] { 2, 0, 3 }), "Refused, forced, and then armed.");
    }

    [Test]
    public void A_baseline_that_an_earlier_release_forced_is_still_one()
    {
        using var runs = new Runs();
        File.Copy(runs[Make(runs, Origin.CopiedOutOfThat)], runs["runs/virtual-arm/baseline.json"]);

        Assert.That(runs.Run("check @rig.toml --fault emergency-stop=1").Error, Does.Contain(": armed"));
    }

    [Test]
    public void A_simulation_flies_a_damaged_unit_and_says_so()
    {
        using var runs = new Runs();

        ToolResult result = runs.Run("fly @airframe.toml --trajectory hover --calibration @failed --json");

        Assert.That(result.Json["warnings"].AsArray().Select(warning => (string)warning), Has.One.Contains("verdict was fail"));
    }

    private static string Make(Runs runs, Origin origin)
    {
        if (origin is Origin.FailedCheckOfAnEarlierRelease or Origin.CopiedOutOfThat)
        {
            JsonObject unmarked = JsonNode.Parse(File.ReadAllText(runs["failed/calibration.json"])).AsObject();
            Assert.That(unmarked.Remove("check_verdict"));
            File.WriteAllText(runs["failed/calibration.json"], unmarked.ToJsonString());
        }

        File.Copy(runs["failed/calibration.json"], runs["copy.json"]);
        switch (origin)
        {
            case Origin.CopiedOutOfIt:
                return "copy.json";
            case Origin.CopiedOutOfThat:
                Directory.CreateDirectory(runs["runs/virtual-arm"]);
                Directory.Move(runs["failed"], runs["runs/virtual-arm/20250101-000000-check"]);
                return "copy.json";
            case Origin.FittedAgainFromItsLog:
                runs.Run("fit @failed --out @again");
                return "again";
            case Origin.StoppedRun:
                runs.Run("calibrate @rig.toml --fault emergency-stop=12 --out @stopped");
                return "stopped";
            default:
                return "failed";
        }
    }
}
