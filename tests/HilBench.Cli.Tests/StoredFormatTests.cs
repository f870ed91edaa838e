using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Cli.Tests;

/// <summary>What users stored with a release opens, whole, in every later one. The files under Formats/ are never edited.</summary>
public sealed class StoredFormatTests
{
    [TestCase("bench-board", 1, 1)]
    [TestCase("virtual", 1, 1)]
    [TestCase("virtual-hexa", 6, 4)]
    [TestCase("virtual-raspberry-pi", 1, 10)]
    [TestCase("virtual-telemetry", 1, 6)]
    [TestCase("virtual-vesc-dynamixel", 1, 4)]
    public void A_version_1_rig_opens(string name, int arms, int devices)
    {
        RigSpec rig = RigFile.Load(V1($"rigs/{name}.toml"));

        Assert.That((rig.Arms.Count, rig.Devices.Count, rig.Limits.MaxCurrentA), Is.EqualTo((arms, devices, 25)));
        Assert.That(() => Lab.RigOpener.Virtual(rig, new()).Dispose(), Throws.Nothing);
    }

    [Test]
    public void Version_1_plans_calibrate_and_check_a_version_1_rig()
    {
        using var folder = new ScratchFolder();

        ToolResult calibration = Tool.Run("calibrate", V1("rigs/virtual.toml"), "--plan", V1("plans/calibrate.toml"), "--out", folder.File("good"));
        ToolResult check = Tool.Run(
            "check", V1("rigs/virtual.toml"), "--plan", V1("plans/check.toml"), "--baseline", folder.File("good"), "--workspace", folder.Path);

        Assert.That((calibration.ExitCode, check.ExitCode), Is.EqualTo((0, 0)), check.Output);
        Assert.That(PlanFile.Load(V1("plans/calibrate.toml")).Segments.Count(step => step.Phase == Logs.Phase.Staircase), Is.EqualTo(17));
    }

    [Test]
    public void A_version_1_log_of_a_stopped_check_keeps_its_trip_and_gives_its_report()
    {
        using var folder = new ScratchFolder();

        RunSummary summary = RunSummary.Of(RunLog.Read(V1("stopped-check.ulg")));
        ToolResult report = Tool.Run("report", V1("stopped-check.ulg"), "--out", folder.Path);

        Assert.That((summary.Trip.Cause, summary.Timing.RateHz, summary.Links.Count, report.ExitCode), Is.EqualTo((TripCause.Stall, 200, 1, 0)));
        Assert.That(File.ReadAllText(folder.File("report.html")), Does.Contain("aborted").IgnoreCase);
    }

    [Test]
    public void A_version_1_flight_log_keeps_its_figures_and_gives_its_report()
    {
        using var folder = new ScratchFolder();

        var outcome = FlightOutcome.Of(RunLog.Read(V1("flight.ulg")));
        Tool.Run("report", V1("flight.ulg"), "--out", folder.Path);

        Assert.That((outcome.Verdict, outcome.Number("flown_s")), Is.EqualTo((FlightVerdict.Completed, 0.4)));
        Assert.That(File.ReadAllText(folder.File("report.html")), Does.Contain("Rotor speeds"));
    }

    private static string V1(string name) => Checkout.File($"tests/HilBench.Cli.Tests/Formats/v1/{name}");
}
