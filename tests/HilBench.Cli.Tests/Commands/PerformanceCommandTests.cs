using System.Globalization;
using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests;

/// <summary>The performance table on every route, and <c>compare-units</c>.</summary>
internal sealed class PerformanceCommandTests : IDisposable
{
    private const string Hostile = "=cmd|'/c x'!A1, \"<script>alert(1)</script>\"";
    private static readonly string Version1 = Checkout.File("tests/HilBench.Identification.Tests/Formats/v1/calibration.json");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestCase("g", 1000)]
    [TestCase("N", 9.80665)]
    public void The_table_is_exported_in_the_units_that_people_use(string unit, double topThrust)
    {
        string table = Tool.Run("export", Fit($"units-{unit}"), "--to", "table", "--thrust-unit", unit).Output;
        string[][] lines = [.. table.TrimEnd().Split('\n').Select(line => line.Split(','))];

        double Last(string header) => double.Parse(lines[^1][Array.IndexOf(lines[0], header)], CultureInfo.InvariantCulture);
        string[] headers = ["Throttle (%)", "Speed (rpm)", $"Thrust ({unit})", "Voltage (V)", "Current (A)", "Power (W)", "Thrust per watt (g/W)"];
        Assert.That(headers.Select(Last), Is.EqualTo(new[] { 100, 20000, topThrust, 16, 20, 320, 1000.0 / 320 }).Within(0.01).Percent);
        Assert.That((lines.Length, lines[^1][Array.IndexOf(lines[0], "Torque (N m)")]), Is.EqualTo((10, "")));
    }

    [Test]
    public void An_exported_table_can_be_read_again_and_replaces_only_its_own_kind()
    {
        string run = Fit("again"), table = folder.File("again-table.csv");

        Assert.That(Tool.Run("export", run, "--to", "table", "--out", table).ExitCode, Is.Zero);
        Assert.That(Tool.Run("export", run, "--to", "table", "--out", table).ExitCode, Is.Zero);
        Assert.That(Tool.Run("export", run, "--to", "table", "--out", folder.File("again.csv")).ExitCode, Is.EqualTo(2));
        Assert.That((double)Tool.Run("performance", table, "--json").Json["steady_points"][8]["power_w"], Is.EqualTo(320).Within(0.01));
    }

    [Test]
    public void A_record_of_the_first_release_gets_its_mend()
    {
        ToolResult[] results =
            [Tool.Run("export", Version1, "--to", "table"), Tool.Run("performance", Version1), Compare(Version1, Stand("new"))];

        Assert.That(results.Select(result => result.ExitCode), Is.All.EqualTo(2));
        Assert.That(results.Select(result => result.ErrorLines.Single()),
            Is.All.Contains("earlier release").And.All.Contains("hilbench fit run.ulg"));
    }

    [Test]
    public void A_units_words_stay_text_in_the_reports_and_the_table()
    {
        string run = Fit("words", "--name", Hostile, "--motor", Hostile, "--propeller", "+5x4", "--esc", "@home", "--notes", "-two\nlines");
        Compare(run, Stand("plain"), "--out", folder.File("words.html"));

        string[] pages = [File.ReadAllText(Path.Combine(run, "report.html")), File.ReadAllText(folder.File("words.html"))];
        Assert.That(pages, Has.None.Contains("<script").And.All.Contains("Motor: =cmd|&#39;/c x&#39;!A1, &quot;&lt;script&gt;"));
        Assert.That(Tool.Run("export", run, "--to", "table").Output.Split('\n')[1],
            Does.Contain(",\"'=cmd|'/c x'!A1, \"\"<script>alert(1)</script>\"\"\",'+5x4,'@home,'-two lines,"));
    }

    [Test]
    public void A_rigs_words_travel_through_the_log_and_its_holds_are_the_table()
    {
        string rig = folder.Write("rig.toml", File.ReadAllText(Checkout.File("benches/rigs/virtual-hobby.toml"))
            .Replace("\n[[arms]]", "\n[[arms]]\nmotor = \"4008 Ø46\"\npropeller = \"13x4.4\"\n", StringComparison.Ordinal));
        string plan = folder.Write("holds.toml", """
            format_version = 1
            name = "holds"
            steps = [
              { type = "tare", duration = "2 s" },
              { type = "hold", speed = "4000 rpm", duration = "4 s" },
              { type = "hold", thrust = "8 N", duration = "4 s" },
              { type = "hold", throttle = "70 %", duration = "4 s" },
            ]
            """);
        ToolResult calibrated = Tool.Run("calibrate", rig, "--plan", plan, "--out", folder.File("held"), "--workspace", folder.File("runs"));

        JsonNode record = Tool.Run("performance", folder.File("held/run.ulg"), "--json").Json;
        JsonArray points = record["steady_points"].AsArray();
        Assert.That(calibrated.Output, Does.Contain("Motor: 4008 Ø46"), calibrated.Error);
        Assert.That((string)record["description"]["propeller"], Is.EqualTo("13x4.4"));
        Assert.That(points, Has.Count.EqualTo(3));
        Assert.That(new[] { (double)points[0]["speed_rad_s"], (double)points[1]["thrust_n"], (double)points[2]["throttle"] },
            Is.EqualTo(new[] { 4000 * Math.PI / 30, 8, 0.7 }).Within(2).Percent);
    }

    [Test]
    public void The_report_opens_with_the_table_in_the_chosen_unit_and_the_hover_estimate()
    {
        string run = Fit("hover", "--thrust-unit", "N", "--mass", "1kg", "--rotors", "4", "--battery", "4S,1500mAh");

        // 250 g is half the top speed, so an eighth of 320 W for each rotor: 0.8 × 22.2 Wh lasts 6.66 min.
        string page = File.ReadAllText(Path.Combine(run, "report.html"));
        Assert.That(page.Split("<h2>")[2], Does.StartWith("Performance of").And.Contain("Thrust (N)").And.Contain("Thrust per watt against power"));
        Assert.That(page, Does.Contain("at 54 % throttle on 160 W (10.8 A) in all, for 6.7 min").And.Not.Contain(">Thrust (g)<"));
    }

    [Test]
    public void A_vehicle_that_cannot_hover_exits_with_1() => Assert.That(
        Tool.Run("performance", Stand("heavy"), "--mass", "5kg", "--rotors", "4", "--battery", "4S,1500mAh"),
        Has.Property(nameof(ToolResult.ExitCode)).EqualTo(1).And.Property(nameof(ToolResult.Output)).Contains("cannot hover"));

    [TestCase("--rotors", "--mass", "1kg", "--battery", "4S,1Ah")]
    [TestCase("--mass", "--mass", "650", "--rotors", "4", "--battery", "4S,1Ah")]
    [TestCase("--rotors", "--mass", "1kg", "--rotors", "0", "--battery", "4S,1Ah")]
    [TestCase("--thrust-unit", "--thrust-unit", "lb")]
    public void A_bad_option_is_named(string named, params string[] options) =>
        Assert.That(Tool.Run(["performance", Stand("bad"), .. options]).ErrorLines.Single(), Does.StartWith(named));

    [Test]
    public void A_file_a_run_and_a_record_are_compared_in_one_report()
    {
        string record = Path.Combine(Fit("record", power: 1.2), "calibration.json");

        ToolResult result = Compare(Stand("file", power: 1.1), Fit("run"), record, "--thrust", "250g", "--json", "--out", folder.File("three"));

        JsonNode verdict = result.Json["verdict"];
        Assert.That((result.ExitCode, (string)verdict["better"]), Is.EqualTo((0, "run")));
        Assert.That(verdict["units"].AsArray().Select(unit => (double)unit["power_w"]["value"]), Is.EqualTo(new[] { 44.0, 40, 48 }).Within(0.2));
        Assert.That(File.ReadAllText(folder.File("three/report.html")), Does.Contain("At 250 g, run is better").And.Contain("two stands"));
        Assert.That(JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(folder.File("three/comparison.json"))), result.Json));
    }

    [Test]
    public void A_thrust_that_no_unit_reached_gets_no_verdict()
    {
        ToolResult result = Compare(Stand("low-a"), Stand("low-b", power: 2), "--thrust", "3kg");

        Assert.That((result.ExitCode, result.Output.Contains("No verdict", StringComparison.Ordinal)), Is.EqualTo((1, true)));
    }

    [Test]
    public void A_comparison_never_replaces_an_input_or_its_report()
    {
        string run = Fit("kept"), other = Stand("other"), report = Path.Combine(run, "report.html"), before = File.ReadAllText(report);

        Assert.That(new[] { run, report, other }.Select(place => Compare(run, other, "--out", place).ExitCode), Is.All.EqualTo(2));
        Assert.That(File.ReadAllText(report), Is.EqualTo(before));
        Assert.That(Compare(run).ErrorLines.Single(), Does.Contain("takes 2 to 8 units"));
    }

    private ToolResult Compare(params string[] arguments) => Tool.Run(["compare-units", .. arguments, "--workspace", folder.File("runs")]);

    /// <summary>1000 g and 320 W at 20000 rpm, by the square and the cube of the speed.</summary>
    private string Stand(string name, double power = 1) => folder.Write($"{name}.csv", "Throttle (%),Speed (rpm),Thrust (g),Voltage (V),Current (A)\n"
        + string.Concat(Enumerable.Range(2, 9).Prepend(0)
            .Select(i => FormattableString.Invariant($"{10 * i},{2000 * i},{10 * i * i},16,{0.02 * power * i * i * i}\n"))));

    private string Fit(string name, params string[] options) => Fit(name, power: 1, options);

    private string Fit(string name, double power, params string[] options)
    {
        ToolResult result = Tool.Run(["fit", Stand(name, power), "--out", folder.File(name), "--workspace", folder.File("runs"), .. options]);
        Assert.That(result.ExitCode, Is.Zero, result.Error);
        return folder.File(name);
    }
}
