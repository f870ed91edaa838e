using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using HilBench.Dashboard.Tests.Control;

namespace HilBench.Dashboard.Tests.Web;

/// <summary>The manual's example, in a real Python that may import its standard library alone.</summary>
public sealed class PythonExampleTests : ServedTest
{
    private static readonly string Example = Checkout.File("docs/examples/sweep.py");

    private Process python;

    [TearDown]
    public void EndPython()
    {
        python?.Kill();
        python?.Dispose();
        python = null;
    }

    [Test]
    public async Task Its_sweep_prints_three_steady_points_and_ends_without_a_trip()
    {
        string[] lines = (await OutputOf(Example, Served.Server.Url)).Trim().ReplaceLineEndings("\n").Split('\n');

        double[][] rows = [.. lines[1..].Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Assert.That(rows.Select(row => row[0]), Is.EqualTo([0.3, 0.5, 0.7]));
        Assert.That(rows.Select(row => row[1]), Is.Ordered.And.Unique);
        Assert.That(rows.Select(row => row[2] / (row[1] * row[1])), Is.All.EqualTo(2.14e-5).Within(5).Percent);
        Assert.That((string)(await Served.Get("state"))["state"], Is.EqualTo("disarmed"));
    }

    [Test]
    public async Task It_runs_its_own_plan_and_prints_the_record()
    {
        string plan = Served.Scratch.Write("own.toml", """
            [[steps]]
            type = "tare"
            duration = "1 s"
            [[steps]]
            type = "staircase"
            from = "30 %"
            to = "90 %"
            levels = 5
            hold = "1.2 s"
            """);

        string output = await OutputOf(Example, Served.Server.Url, plan);

        var record = Identification.RecordReader.Parse(JsonNode.Parse(output)[0].ToJsonString(), "the script's output");
        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(2.14e-5).Within(2).Percent);
    }

    [Test]
    public async Task A_script_that_is_killed_or_hangs_stops_the_motor([Values] bool hangs)
    {
        const string Driver = """
            import runpy, sys, time
            bench = runpy.run_path(sys.argv[1])["Bench"](sys.argv[2])
            bench.start("hold")
            while (bench.poll(throttle=0.5)["bench"]["arms"][0]["speed_rad_s"] or 0) < 300:
                pass
            print("turning", flush=True)
            if sys.argv[3] == "True":
                time.sleep(600)
            while True:
                bench.poll(throttle=0.5)
            """;
        Start("-c", Driver, Example, Served.Server.Url, $"{hangs}");
        Assert.That(await python.StandardOutput.ReadLineAsync().WaitAsync(ServedBench.Timeout), Is.EqualTo("turning"));
        if (!hangs)
        {
            python.Kill();
            await python.WaitForExitAsync();
        }

        // In two halves, with time for a poll between them: a script that still lived would keep the motor turning.
        await Served.Pass(10);
        Served.Time.Advance(250);
        await Served.Pass(10);
        Assert.That(IsDriven);
        Served.Time.Advance(250);

        Assert.That(await Served.Tripped(), Is.EqualTo("operator_lost"));
        await ServedBench.Until(() => Served.TrueSpeed < 10, "the rotor to come to rest");
    }

    private void Start(params string[] arguments) => python = Process.Start(
        new ProcessStartInfo(Installed.Program("python3"), ["-I", "-S", .. arguments]) { RedirectStandardOutput = true, RedirectStandardError = true });

    private async Task<string> OutputOf(params string[] arguments)
    {
        Start(arguments);
        (Task<string> output, Task<string> error) = (python.StandardOutput.ReadToEndAsync(), python.StandardError.ReadToEndAsync());
        await python.WaitForExitAsync().WaitAsync(ServedBench.Timeout);
        Assert.That(python.ExitCode, Is.Zero, await error);
        return await output;
    }
}
