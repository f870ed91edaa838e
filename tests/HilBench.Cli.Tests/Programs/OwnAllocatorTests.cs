using System.Text.Json.Nodes;
using HilBench.Cli.Tests.Checks;

namespace HilBench.Cli.Tests.Programs;

/// <summary><c>--allocator</c> with programs that work.</summary>
public sealed class OwnAllocatorTests
{
    private static readonly string Hexa = Checkout.File("benches/airframes/reference-hexa.toml");

    private static string Example => $"'{Installed.Program("python3")}' -I -S '{Checkout.File("docs/examples/allocator.py")}'";

    [TestCase("pda", "roll:1.4")]
    [TestCase("bda", "screw")]
    public void Allocate_as_a_program_gives_the_built_in_methods_figures_exactly(string method, string trajectory)
    {
        using var scratch = new ScratchFolder();
        JsonObject Fly(params string[] how) =>
            Tool.Run(["fly", Hexa, "--trajectory", trajectory, "--json", "--workspace", scratch.Path, .. how]).Json.AsObject();
        string allocate = $"dotnet '{Path.Combine(AppContext.BaseDirectory, "hilbench.dll")}' allocate '{Hexa}' --method {method}";

        JsonObject builtIn = Fly("--method", method), outside = Fly("--allocator", allocate, "--answer-timeout", "2min");

        Assert.That((string)outside["program"]["command"], Is.EqualTo(allocate));
        foreach (string key in (string[])["completed", "position_rms_m", "angular_velocity_rms_rad_s", "unmet_force_rms_n", "screw"])
        {
            Assert.That($"{outside[key]}", Is.EqualTo($"{builtIn[key]}"), key);
        }
    }

    [Test]
    public void Compare_ranks_the_Python_example_and_it_flies_as_the_geometric_method_does()
    {
        using var scratch = new ScratchFolder();

        ToolResult result = Tool.Run(
            "compare", Hexa, "--methods", "ga", "--allocator", $"{Example} 1 <b>", "--trajectories", "roll:2", "--seeds", "1", "--json",
            "--out", scratch.Path);

        double Error(int row) => (double)result.Json["results"][row]["position_rms_m"];
        Assert.That((result.ExitCode, (string)result.Json["results"][1]["method"]), Is.EqualTo((0, "program")));
        Assert.That(Error(1), Is.EqualTo(Error(0)).Within(0.01).Percent);
        Assert.That(File.ReadAllText(scratch.File("report.html")), Does.Contain("allocator.py").And.Contain("&lt;b&gt;"));
    }

    [Test]
    public void The_Python_example_flies_the_ordinary_airframe_calmly()
    {
        using var scratch = new ScratchFolder();

        JsonNode flight = Tool.Run(
            "fly", Checkout.File("benches/airframes/ordinary-hexa.toml"), "--allocator", Example, "--json", "--workspace", scratch.Path).Json;

        Assert.That((double)flight["angular_velocity_rms_rad_s"], Is.LessThan(0.1));
    }

    [Test]
    public void With_a_virtual_rig_the_Python_example_flies_and_repeats_exactly()
    {
        using var bench = new CheckBench();
        JsonNode Fly() => bench.Run(
            "fly", Hexa, "--rig", bench.Rig, "--calibration", bench.Baseline, "--trajectory", "roll:2.5", "--allocator", Example, "--json").Json;

        JsonNode first = Fly(), second = Fly();

        Assert.That(((string)first["verdict"], (int)first["program"]["late_ticks"]), Is.EqualTo(("completed", 0)));
        Assert.That((double)second["position_rms_m"], Is.EqualTo((double)first["position_rms_m"]));
    }

    [Test]
    public void Check_flies_its_mission_with_the_program_and_ranks_it()
    {
        using var bench = new CheckBench();
        string plan = bench.Scratch.Write(
            "few.toml", File.ReadAllText(Checkout.File("benches/plans/check.toml")).Replace("samples = 20", "samples = 1", StringComparison.Ordinal));

        // This one lets the airframe drop, which is over quickly.
        string idle = Peers.Command(bench.Scratch, $"while read line; do echo '{Peers.Answer(0)}'; done");
        ToolResult result = bench.Check("--plan", plan, "--airframe", Hexa, "--trajectory", "hover", "--allocator", idle, "--json");

        JsonNode mission = result.Json["mission"];
        Assert.That((result.ExitCode, (string)mission["method"], (string)mission["verdict"]), Is.EqualTo((1, "program", "fail")));
        Assert.That(mission["ranking"].AsArray().Select(each => (string)each["method"]).ToArray(), Has.Length.EqualTo(8).And.ItemAt(7).EqualTo("program"));
    }

    [Test]
    public void It_cannot_be_given_beside_a_method()
    {
        ToolResult result = Tool.Run("fly", Hexa, "--method", "pda", "--allocator", "dotnet --info");

        Assert.That((result.ExitCode, result.ErrorLines.Length), Is.EqualTo((2, 1)));
        Assert.That(result.Error, Does.Contain("takes the place of --method"));
    }
}
