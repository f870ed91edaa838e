using HilBench.Cli.Tests.Checks;

namespace HilBench.Cli.Tests;

/// <summary>The commands, with airframes that bank and with arms that break.</summary>
internal sealed class AnyMultirotorTests
{
    private static readonly string Hexa = Checkout.File("benches/airframes/ordinary-hexa.toml");
    private static readonly string Quad = Checkout.File("benches/airframes/quad.toml");

    [TestCase("--lose-rotor", "arm 2 lost its rotor at 3.00 s")]
    [TestCase("--jam-servo", "arm 2's servo jammed at 3.00 s")]
    public void The_hexa_hovers_on_with_a_broken_arm(string option, string failure)
    {
        ToolResult result = Fly(Hexa, "--trajectory", "hover", option, "2@3");

        Assert.That(result.ExitCode, Is.Zero, result.Error);
        Assert.That(result.Json["failures"].AsArray().Select(each => (string)each), Is.EqualTo(new[] { failure }));
        Assert.That(result.Json["warnings"].AsArray(), Is.Empty);
    }

    // ga ignores the actuators' lag, and swings with ordinary ones. da errs widely on a fast roll too, but by less than was asked.
    [TestCase("ga", "hover", true)]
    [TestCase("bda", "hover", false)]
    [TestCase("da", "roll:1.4", false)]
    public void A_flight_that_oscillates_within_its_limits_is_warned_of(string method, string trajectory, bool oscillates)
    {
        ToolResult result = Fly(Hexa, "--trajectory", trajectory, "--method", method);

        Assert.That((string)result.Json["verdict"], Is.EqualTo("completed"));
        Assert.That($"{result.Json["warnings"]}".Contains("oscillated", StringComparison.Ordinal), Is.EqualTo(oscillates));
    }

    [Test]
    public void A_quad_that_loses_a_rotor_diverges_and_says_why()
    {
        ToolResult result = Fly(Quad, "--trajectory", "hover", "--lose-rotor", "1@2000ms");

        Assert.That((result.ExitCode, (string)result.Json["verdict"]), Is.EqualTo((1, "diverged")));
        Assert.That((string)result.Json["divergence"], Does.Contain("arm 1 lost its rotor at 2.00 s"));
    }

    [TestCase("--lose-rotor", "4@1", "no arm 4")]
    [TestCase("--lose-rotor", "1", "like 2@3.5")]
    [TestCase("--jam-servo", "1@1", "servo")]
    [TestCase("--method", "pda", "bda")]
    [TestCase("--trajectory", "roll:2", "move")]
    public void What_a_quad_cannot_do_is_refused_in_one_line(string option, string value, string mend)
    {
        ToolResult result = Fly(Quad, option, value);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.ErrorLines.Single(), Does.Contain(mend));
    }

    [Test]
    public void Compare_picks_the_methods_and_trajectories_that_a_quad_can_fly()
    {
        using var folder = new ScratchFolder();

        ToolResult result = Tool.Run("compare", Quad, "--seeds", "1", "--json", "--out", folder.Path);

        Assert.That(result.ExitCode, Is.Zero, result.Error);
        Assert.That(result.Json["results"].AsArray().Select(cell => (string)cell["method"]).Distinct(), Is.EquivalentTo(new[] { "ga", "bda" }));
        Assert.That(result.Json["results"].AsArray().Select(cell => (int)cell["flights_completed"]), Has.All.EqualTo(1));
    }

    [Test]
    public void A_sound_unit_passes_a_quads_mission_under_ordinary_conditions()
    {
        using var bench = new CheckBench();

        ToolResult result = bench.Check("--airframe", Quad, "--json");

        Assert.That((result.ExitCode, (string)result.Json["mission"]["verdict"]), Is.EqualTo((0, "pass")), result.Error);
        Assert.That(result.Json["mission"]["conditions"].AsArray(), Is.Not.Empty);
    }

    [Test]
    public void An_assumed_battery_has_the_cells_of_the_calibrated_unit()
    {
        using var bench = new CheckBench();
        string lowVoltage = bench.Scratch.Write("3s.toml", File.ReadAllText(Quad).Replace("23.6 V", "12 V", StringComparison.Ordinal));

        ToolResult result = Fly(lowVoltage, "--trajectory", "hover", "--calibration", bench.Baseline);

        Assert.That(result.ExitCode, Is.Zero, result.Error);
        Assert.That(result.Json["conditions"].AsArray().Select(each => (string)each), Has.Some.Contains("battery: 6S"));
    }

    private static ToolResult Fly(params string[] args)
    {
        using var folder = new ScratchFolder();
        return Tool.Run(["fly", .. args, "--json", "--out", folder.Path]);
    }
}
