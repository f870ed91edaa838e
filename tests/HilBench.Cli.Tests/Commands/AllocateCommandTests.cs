using System.Text.Json.Nodes;

namespace HilBench.Cli.Tests;

internal sealed class AllocateCommandTests
{
    private const string Tick = """{"wrench": [0,0,50,0,0,0], "tilt_rad": [0,0,0,0,0,0], "speed_rad_s": [600,600,600,600,600,600]}""";
    private static readonly string Hexa = Checkout.File("benches/airframes/reference-hexa.toml");

    [Test]
    public void It_reproduces_the_independently_computed_steps([Values("ga", "nda", "nda-no-nullspace", "pda")] string method)
    {
        string[] ticks = File.ReadAllLines(Checkout.Shared("vectors/allocation-steps.jsonl"));
        JsonNode[] answers = Answers(Tool.RunWithInput(string.Join('\n', ticks), "allocate", Hexa, "--method", method));
        double worst = (
            from pair in ticks.Zip(answers)
            from key in new[] { "tilt_command_rad", "speed_command_rad_s" }
            from numbers in Numbers(JsonNode.Parse(pair.First)["expected"][method][key]).Zip(Numbers(pair.Second[key]))
            select Math.Abs((numbers.Second / numbers.First) - 1)).Max();

        TestContext.Out.WriteLine($"largest relative difference: {worst:E1}");
        Assert.That(answers, Has.Length.EqualTo(ticks.Length));
        Assert.That(worst, Is.LessThan(1e-6));
    }

    [Test]
    public void Each_answer_is_flushed_before_the_next_line_is_read()
    {
        using var sent = new MemoryStream();
        using var output = new StreamWriter(sent);
        using var input = new Watched($"{Tick}\n{Tick}\n", () => sent.Length);

        Assert.That(App.Run(["allocate", Hexa], new Terminal(input, output, TextWriter.Null)), Is.Zero);
        Assert.That(input.Seen[Tick.Length + 1], Is.Positive);
    }

    [TestCase("nonsense", "no JSON object")]
    [TestCase("""{"wrench": [NaN,0,0,0,0,0]}""", "not valid JSON")]
    [TestCase("""{"wrench": [1e999,0,0,0,0,0]}""", "not a finite number")]
    [TestCase("""{"wrench": ["NaN",0,0,0,0,0]}""", "not a finite number")]
    [TestCase("""{"wrench": [0,0,0,0,0,0], "tilt_rad": [0]}""", "\"tilt_rad\" is missing, or is not a list of 6 numbers")]
    public void A_bad_line_is_named_after_the_good_ones_are_answered(string line, string message)
    {
        ToolResult result = Tool.RunWithInput($"{Tick}\r\n\r\n{line}\n{Tick}", "allocate", Hexa);

        Assert.That((result.ExitCode, Answers(result).Length), Is.EqualTo((2, 1)));
        Assert.That(result.ErrorLines.Single(), Does.StartWith("standard input:3: ").And.Contain(message));
    }

    [Test]
    public void An_endless_line_is_refused() =>
        Assert.That(Tool.RunWithInput(new string(' ', 2 << 20), "allocate", Hexa).ErrorLines.Single(), Does.Contain("limit of 1 MiB"));

    [Test]
    public void Da_takes_a_jerk_and_warns_once_without_one()
    {
        ToolResult result = Tool.RunWithInput(
            $"{Tick.Replace("wrench", "jerk", StringComparison.Ordinal)}\n{Tick}\n{Tick}", "allocate", Hexa, "--method", "da");

        // 50 N/s from six rotors is 50 / (6 · 2 kf ω) rad/s² each, and the setpoint leads by 0.05 s.
        Assert.That(Numbers(Answers(result)[0]["speed_command_rad_s"]), Has.All.EqualTo(600 + (0.05 * 50 / (12 * 2.14e-5 * 600))).Within(1e-6));
        Assert.That(result.ErrorLines.Single(), Does.StartWith("warning: da"));
    }

    [Test]
    public void Broken_arms_are_left_alone()
    {
        JsonNode answer = Tool.RunWithInput(Tick, "allocate", Hexa, "--lost-rotor", "1", "--stuck-servo", "0").Json;

        Assert.That((Numbers(answer["speed_command_rad_s"])[1], Numbers(answer["tilt_command_rad"])[0]), Is.EqualTo((0.0, 0.0)));
        Assert.That(Numbers(answer["unmet_wrench"])[2], Is.GreaterThan(1));
        Assert.That(Tool.Run("allocate", Hexa, "--lost-rotor", "6").ErrorLines.Single(), Does.Contain("from 0 to 5"));
    }

    private static JsonNode[] Answers(ToolResult result) =>
        [.. result.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];

    private static double[] Numbers(JsonNode list) => [.. list.AsArray().GetValues<double>()];

    private sealed class Watched(string text, Func<long> look) : StringReader(text)
    {
        public List<long> Seen { get; } = [];

        public override int Read()
        {
            Seen.Add(look());
            return base.Read();
        }
    }
}
