namespace HilBench.Cli.Tests;

internal sealed class ExportCommandTests
{
    private ScratchFolder run;

    [OneTimeSetUp]
    public void FitARun()
    {
        run = new ScratchFolder();
        FitCommandTests.WriteTwoArms(run.File("run.ulg"));
        Assert.That(Tool.Run("fit", run.Path, "--unit", "left", "--out", run.Path).ExitCode, Is.Zero);
    }

    [OneTimeTearDown]
    public void DeleteTheRun() => run.Dispose();

    // The run's speed is 1000 rad/s times the throttle, so its thrust is 10 N times the throttle squared.
    [TestCase("px4 --rotors ccw,cw", "1\t1\tTHR_MDL_FAC\t1\t9\n1\t1\tCA_ROTOR0_CT\t10\t9\n1\t1\tCA_ROTOR1_CT\t10\t9\n")]
    [TestCase("ArduPilot --throttle-range 0.2..0.8", "MOT_THST_EXPO,0.6\nMOT_SPIN_MIN,0.2\nMOT_SPIN_MAX,0.8\n")]
    [TestCase("gazebo", "<motorConstant>1e-05</motorConstant>")]
    [TestCase("rotorpy", "\"rotor_speed_max\": 1000,")]
    public void A_fitted_run_exports_its_figures_and_says_that_it_was_virtual(string target, string expected)
    {
        ToolResult result = Tool.Run(["export", run.File("calibration.json"), "--to", .. target.Split(' ')]);

        Assert.That(result.ExitCode, Is.Zero, result.Error);
        Assert.That(result.Output, Does.Contain(expected).And.Contain("VIRTUAL RIG"));
        Assert.That(result.Error, Does.Contain("VIRTUAL RIG"));
    }

    [Test]
    public void A_run_s_CSV_fits_as_the_run_did()
    {
        Assert.That(Tool.Run("export", run.Path, "--to", "csv", "--out", run.File("run.csv")).ExitCode, Is.Zero);

        ToolResult fit = Tool.Run("fit", run.File("run.csv"), "--unit", "1", "--json", "--out", run.File("again"));

        Assert.That((double)fit.Json["thrust_coefficient"]["value"], Is.EqualTo(2e-5).Within(0.1).Percent);
        Assert.That((bool)fit.Json["virtual"], Is.True);
    }

    [TestCase("calibration.json", "--to px5", "Did you mean \"px4\"?")]
    [TestCase("calibration.json", "--to csv", "is not a run log")]
    [TestCase("run.ulg", "--to px4", "Name the calibration.json")]
    [TestCase("calibration.json", "--to gazebo --rotors cw", "has no meaning for gazebo")]
    [TestCase("calibration.json", "--to px4 --rotors 4", "Give cw or ccw for each rotor")]
    [TestCase("calibration.json", "--to px4 --throttle-range 1100..1900", "as 0.1..0.9")]
    public void Bad_input_gives_one_line_and_exit_code_2(string file, string flags, string message)
    {
        ToolResult result = Tool.Run(["export", run.File(file), .. flags.Split(' ')]);

        Assert.That((result.ExitCode, result.Output), Is.EqualTo((2, "")));
        Assert.That(result.ErrorLines.Single(), Does.Contain(message));
    }

    [Test]
    public void An_export_never_replaces_the_file_that_it_reads()
    {
        byte[] before = File.ReadAllBytes(run.File("run.ulg"));

        Assert.That(Tool.Run("export", run.Path, "--to", "csv", "--out", run.File("run.ulg")).ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllBytes(run.File("run.ulg")).SequenceEqual(before), Is.True);
    }
}
