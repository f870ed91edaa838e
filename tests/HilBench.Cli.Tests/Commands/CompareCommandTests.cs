using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests;

internal sealed class CompareCommandTests
{
    private static readonly string Hexa = Checkout.File("benches/airframes/reference-hexa.toml");

    [Test]
    public void The_result_and_the_report_are_the_same_for_any_number_of_threads()
    {
        using ScratchFolder one = new(), five = new();
        ToolResult Run(ScratchFolder folder, string threads) => Tool.Run(
            "compare", Hexa, "--methods", "ga,nda,pda", "--trajectories", "roll:1.2", "--seeds", "4",
            "--threads", threads, "--json", "--out", folder.Path);
        ToolResult result = Run(one, "1");
        JsonArray cells = result.Json["results"].AsArray();

        Assert.That(Run(five, "5").Output, Is.EqualTo(result.Output));
        Assert.That(File.ReadAllText(five.File("report.html")), Is.EqualTo(File.ReadAllText(one.File("report.html"))));
        Assert.That(cells.Select(cell => (int)cell["flights_completed"]), Is.EqualTo(new[] { 0, 4, 4 }));
        Assert.That((double)cells[1]["power_ratio"], Is.EqualTo((double)cells[1]["mean_power_w"] / (double)cells[2]["mean_power_w"]));
        Assert.That((double)result.Json["nda_against_pda"][0]["angular_velocity"]["degrees_of_freedom"], Is.InRange(3.0, 6.0));
    }

    [Test]
    public void The_report_holds_every_part_and_keeps_names_as_text()
    {
        using var folder = new ScratchFolder();
        string airframe = folder.Write("a.toml", File.ReadAllText(Hexa).Replace("Reference hexarotor", "<b>mine", StringComparison.Ordinal));
        string mission = folder.Write("R&D, 2.csv", "time_s,x_m\n0,0\n1,0.1\n2,0.3\n");
        ToolResult result =
            Tool.Run("compare", airframe, "--trajectory", mission, "--trajectory", "roll:0.8", "--seeds", "2", "--out", folder.Path);
        string page = File.ReadAllText(folder.File("report.html"));

        Assert.That(result.ExitCode, Is.Zero);
        Assert.That(result.Output, Does.Match(@"roll:0\.8( +0/2){6} +2/2").And.Contain("bda completed every flight."));
        Assert.That(page, Does.Contain("Simulation only").And.Contain("Angular velocity error").And.Contain("Rotor speeds on R&amp;D"));
        Assert.That(page, Does.Contain("ratio to pda").And.Contain("degrees of freedom").And.Contain("&lt;b&gt;mine").And.Not.Contain("NaN"));
    }

    [Test]
    public void A_campaign_in_which_nothing_flies_still_reports()
    {
        using var folder = new ScratchFolder();
        ToolResult result = Tool.Run("compare", Hexa, "--trajectories", "roll:0.2", "--seeds", "1", "--out", folder.Path);

        Assert.That((result.ExitCode, File.Exists(folder.File("report.html"))), Is.EqualTo((0, true)));
        Assert.That(result.Output, Does.Contain("bda diverged on roll:0.2."));
    }

    [Test]
    public void With_a_rig_every_flight_is_logged_and_a_safety_stop_ends_the_comparison()
    {
        using var folder = new ScratchFolder();
        string rig = Checkout.File("benches/rigs/virtual.toml"), hop = folder.Write("hop.csv", "time_s,z_m\n0,0\n1,0.1\n2,0.1\n");
        Tool.Run("calibrate", rig, "--out", folder.File("unit"));
        ToolResult Run(string name, params string[] more) => Tool.Run(
        [
            "compare", Hexa, "--methods", "ga,bda", "--trajectories", hop, "--calibration", folder.File("unit/calibration.json"),
            "--json", "--out", folder.File(name), .. more,
        ]);
        ToolResult flown = Run("flown", "--rig", rig);
        ToolResult stopped = Run("stopped", "--rig", rig, "--fault", "emergency-stop");
        ToolResult modelled = Run("modelled");

        Assert.That((flown.ExitCode, (bool)flown.Json["rig"], (bool)flown.Json["virtual"]), Is.EqualTo((0, true, true)));
        Assert.That(flown.Json["results"].AsArray().Select(cell => (int)cell["flights_completed"]), Is.EqualTo(new[] { 1, 1 }));
        Assert.That(Directory.GetFiles(folder.File("flown"), "*.ulg"), Has.Length.EqualTo(2));
        Assert.That(File.ReadAllText(folder.File("flown/report.html")), Does.Contain("Virtual rig."));
        Assert.That((stopped.ExitCode, stopped.Json["results"].AsArray().Count), Is.EqualTo((3, 0)));
        Assert.That(Directory.GetFiles(folder.File("stopped"), "*.ulg"), Has.Length.EqualTo(1));
        Assert.That((modelled.ExitCode, (bool)modelled.Json["rig"]), Is.EqualTo((0, false)));
        Assert.That(modelled.Error, Does.Contain("from a virtual rig"));
    }

    [TestCase("--methods", "pda,best")]
    [TestCase("--trajectories", "roll")]
    [TestCase("--seeds", "0")]
    [TestCase("--seeds", "1001")]
    [TestCase("--threads", "0")]
    public void A_bad_option_gets_one_line(string option, string value)
    {
        ToolResult result = Tool.Run("compare", Hexa, option, value);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.ErrorLines.Single(), Does.StartWith($"{option}: "));
    }
}
