using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HilBench.Dashboard.Tests;

/// <summary>A page without a browser. It answers a frame only when a test says so.</summary>
internal sealed class ScriptedPage : IDisposable
{
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };
    private readonly ServedBench served;

    private ScriptedPage(ServedBench served) => this.served = served;

    /// <summary>The latest, which has not been answered.</summary>
    public JsonNode Frame { get; private set; }

    public string Id => (string)Frame["page"];

    public static Uri Address(ServedBench served, string token) => new($"ws{served.Server.Origin["http".Length..]}/api/live?token={token}");

    public static async Task<ScriptedPage> Open(ServedBench served)
    {
        var page = new ScriptedPage(served);
        await page.socket.ConnectAsync(Address(served, served.Server.Token), CancellationToken.None);
        page.Frame = await Receive(page.socket);
        return page;
    }

    public static async Task<JsonNode> Receive(WebSocket socket)
    {
        using var timeout = new CancellationTokenSource(ServedBench.Timeout);
        await using var message = WebSocketStream.CreateReadableMessageStream(socket);
        return await JsonNode.ParseAsync(message, cancellationToken: timeout.Token);
    }

    public async Task Command(string name, string plan = null, string unit = null) =>
        Assert.That(await served.Post(name, new { page = Id, plan, unit }), Is.EqualTo((HttpStatusCode.NoContent, (string)null)));

    /// <summary>Arms by hand, and waits for the first rotor to turn fast.</summary>
    public async Task SpinUp()
    {
        await Command("manual");
        await Drive(0.5);
        await ServedBench.Until(() => served.TrueSpeed > 300, "the rotor to turn");
    }

    public async Task Drive(double throttle, double tiltRad = 0, int? job = null) =>
        await Answer(new { drive = new { job = job ?? (int)(await served.Get("state"))["job"]["id"], throttle, tilt_rad = tiltRad } });

    /// <summary>Returns with the next frame, which shows that the server has taken the answer.</summary>
    public async Task Answer(object message = null)
    {
        await Send(JsonSerializer.Serialize(message ?? new { }));
        Frame = await Receive(socket);
    }

    public Task Send(string text) =>
        socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, endOfMessage: true, CancellationToken.None);

    public void Dispose() => socket.Dispose();
}
