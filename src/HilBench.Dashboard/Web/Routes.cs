using System.Text.Json;
using HilBench.Dashboard.Control;
using HilBench.Dashboard.Runs;
using HilBench.Files;
using HilBench.Lab;
using Microsoft.AspNetCore.Http;

namespace HilBench.Dashboard.Web;

/// <summary>Answers every request. Access is checked first, and only the page's own files are served without the token.</summary>
internal sealed class Routes
{
    private const string PagePolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    // A file in the workspace is not trusted as the page is: it runs no script, and has no origin.
    private const string ReportPolicy = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

    private static readonly Dictionary<string, string> MediaTypes = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".svg"] = "image/svg+xml",
        [".txt"] = "text/plain",
    };

    private readonly DiskQueue diskQueue = new();
    private readonly Station station;
    private readonly Clients clients;
    private readonly AccessControl access;
    private readonly PastRuns runs;
    private readonly Views views;
    private readonly Commands commands;

    public Routes(RigSession session, Station station, Clients clients, AccessControl access, ServeOptions options)
    {
        var events = new EventList(options.Time, options.Events);
        (this.station, this.clients, this.access, runs) = (station, clients, access, new PastRuns(options, session.Bench.IsVirtual));
        views = new Views(session, station, options, runs, events);
        commands = new Commands(
            station, clients, new Orders(session, options, runs), diskQueue, new OrderObserver(station, events), session.Air);
    }

    public Task AnswerAsync(HttpContext http, CancellationToken ending)
    {
        HttpRequest request = http.Request;
        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentSecurityPolicy, headers.CacheControl, headers.XContentTypeOptions) = (PagePolicy, "no-store", "nosniff");
        headers["Referrer-Policy"] = "same-origin";
        if (AccessControl.Objection(request) is { } objection)
        {
            return Fail(http, StatusCodes.Status403Forbidden, objection);
        }

        return (request.Method, (request.Path.Value ?? "/").Split('/', 3)) switch
        {
            ("GET", [_, ""]) => Asset(http, "index.html"),
            ("GET", [_, "assets", string name]) => Asset(http, name),
            _ when !access.HasToken(request) =>
                Fail(http, StatusCodes.Status401Unauthorized,
                    "The token is missing or wrong. Open the whole address that hilbench serve printed."),
            ("POST", [_, "api", "stop"]) => Stop(http),
            ("POST", [_, "api", string name]) when commands.Named(name) is { } command => Obey(http, command),
            ("GET", [_, "api", "rig"]) => Send(http, views.Rig()),
            ("GET", [_, "api", "state"]) => Send(http, views.State(station.Order)),
            ("GET", [_, "api", "runs"]) => ListRuns(http),
            ("GET", [_, "api", "live"]) when http.WebSockets.IsWebSocketRequest => Watch(http, ending),
            ("GET", [_, "runs", string path]) => Report(http, path),
            _ => NotFound(http),
        };
    }

    private static Task NotFound(HttpContext http) =>
        Fail(http, StatusCodes.Status404NotFound, $"There is no {http.Request.Method} {http.Request.Path}. Check the method and the path.");

    private static Task Fail(HttpContext http, int status, string error)
    {
        http.Response.StatusCode = status;
        return Send(http, new { Error = error });
    }

    private static Task Send(HttpContext http, object document) => Send(http, "application/json", Json.Write(document));

    private static async Task Send(HttpContext http, string mediaType, byte[] body)
    {
        (http.Response.ContentType, http.Response.ContentLength) = ($"{mediaType}; charset=utf-8", body.Length);
        await http.Response.Body.WriteAsync(body);
    }

    private static Task Asset(HttpContext http, string name)
    {
        using Stream? stream = name.Length > 0 ? typeof(Routes).Assembly.GetManifestResourceStream(name) : null;
        if (stream is null || !MediaTypes.TryGetValue(Path.GetExtension(name), out string? mediaType))
        {
            return NotFound(http);
        }

        byte[] body = new byte[stream.Length];
        stream.ReadExactly(body);
        return Send(http, mediaType, body);
    }

    private static async Task Obey(HttpContext http, Func<Command, Task> command)
    {
        try
        {
            using var body = new MemoryStream();
            await http.Request.Body.CopyToAsync(body);
            await command(Json.Read<Command>(body.ToArray()));
            http.Response.StatusCode = StatusCodes.Status204NoContent;
        }
        catch (JsonException error)
        {
            await Fail(http, StatusCodes.Status400BadRequest,
                $"The body is no command, at {error.Path ?? "$"}. Send a JSON object such as {{\"page\": \"ID\"}}.");
        }
        catch (Exception error) when (error is InputException or Refusal)
        {
            await Fail(http, error is Refusal ? StatusCodes.Status409Conflict : StatusCodes.Status400BadRequest, error.Message);
        }
    }

    // It reads no body, needs no page and takes no lock.
    private Task Stop(HttpContext http)
    {
        station.Stop();
        http.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    private async Task ListRuns(HttpContext http) => await Send(http, await diskQueue.RunAsync(views.Runs));

    private async Task Report(HttpContext http, string path)
    {
        http.Response.Headers.ContentSecurityPolicy = ReportPolicy;
        await (await diskQueue.RunAsync(() => runs.Read(path)) is { } report ? Send(http, "text/html", report) : NotFound(http));
    }

    private async Task Watch(HttpContext http, CancellationToken ending)
    {
        using System.Net.WebSockets.WebSocket socket = await http.WebSockets.AcceptWebSocketAsync();
        await new LiveSocket(socket, station, clients, views).RunAsync(ending);
    }
}
