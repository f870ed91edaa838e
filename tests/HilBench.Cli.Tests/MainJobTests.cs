namespace HilBench.Cli.Tests;

public sealed class MainJobTests
{
    private static readonly string Rig = Checkout.File("benches/rigs/virtual.toml");
    private static readonly string Airframe = Checkout.File("benches/airframes/reference-hexa.toml");

    private static readonly string[] FlightKeys =
        ["completed", "linear_velocity_rms_m_s", "angular_velocity_rms_rad_s", "position_rms_m", "attitude_rms_rad", "peak_speed_rpm",
            "mean_power_w"];

    private ScratchFolder folder;
    private ToolResult demo;

    private string Calibration => folder.File("demo/calibration.json");

    [OneTimeSetUp]
    public void RunTheDemo()
    {
        folder = new ScratchFolder();
        demo = Tool.Run("demo", "--json", "--out", folder.File("demo"));
    }

    [OneTimeTearDown]
    public void CleanUp() => folder.Dispose();

    [TestCase("hover_thrust_coefficient", 2.14e-5, 1)]
    [TestCase("hover_drag_coefficient", 3.5e-7, 2)]
    [TestCase("inertia", 2e-4, 5)]
    public void The_demo_finds_the_virtual_rigs_true_values(string key, double truth, double percent) =>
        Assert.That((double)demo.Json["calibration"][key]["value"], Is.EqualTo(truth).Within(percent).Percent);

    [Test]
    public void The_demo_flies_with_arm_0_in_the_loop_and_its_report_says_that_it_was_virtual()
    {
        string report = File.ReadAllText(folder.File("demo/report.html"));

        Assert.That((demo.ExitCode, (bool)demo.Json["flight"]["completed"]), Is.EqualTo((0, true)));
        Assert.That((int)demo.Json["flight"]["arms_in_loop"][0]["airframe_arm"], Is.Zero);
        Assert.That(report, Does.Contain("Virtual rig.").And.Contain("untried on hardware").And.Contain("Speed of hobby-arm as arm 0"));
    }

    [Test]
    public void A_report_made_again_from_the_logs_is_the_same_report()
    {
        ToolResult result = Tool.Run("report", folder.File("demo"), "--out", folder.File("again"));

        Assert.That(result.ExitCode, Is.Zero);
        Assert.That(File.ReadAllText(folder.File("again/report.html")), Is.EqualTo(File.ReadAllText(folder.File("demo/report.html"))));
    }

    [Test]
    public void A_run_log_fitted_again_gives_the_same_record()
    {
        Tool.Run("fit", folder.File("demo/run.ulg"), "--out", folder.File("refit"));

        Assert.That(File.ReadAllText(folder.File("refit/calibration.json")), Is.EqualTo(File.ReadAllText(Calibration)));
    }

    [Test]
    public void A_flights_log_gives_the_thrust_and_warns_of_its_lags_and_not_of_windmilling()
    {
        ToolResult result = Tool.Run("fit", folder.File("demo/flight.ulg"), "--json", "--out", folder.File("from-flight"));

        Assert.That((double)result.Json["thrust_coefficient"]["value"], Is.EqualTo(2.14e-5).Within(1).Percent);
        Assert.That(result.Error, Does.Contain("not the unit's own").And.Not.Contain("windmilling"));
    }

    [TestCase("roll:1.6", 0, "completed")]
    [TestCase("roll:0.5", 1, "diverged")]
    public void Fly_prints_its_keys_and_exits_by_its_verdict(string trajectory, int exitCode, string verdict)
    {
        foreach (string[] with in new[] { [], ["--calibration", folder.File("demo")], new[] { "--calibration", Calibration, "--rig", Rig } })
        {
            ToolResult result = Tool.Run(["fly", Airframe, "--trajectory", trajectory, "--json", "--out", folder.File("fly"), .. with]);

            Assert.That((result.ExitCode, (string)result.Json["verdict"]), Is.EqualTo((exitCode, verdict)), result.Error);
            Assert.That(result.Json.AsObject().Select(pair => pair.Key), Is.SupersetOf(FlightKeys));
        }
    }

    [Test]
    public void An_endurance_run_ends_on_a_temperature_and_its_report_opens_with_its_course()
    {
        File.WriteAllText(folder.File("hot.toml"), "steps = [{ type = 'hold', throttle = '90 %', duration = '1 h', until_temperature = '30 degC' }]");

        ToolResult result = Tool.Run(
            "calibrate", Checkout.File("benches/rigs/virtual-hobby.toml"), "--plan", folder.File("hot.toml"), "--json", "--out", folder.File("hot"));

        string report = File.ReadAllText(folder.File("hot/report.html"));
        Assert.That((result.ExitCode, (double)result.Json["consumption"][0]["energy_wh"] > 0), Is.EqualTo((0, true)));
        Assert.That(report, Does.Contain("the motor temperature reached 30").And.Match("(?s)Motor temperature.*Performance of hobby-arm"));
    }

    [Test]
    public void A_rig_without_a_servo_is_not_told_to_test_one()
    {
        Tool.Run("init", folder.File("quad"), "--propeller", "5x4.3x3", "--cells", "4", "--kv", "2400");
        ToolResult calibration = Tool.Run("calibrate", folder.File("quad/rig.toml"), "--out", folder.File("quad/first"));
        ToolResult baseline = Tool.Run("baseline", folder.File("quad/first"), "--workspace", folder.File("quad/runs"));

        Assert.That((calibration.ExitCode, baseline.ExitCode), Is.EqualTo((0, 0)));
        Assert.That(File.ReadAllText(folder.File("quad/first/report.html")), Does.Contain("The arm has no servo").And.Not.Contain("Run servo steps"));
        Assert.That(calibration.Error + baseline.Error, Does.Not.Contain("servo_rate"));
    }

    [Test]
    public void A_rig_without_a_calibration_is_calibrated_first()
    {
        ToolResult result = Tool.Run("fly", Airframe, "--trajectory", "hover", "--rig", Rig, "--out", folder.File("first"));

        Assert.That(result.ExitCode, Is.Zero, result.Error);
        Assert.That(folder.File("first/virtual-arm/calibration.json"), Does.Exist);
    }

    [Test]
    public void A_safety_stop_gives_exit_3_names_its_cause_and_keeps_the_run()
    {
        ToolResult calibration = Tool.Run("calibrate", Rig, "--fault", "jammed-rotor", "--json", "--out", folder.File("jam"));
        ToolResult flight = Tool.Run(
            "fly", Airframe, "--rig", Rig, "--calibration", Calibration, "--fault", "over-voltage=8", "--json", "--out", folder.File("surge"));

        Assert.That((calibration.ExitCode, flight.ExitCode), Is.EqualTo((3, 3)));
        Assert.That(calibration.Json["warnings"].AsArray().Select(warning => (string)warning), Has.Some.Contains("lost its speed"));
        Assert.That(File.ReadAllText(folder.File("jam/report.html")), Does.Contain("Safety stop at"));
        Assert.That(File.ReadAllText(folder.File("jam/events.log")), Does.Contain("ERR").And.Contain("stop confirmed"));
        Assert.That(((bool)flight.Json["completed"], (string)flight.Json["run"]["trip"]["cause"]), Is.EqualTo((false, "over_voltage")));
    }

    [Test]
    public void A_second_run_into_one_folder_loses_nothing_of_the_first()
    {
        Tool.Run("fly", Airframe, "--trajectory", "hover", "--out", folder.File("twice"));
        byte[] first = File.ReadAllBytes(folder.File("twice/run.ulg"));

        Tool.Run("fly", Airframe, "--trajectory", "yaw:2", "--out", folder.File("twice"));

        Assert.That(File.ReadAllBytes(folder.File("twice/earlier-1/run.ulg")), Is.EqualTo(first));
    }

    [Test]
    public void Init_keeps_a_file_that_is_already_there()
    {
        Directory.CreateDirectory(folder.File("init"));
        folder.Write("init/rig.toml", "mine");

        ToolResult result = Tool.Run("init", folder.File("init"));

        Assert.That((result.ExitCode, File.ReadAllText(folder.File("init/rig.toml"))), Is.EqualTo((0, "mine")));
        Assert.That(folder.File("init/plans/calibrate.toml"), Does.Exist);
    }

    [TestCase("max_current =", "max_curent =", 2, "rig.toml:10: unknown key \"max_curent\" in [limits]. Did you mean \"max_current\"?")]
    [TestCase("max_thrust =", "# max_thrust =", 2, "rig.toml:9: missing key \"max_thrust\" in [limits]")]
    [TestCase("port =", "# port =", 2, "missing key \"port\"")]
    public void A_mistake_in_the_rig_file_gives_one_line(string old, string wrong, int exitCode, string message)
    {
        string rig = folder.Write("rig.toml", File.ReadAllText(Rig).Replace(old, wrong, StringComparison.Ordinal));

        AssertOneLine(Tool.Run("calibrate", rig, "--json"), exitCode, message);
    }

    [Test]
    public void A_mistake_on_the_command_line_gives_one_line()
    {
        AssertOneLine(Tool.Run("calibrate", Rig, "--port", folder.File("ttyAbsent"), "--arm"), 3, "no such serial port");
        AssertOneLine(Tool.Run("calibrate", Rig, "--port", folder.File("ttyAbsent"), "--seed", "2"), 2, "virtual rig only");
        AssertOneLine(Tool.Run("calibrate", folder.File("absent.toml")), 2, "no such file");
        AssertOneLine(Tool.Run("calibrate", Rig, "--fault", "jamed-rotor"), 2, "Did you mean \"jammed-rotor\"?");
        AssertOneLine(Tool.Run("calibrate", Rig, "--unit", "7"), 2, "has no unit");
        AssertOneLine(Tool.Run("calibrate", Rig, "--seed", "x"), 2, "--seed");
        AssertOneLine(Tool.Run("calibrate"), 2, "hilbench calibrate --help");
        AssertOneLine(Tool.Run("calibrat"), 2, "Did you mean \"calibrate\"?");
        AssertOneLine(Tool.Run("fly", Airframe, "--fault", "link-loss"), 2, "Add --rig");
        AssertOneLine(Tool.Run("report", folder.Write("empty.ulg", "")), 2, "no run log");
    }

    private static void AssertOneLine(ToolResult result, int exitCode, string message)
    {
        Assert.That(result.ErrorLines, Has.Length.EqualTo(1).And.All.Contains(message));
        Assert.That((result.ExitCode, result.Output), Is.EqualTo((exitCode, "")));
    }
}
