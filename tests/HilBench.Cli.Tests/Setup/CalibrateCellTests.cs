using HilBench.Bench.Rigs;
using HilBench.Bench.Setup;
using HilBench.Lab;
using HilBench.VirtualRig;

namespace HilBench.Cli.Tests.Setup;

public sealed class CalibrateCellTests
{
    private const string Enters = "\n\n\n\n\n";

    private static string PiRig => Checkout.File("benches/rigs/virtual-raspberry-pi.toml");

    [TestCase("1e-5 N")]
    [TestCase("-4 mN")]
    public void Known_masses_give_the_true_scale_and_sign_whatever_the_first_guess(string guess)
    {
        RigSpec rig = VirtualBench.Rig("virtual-raspberry-pi", ("2.3e-5 N", guess));
        using VirtualHardware hardware = RigOpener.Virtual(VirtualBench.Rig("virtual-raspberry-pi"), new());
        var line = new CellScaleLine(rig, 0, Channel.Thrust);
        using var device = new Listener(line.Device, hardware);
        CellPoint Weigh(double newtons)
        {
            hardware.World.Units[0].Sensors.Hang(Channel.Thrust, newtons);
            using IDisposable wild = hardware.StartWorker("wild samples", 400_000, () => hardware.World.Strike("wild-sample"));
            return CellCalibration.Weigh(device, hardware, rig.LoopPeriodMicros, 0, Channel.Thrust, newtons);
        }

        CellFit fit = CellCalibration.FitLine([Weigh(0), Weigh(-2), Weigh(-5), Weigh(-10), Weigh(0)]);

        Assert.That(fit.Problem, Is.Null);
        Assert.That(fit.Gain, Is.EqualTo(line.Scale / 2.3e-5).Within(fit.GainHalfWidth));
        Assert.That(Math.Abs(fit.GainHalfWidth / fit.Gain), Is.LessThan(0.002));
    }

    [TestCase(new[] { 0, 1.0, 2, 3, 0.2 }, "the zero moved by 6.9 %")]
    [TestCase(new[] { 0, 1.0, 2.4, 3, 0 }, "off the line")]
    [TestCase(new[] { 0, 0.001, 0, 0.002, 0 }, "hardly followed")]
    [TestCase(new[] { 5, 5.0, 5, 5, 5 }, "hardly followed")]
    public void A_drifting_bent_or_deaf_cell_gives_no_scale(double[] readings, string problem)
    {
        double[] loads = [0, 1, 2, 3, 0];

        Assert.That(
            CellCalibration.FitLine([.. loads.Zip(readings, (load, reading) => new CellPoint(load, reading, 0.01))]).Problem,
            Does.Contain(problem));
    }

    [Test]
    public void It_asks_for_each_mass_forgives_a_slip_and_changes_only_that_value_in_the_file()
    {
        using var folder = new ScratchFolder();
        string before = File.ReadAllText(PiRig).ReplaceLineEndings("\r\n"), path = folder.Write("rig.toml", before);

        ToolResult result = Tool.RunWithInput("\n200 g\nheavy\n0.5 kg\n2 lb\n\n\n", "calibrate-cell", path, "--write");

        string line = result.Output.Split('\r', '\n')[0];
        Assert.That(result.ExitCode, Is.Zero, result.Error);
        Assert.That(result.Error, Does.Contain("\"heavy\" is not a number with a unit of mass"));
        Assert.That(
            File.ReadAllText(path),
            Is.EqualTo(before.Replace("thrust_scale = \"2.3e-5 N\"", line, StringComparison.Ordinal)).And.Not.EqualTo(before));
        Assert.That(new CellScaleLine(RigFile.Load(path), 0, Channel.Thrust).Scale, Is.EqualTo(2.3e-5).Within(0.1).Percent);
    }

    [Test]
    public void A_lever_calibrates_the_torque_cell([Values("virtual", "virtual-raspberry-pi")] string name)
    {
        string rig = Checkout.File($"benches/rigs/{name}.toml");

        ToolResult result = Tool.RunWithInput(
            Enters, "calibrate-cell", rig, "--lever", "100mm", "--mass", "100g", "--mass", "300g", "--json");

        Assert.That(result.Error, Does.Contain("for 0.294 N m"));
        Assert.That(
            ((string)result.Json["key"], (bool)result.Json["virtual"], (bool)result.Json["written"]),
            Is.EqualTo(("torque_scale", true, false)));
        Assert.That((double)result.Json["scale"]["value"], Is.EqualTo(4.6e-7).Within(0.1).Percent);
    }

    [TestCase(Enters, "1kg --fault drifted-cell=2", 1, "the zero moved")]
    [TestCase(Enters, "400kg", 3, "saturated")]
    [TestCase("\n", "100g", 2, "the input ended")]
    [TestCase(Enters, "100", 2, "Write it like \"500 g\"")]
    public void A_calibration_that_fails_leaves_the_file_alone(string input, string options, int exitCode, string cause)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("rig.toml", File.ReadAllText(PiRig));

        ToolResult result = Tool.RunWithInput(input, ["calibrate-cell", path, "--write", "--mass", .. options.Split(' ')]);

        Assert.That(result.ExitCode, Is.EqualTo(exitCode));
        Assert.That(result.Output + result.Error, Does.Contain(cause));
        Assert.That(File.ReadAllText(path), Is.EqualTo(File.ReadAllText(PiRig)));
    }

    [TestCase("virtual-telemetry", "has no thrust cell")]
    [TestCase("virtual-hexa", "has several units")]
    public void A_rig_without_one_such_cell_is_bad_input(string name, string cause)
    {
        ToolResult result = Tool.Run("calibrate-cell", Checkout.File($"benches/rigs/{name}.toml"));

        Assert.That((result.ExitCode, result.ErrorLines.Length), Is.EqualTo((2, 1)));
        Assert.That(result.Error, Does.Contain(cause));
    }
}
