using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests;

internal sealed class CurvesCommandTests
{
    private static readonly string Hexa = Checkout.File("benches/airframes/reference-hexa.toml");

    [TestCase("speed_rpm", new double[] { 0, 900, 3000, 5800, 7800, 8700 })]
    [TestCase("min_rpm_s", new double[] { 0, -11200, -11506, -12428, -13445, -14000 })]
    [TestCase("max_rpm_s", new double[] { 12000, 12907, 13823, 12428, 9600, 0 })]
    [TestCase("physical_min_rpm_s", new double[] { 0, -14000, -14000, -13669, -13082, -13451 })]
    [TestCase("physical_max_rpm_s", new double[] { 12000, 12000, 12000, 8189, 3171, 1121 })]
    public void It_gives_the_independently_computed_table(string key, double[] expected)
    {
        JsonArray points = Tool.Run("curves", Hexa, "--at", "0,900,3000,5800,7800,8700", "--json").Json["points"].AsArray();

        Assert.That(points.Select(point => (double)point[key]), Is.EqualTo(expected).Within(0.5));
    }

    [Test]
    public void It_marks_where_the_curves_ask_more_than_the_motor_has() =>
        Assert.That(Tool.Run("curves", Hexa, "--at", "0,7800").Output, Does.Match(@"12000\r?\n7800 +-13445 +9600 +-13082 +3171 +unreachable"));

    [TestCase("--at", "fast")]
    [TestCase("--at", "100,-1")]
    [TestCase("--at", "NaN")]
    [TestCase("--arm", "6")]
    public void A_bad_option_gets_one_line(string option, string value)
    {
        ToolResult result = Tool.Run("curves", Hexa, option, value, "--json");

        Assert.That((result.ExitCode, result.Output), Is.EqualTo((2, "")));
        Assert.That(result.ErrorLines.Single(), Does.StartWith($"{option}: "));
    }
}
