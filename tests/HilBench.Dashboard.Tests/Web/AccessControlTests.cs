using System.Net;
using System.Net.WebSockets;
using HilBench.Files;

namespace HilBench.Dashboard.Tests.Web;

/// <summary>Every request here goes to the test's own server on loopback. Only its headers name anything else.</summary>
public sealed class AccessControlTests
{
    private static readonly string[] Guarded =
    [
        "POST /api/stop", "POST /api/control", "POST /api/clear", "POST /api/tare", "POST /api/manual", "POST /api/disarm", "POST /api/calibrate",
        "POST /api/check", "POST /api/fly", "GET /api/rig", "GET /api/state", "GET /api/runs", "GET /api/live", "GET /runs/report.html",
        "POST /api/point", "GET /api/points", "GET /api/points.csv", "POST /api/script/hold", "POST /api/script/plan", "POST /api/script/poll",
        "GET /compare",
    ];

    private ServedBench served;
    private ScriptedPage page;
    private HttpClient bare;

    [OneTimeSetUp]
    public async Task Serve()
    {
        served = new ServedBench();
        page = await ScriptedPage.Open(served);
        bare = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = served.Client.BaseAddress };
    }

    [OneTimeTearDown]
    public void End()
    {
        bare.Dispose();
        page.Dispose();
        served.Dispose();
    }

    [TearDown]
    public async Task Nothing_has_reached_the_bench()
    {
        await served.Pass(0.1);
        Assert.That((string)(await served.Get("state"))["state"], Is.EqualTo("disarmed"));
        Assert.That(Directory.Exists(served.Workspace), Is.False);
    }

    [TestCase(null)]
    [TestCase("Bearer ")]
    [TestCase("Bearer 00000000000000000000000000000000")]
    public async Task Every_route_but_the_page_itself_is_refused_without_the_token(string? authorization)
    {
        foreach (string route in Guarded)
        {
            Assert.That(await Ask(bare, route, "Authorization", authorization), Is.EqualTo(HttpStatusCode.Unauthorized), route);
        }

        Assert.That(await bare.GetStringAsync("/"), Does.Contain("STOP").And.Not.Contain(served.Server.Token));
    }

    [Test]
    public async Task A_token_in_the_query_reads_and_never_commands()
    {
        Assert.That(await Ask(bare, $"GET /api/state?token={served.Server.Token}"), Is.EqualTo(HttpStatusCode.OK));
        Assert.That(await Ask(bare, $"POST /api/manual?token={served.Server.Token}"), Is.EqualTo(HttpStatusCode.Unauthorized));
    }

    [TestCase("Origin", "http://elsewhere.example")]
    [TestCase("Origin", "null")]
    [TestCase("Origin", "http://127.0.0.1:1")]
    [TestCase("Host", "elsewhere.example")]
    [TestCase("Host", "127.0.0.1.elsewhere.example")]
    public async Task A_foreign_header_is_refused_even_with_the_token(string header, string value)
    {
        foreach (string route in Guarded.Append("GET /"))
        {
            Assert.That(await Ask(served.Client, route, header, value), Is.EqualTo(HttpStatusCode.Forbidden), route);
        }
    }

    [Test]
    public async Task Its_own_origin_is_let_in_and_so_is_the_near_end_of_a_tunnel()
    {
        Assert.That(await Ask(served.Client, "POST /api/control", "Origin", served.Server.Origin), Is.EqualTo(HttpStatusCode.NoContent));
        Assert.That(await Ask(served.Client, "GET /api/state", "Host", "localhost:9000"), Is.EqualTo(HttpStatusCode.OK));
    }

    [TestCase(false, null, HttpStatusCode.Unauthorized)]
    [TestCase(true, "http://elsewhere.example", HttpStatusCode.Forbidden)]
    public async Task The_socket_is_guarded_too(bool withToken, string? origin, HttpStatusCode expected)
    {
        using var socket = new ClientWebSocket { Options = { Proxy = null, CollectHttpResponseDetails = true } };
        socket.Options.SetRequestHeader("Origin", origin ?? served.Server.Origin);

        await Assert.ThatAsync(
            () => socket.ConnectAsync(ScriptedPage.Address(served, withToken ? served.Server.Token : ""), CancellationToken.None),
            Throws.TypeOf<WebSocketException>());
        Assert.That(socket.HttpStatusCode, Is.EqualTo(expected));
    }

    [Test]
    public async Task It_listens_on_loopback_and_no_other_page_may_frame_it()
    {
        using HttpResponseMessage response = await bare.GetAsync("/");

        Assert.That(served.Server.Origin, Does.StartWith("http://127.0.0.1:"));
        Assert.That(response.Headers.GetValues("Content-Security-Policy").Single(), Does.Contain("frame-ancestors 'none'"));
    }

    [Test]
    public void A_port_that_is_taken_is_one_line_with_its_mend() => Assert.That(
        () => new LiveServer(served.Session, new ServeOptions { Port = served.Client.BaseAddress.Port }),
        Throws.TypeOf<InputException>().With.Message.Contains("--http-port"));

    [TestCase("manual", "", "no command")]
    [TestCase("manual", "null", "no command")]
    [TestCase("manual", """{"page": null}""", "$.page")]
    [TestCase("manual", """{"page": "ID", "throtle": 1}""", "$.throtle")]
    [TestCase("manual", """{"page": "ID", "unit": "virtual-arn"}""", "Did you mean")]
    [TestCase("calibrate", """{"page": "ID", "plan": "plans/mine.toml"}""", "not on offer")]
    [TestCase("fly", """{"page": "ID", "trajectory": "mine.csv"}""", "not on offer")]
    [TestCase("fly", """{"page": "ID", "trajectory": "roll:0"}""", "needs a period")]
    [TestCase("fly", """{"page": "ID", "method": "best"}""", "unknown method")]
    public async Task A_bad_command_is_refused_with_its_cause(string name, string body, string cause)
    {
        using var content = new StringContent(body.Replace("ID", page.Id, StringComparison.Ordinal));
        using HttpResponseMessage response = await served.Client.PostAsync($"/api/{name}", content);

        Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.BadRequest));
        Assert.That((string)System.Text.Json.Nodes.JsonNode.Parse(await response.Content.ReadAsStringAsync())["error"], Does.Contain(cause));
    }

    [Test]
    public async Task The_plotting_library_is_served_from_the_assembly_with_its_licence()
    {
        Assert.That(await bare.GetStringAsync("/assets/uPlot.iife.min.js"), Does.Contain("uPlot"));
        Assert.That(await bare.GetStringAsync("/assets/uPlot-LICENSE.txt"), Does.Contain("MIT License"));
    }

    private async Task<HttpStatusCode> Ask(HttpClient client, string route, string header = null, string value = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(route.Split(' ')[0]), route.Split(' ')[1]);
        request.Content = request.Method == HttpMethod.Post ? new StringContent($$"""{"page": "{{page.Id}}"}""") : null;
        if (value is not null)
        {
            request.Headers.TryAddWithoutValidation(header, value);
        }

        using HttpResponseMessage response = await client.SendAsync(request);
        return response.StatusCode;
    }
}
