using System.Diagnostics;
using System.Net.Http.Json;
using System.Net.WebSockets;
using System.Text.Json.Nodes;
using HilBench.Cli;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Dashboard.Tests;

public sealed class ServeCommandTests
{
    private static readonly string Rig = Checkout.File("benches/rigs/virtual.toml");

    [Test]
    [Platform(Exclude = "Win", Reason = "It has no SIGTERM.")]
    public async Task SIGTERM_stops_the_motor_and_keeps_the_run_before_the_process_ends()
    {
        using var scratch = new ScratchFolder();
        using var timeout = new CancellationTokenSource(ServedBench.Timeout);
        string[] arguments = [typeof(App).Assembly.Location, "serve", Rig, "--http-port", "0", "--workspace", scratch.Path];
        using var tool = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        try
        {
            await CalibrateUntilDriven(new Uri(await tool.StandardOutput.ReadLineAsync(timeout.Token)), timeout.Token);
            using var signal = Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]);
            await tool.WaitForExitAsync(timeout.Token);
        }
        finally
        {
            tool.Kill();
        }

        var summary = RunSummary.Of(RunLog.Read(Directory.GetFiles(scratch.Path, "run.ulg", SearchOption.AllDirectories).Single()));
        Assert.That((tool.ExitCode, summary.Trip.Cause, summary.StopConfirmed), Is.EqualTo((3, TripCause.Interrupted, true)));
    }

    [Test]
    public void With_json_it_prints_its_address_alone_and_an_interruption_at_rest_is_a_clean_end()
    {
        (int exitCode, string output, _) = Serve("--http-port", "0", "--json");

        JsonNode printed = JsonNode.Parse(output);
        Assert.That((string)printed["url"],
            Is.EqualTo($"{printed["origin"]}/#token={printed["token"]}").And.Match("^http://127.0.0.1:.*=[0-9a-f]{32}$"));
        Assert.That(exitCode, Is.Zero);
    }

    [TestCase("--http-port", "70000", "--http-port: is no port")]
    [TestCase("--workspace", "", "--workspace: is no folder")]
    [TestCase("--plan", "absent.toml", "absent.toml: no such file")]
    [TestCase("--calibration", "absent.json", "absent.json: no such file")]
    public void Bad_input_is_one_line_before_anything_listens(string option, string value, string cause)
    {
        (int exitCode, string output, string error) = Serve(option, value);

        Assert.That((exitCode, output), Is.EqualTo((2, "")));
        Assert.That(error.TrimEnd(), Does.StartWith(cause).And.Not.Contain("\n"));
    }

    private static (int ExitCode, string Output, string Error) Serve(params string[] options)
    {
        using StringWriter output = new(), error = new();
        int exitCode =
            App.Run(
                ["serve", Rig, .. options], new Terminal(TextReader.Null, output, error) { Cancellation = new CancellationToken(canceled: true) });
        return (exitCode, $"{output}", $"{error}");
    }

    private static async Task CalibrateUntilDriven(Uri url, CancellationToken timeout)
    {
        string token = url.Fragment.Split('=')[1];
        using var socket = new ClientWebSocket { Options = { Proxy = null } };
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            DefaultRequestHeaders = { { "Authorization", $"Bearer {token}" } },
        };
        await socket.ConnectAsync(new Uri($"ws://{url.Authority}/api/live?token={token}"), timeout);
        JsonNode frame = await ScriptedPage.Receive(socket);
        using HttpResponseMessage response =
            await client.PostAsJsonAsync(new Uri(url, "/api/calibrate"), new { page = (string)frame["page"] }, timeout);
        response.EnsureSuccessStatusCode();
        while (!((double?)frame["bench"]["arms"][0]["speed_rad_s"] > 50))
        {
            await socket.SendAsync("{}"u8.ToArray(), WebSocketMessageType.Text, endOfMessage: true, timeout);
            frame = await ScriptedPage.Receive(socket);
        }
    }
}
