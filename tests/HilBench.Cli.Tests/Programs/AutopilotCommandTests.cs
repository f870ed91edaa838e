using System.Net;
using HilBench.Autopilots;

namespace HilBench.Cli.Tests.Programs;

/// <summary><c>fly --autopilot</c> and <c>export --airframe</c>, as they are typed.</summary>
public sealed class AutopilotCommandTests
{
    private static string Quad => Checkout.File("benches/airframes/quad.toml");

    private static string Rig => Checkout.File("benches/rigs/virtual.toml");

    [Test]
    public void It_listens_on_loopback_and_an_autopilot_that_dies_is_a_safety_stop_with_a_report()
    {
        using var scratch = new ScratchFolder();
        Shipped.Calibration.Save(scratch.File("calibration.json"));
        using var tool = new ToolProcess(
            "fly", Quad, "--autopilot", "px4", "--listen", "0", "--rig", Rig, "--calibration", scratch.File("calibration.json"),
            "--workspace", scratch.File("workspace"), "--out", scratch.File("out"));
        var address = IPEndPoint.Parse(tool.WaitFor("Waiting for PX4 on ").Split(' ')[^1].TrimEnd('.'));
        Assert.That(address.Address, Is.EqualTo(IPAddress.Loopback));

        using var peer = new AutopilotPeer(Autopilot.Px4, address, AutopilotTrial.GroundRun(9), Misdeed.Die, misdeedAtS: 0.4);

        Assert.That(tool.WaitForExit(), Is.EqualTo(3), tool.Text);
        Assert.That(File.ReadAllText(scratch.File("out/report.html")), Does.Contain("PX4 has ended or crashed"));
    }

    [TestCase("--autopilot ardupliot", "Did you mean \"ardupilot\"?")]
    [TestCase("--unattended", "Add --autopilot")]
    [TestCase("--autopilot px4 --trajectory hover", "--trajectory: has no meaning with --autopilot")]
    [TestCase("--autopilot px4 --listen localhost", "is not an address")]
    [TestCase("--autopilot px4 --rig RIG", "add --calibration")]
    public void A_mistake_gets_one_line(string flags, string expected)
    {
        ToolResult result = Tool.Run(["fly", Quad, .. flags.Split(' ').Select(word => word == "RIG" ? Rig : word)]);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.ErrorLines.Single(), Does.Contain(expected));
    }

    [TestCase("ardupilot", "\nFRAME_CLASS,1\n")]
    [TestCase("px4", "\tCA_ROTOR_COUNT\t4\t6\n")]
    public void An_airframe_is_exported_with_a_calibration_or_alone_with_a_warning(string target, string expected)
    {
        using var scratch = new ScratchFolder();
        Shipped.Calibration.Save(scratch.File("calibration.json"));

        ToolResult calibrated = Tool.Run("export", scratch.Path, "--to", target, "--airframe", Quad), alone = Tool.Run("export", Quad, "--to", target);

        Assert.That(new[] { calibrated.Output, alone.Output }, Is.All.Contains(expected).And.All.Contains("Output 1 is arm 0"));
        Assert.That(new[] { calibrated, alone }.Select(result => result.Error.Contains("No calibration was given")), Is.EqualTo(new[] { false, true }));
    }
}
