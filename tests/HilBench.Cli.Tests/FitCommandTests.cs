using System.Text.Json.Nodes;
using HilBench.Logs.RunLogs;

namespace HilBench.Cli.Tests;

internal sealed class FitCommandTests
{
    private ScratchFolder folder;

    [SetUp]
    public void MakeFolder() => folder = new ScratchFolder();

    [TearDown]
    public void DeleteFolder() => folder.Dispose();

    // The spans are plain least squares through the origin and with an offset, worked out apart from HilBench. A fit may lie 2 % outside.
    [TestCase("Log_2019-11-05_171350.csv", 4.42e-6, 4.58e-6, 5.88e-8, 5.97e-8)]
    [TestCase("a1_11.csv", 1.13e-6, 1.17e-6, 0, 0)]
    [TestCase("StepsTest_2020-05-23_154840.csv", 6.51e-8, 6.75e-8, 4.82e-10, 5.13e-10)]
    [TestCase("cf21_stock2.csv", 1.90e-8, 2.02e-8, 0, 0)]
    [TestCase("apce_10x7_static_pg0811.txt", 1.43e-5, 1.49e-5, 2.64e-7, 2.71e-7)]
    public void A_public_stand_s_log_gives_its_coefficients(string name, double kfLow, double kfHigh, double dLow, double dHigh)
    {
        JsonNode record = Fit(Checkout.Shared($"public-logs/{name}")).Json;

        Assert.That(Value(record, "thrust_coefficient"), Is.InRange(0.98 * kfLow, 1.02 * kfHigh));
        Assert.That(Value(record, "drag_coefficient"), dHigh > 0 ? Is.InRange(0.98 * dLow, 1.02 * dHigh) : Is.Null);
        Assert.That(
            (double?)record["power_fit"]?["relative_rms"], name.StartsWith("apce", StringComparison.Ordinal) ? Is.Null : Is.LessThan(0.06));
    }

    [Test]
    public void A_public_ESC_log_gives_lags_and_inertia_over_efficiency_and_says_what_it_cannot_give()
    {
        JsonNode record = Fit(Checkout.Shared("public-logs/f40_steps_5-2.csv")).Json;

        Assert.That(Value(record, "time_constant_up"), Is.InRange(0.026, 0.041));
        Assert.That(Value(record, "time_constant_down"), Is.EqualTo(0.045).Within(25).Percent);
        Assert.That(Value(record, "inertia_over_efficiency"), Is.InRange(0.8e-5, 2.0e-5));
        Assert.That((double)record["power_fit"]["relative_rms"], Is.LessThan(0.06));
        Assert.That((Value(record, "thrust_coefficient"), Value(record, "inertia")), Is.EqualTo(((double?)null, (double?)null)));
        Assert.That((string)record["not_identified"]["thrust_coefficient"], Does.Contain("No thrust"));
    }

    [Test]
    public void A_public_servo_log_gives_its_rate_limit()
    {
        JsonNode record = Fit(Checkout.Shared("public-logs/2024-10-26_12h24m55.json")).Json;

        Assert.That(Value(record, "servo_rate_limit"), Is.EqualTo(7.6).Within(10).Percent);
        Assert.That((double)record["servo_fit"]["rms_rad"], Is.LessThan(0.025));
    }

    [Test]
    public void A_fit_says_what_it_read_and_writes_the_record_and_the_report()
    {
        ToolResult result = Tool.Run("fit", Staircase("a.csv", 1), "--out", folder.File("out"), "--name", "<left>", "--diameter", "10in",
            "--air-density", "1.2");

        Assert.That(result.ExitCode, Is.Zero, result.Error);
        Assert.That(result.Output, Does.Contain("Calibration of <left>").And.Contain("1.000e-5"));
        Assert.That(result.Error, Does.Contain("thrust: col2 \"Thrust (N)\", read as N; 8 readings.").And.Contain("No row was dropped."));
        Assert.That(File.ReadAllText(folder.File("out/report.html")), Does.Contain("&lt;left&gt;").And.Contain("another tool recorded"));
        double ct = 1e-5 * Math.Tau * Math.Tau / (1.2 * Math.Pow(0.254, 4));
        Assert.That(Value(JsonNode.Parse(File.ReadAllText(folder.File("out/calibration.json"))), "ct"), Is.EqualTo(ct).Within(0.1).Percent);
    }

    [Test]
    public void Several_logs_fit_together_and_one_given_twice_counts_once()
    {
        JsonNode record = Fit(Staircase("a.csv", 1), Staircase("b.csv", 2), Staircase("copy.csv", 1)).Json;

        Assert.That(record["sources"].AsArray().Select(source => (string)source["name"]), Is.EqualTo(new[] { "a.csv", "b.csv" }));
        Assert.That((double)record["speed_range"]["max_rad_s"], Is.EqualTo(900).Within(1e-3));
        Assert.That(record["warnings"].ToJsonString(), Does.Contain("counted once"));
    }

    [TestCase("right")]
    [TestCase("1")]
    public void One_arm_of_a_run_log_is_chosen_by_name_or_number(string unit)
    {
        WriteTwoArms(folder.File("run.ulg"));

        JsonNode record = Fit(folder.Path, "--unit", unit).Json;

        Assert.That(((string)record["unit_name"], (bool)record["virtual"]), Is.EqualTo(("right", true)));
        Assert.That(Value(record, "thrust_coefficient"), Is.EqualTo(2e-5).Within(0.1).Percent);
        Assert.That(Tool.Run("fit", folder.Path).ErrorLines.Single(),
            Does.EndWith("holds 2 units. Choose among \"left\", \"right\", like --unit \"left\"."));
    }

    [Test]
    public void A_log_that_gives_no_figure_says_why_and_exits_with_1()
    {
        ToolResult result = Tool.Run("fit", folder.Write("a.csv", "pwm,thrust (g)\n1100,20\n1500,20\n"), "--out", folder.File("out"));

        Assert.That(result.ExitCode, Is.EqualTo(1));
        Assert.That(result.Output, Does.Contain("No rotor speed was recorded"));
    }

    [TestCase("", "", "the log is empty")]
    [TestCase("Time (s),Thrust (gf),RPM\r\n", "", "the log is empty")]
    [TestCase("ULog\u0001\u0012", "", "the log is empty")]
    [TestCase("absent", "", "no such file")]
    [TestCase("rpm,thrust\n1,2\n", "", "--map thrust=col2:gf")]
    [TestCase("", "--poles 7", "Count the magnets")]
    [TestCase("", "--motors 0", "from 1 to 64")]
    [TestCase("", "--diameter 10", "not a number with a unit of length")]
    [TestCase("", "--air-density 1225", "is outside")]
    [TestCase("", "--diamter 10in", "Did you mean \"--diameter\"?")]
    public void Bad_input_gives_one_line_and_exit_code_2_and_writes_nothing(string text, string flags, string message)
    {
        string log = text == "absent" ? folder.File("absent.csv") : folder.Write("log.csv", text);

        ToolResult result =
            Tool.Run(["fit", log, "--json", "--out", folder.File("out"), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.That((result.ExitCode, result.Output, Path.Exists(folder.File("out"))), Is.EqualTo((2, "", false)));
        Assert.That(result.ErrorLines.Single(), Does.Contain(message));
    }

    /// <summary>A virtual staircase on two arms, whose kf are 1e-5 and 2e-5.</summary>
    internal static void WriteTwoArms(string path)
    {
        Dictionary<string, string> info = new()
        {
            [InfoKeys.ArmCount] = "2",
            [InfoKeys.Virtual] = "true",
            [InfoKeys.UnitName(0)] = "left",
            [InfoKeys.UnitName(1)] = "right",
        };
        using var writer = new RunLogWriter(RunLogWriter.CreateFile(path), [Topics.Command, Topics.Speed, Topics.Thrust], info);
        for (int arm = 0; arm < 2; arm++)
        {
            LogChannel command = writer.Subscribe(Topics.Command, arm), speed = writer.Subscribe(Topics.Speed, arm),
                thrust = writer.Subscribe(Topics.Thrust, arm);
            for (int tick = 0; tick < 1100; tick++)
            {
                int step = tick / 100;
                writer.Write(command, tick * 10_000, step / 10.0, double.NaN, double.NaN);
                writer.Write(speed, tick * 10_000, step * 100, 0);
                writer.Write(thrust, tick * 10_000, (arm + 1) * 0.1 * step * step, 0);
            }
        }

        writer.Info(InfoKeys.Summary, "{}");
    }

    private static double? Value(JsonNode record, string key) => (double?)record[key]?["value"];

    private ToolResult Fit(params string[] args)
    {
        ToolResult result = Tool.Run(["fit", .. args, "--json", "--out", folder.File("out")]);
        Assert.That(result.ExitCode, Is.Zero, result.Error);
        return result;
    }

    private string Staircase(string name, int first) =>
        folder.Write(name,
            $"Speed (rad/s),Thrust (N)\n{string.Concat(Enumerable.Range(first, 8).Select(step => $"{step * 100},{step * step}e-1\n"))}");
}
