using System.Text;
using System.Text.Json;
using HilBench.Dashboard.Control;
using HilBench.Dashboard.Runs;
using HilBench.Files;
using HilBench.Lab;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace HilBench.Dashboard.Web;

/// <summary>Answers every request. Access is checked first, and only the page's own files are served without the token.</summary>
internal sealed class Routes
{
    private const string PagePolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    // A file in the workspace is not trusted as the page is: it runs no script, and has no origin.
    private const string ReportPolicy = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

    private const int MaxPlanBytes = 64 * 1024;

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
    private readonly Scripts scripts;

    public Routes(RigSession session, Station station, Clients clients, AccessControl access, ServeOptions options)
    {
        var events = new EventList(options.Time, options.Events);
        (this.station, this.clients, this.access, runs) = (station, clients, access, new PastRuns(options, session.Bench.IsVirtual));
        views = new Views(session, station, options, runs, events);
        var orders = new Orders(session, options, runs, station.Samples);
        commands = new Commands(station, clients, orders, diskQueue, new OrderObserver(station, events), session.Air);
        scripts = new Scripts(session.Rig, station, commands, orders, diskQueue, views);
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
            ("POST", [_, "api", "script/hold"]) => Answer<ScriptStart>(http, "{}", scripts.Hold),
            ("POST", [_, "api", "script/plan"]) => Answer<ScriptStart>(WithRoomForPlan(http), "{\"plan\": \"calibrate\"}", scripts.RunPlan),
            ("POST", [_, "api", "script/poll"]) => Answer<ScriptPoll>(http, "{\"script\": \"ID\"}", scripts.Poll),
            ("GET", [_, "api", "points"]) => Send(http, views.Points()),
            ("GET", [_, "api", "points.csv"]) => Download(http, Encoding.UTF8.GetBytes(views.PointsCsv())),
            ("GET", [_, "api", "rig"]) => Send(http, views.Rig()),
            ("GET", [_, "api", "state"]) => Send(http, views.State(station.Order)),
            ("GET", [_, "api", "runs"]) => ListRuns(http),
            ("GET", [_, "api", "live"]) when http.WebSockets.IsWebSocketRequest => Watch(http, ending),
            ("GET", [_, "compare"]) => Compare(http),
            ("GET", [_, "runs", string path]) => RunFile(http, path),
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

    // With a byte-order mark, a spreadsheet reads the units and the notes as UTF-8.
    private static Task Download(HttpContext http, byte[] csv)
    {
        http.Response.Headers.ContentDisposition = $"attachment; filename={new RunFolder("").Points}";
        return Send(http, "text/csv", [.. Encoding.UTF8.Preamble, .. csv]);
    }

    private static HttpContext WithRoomForPlan(HttpContext http)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MaxPlanBytes;
        return http;
    }

    private static Task Obey(HttpContext http, Func<Command, Task> command) => Take<Command>(http, "{\"page\": \"ID\"}", async body =>
    {
        await command(body);
        http.Response.StatusCode = StatusCodes.Status204NoContent;
    });

    private static Task Answer<TBody>(HttpContext http, string example, Func<TBody, Task<object>> answer) =>
        Take<TBody>(http, example, async body => await Send(http, await answer(body)));

    private static async Task Take<TBody>(HttpContext http, string example, Func<TBody, Task> obey)
    {
        try
        {
            using var body = new MemoryStream();
            await http.Request.Body.CopyToAsync(body);
            await obey(Json.Read<TBody>(body.ToArray()));
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            await Fail(http, error.StatusCode, "The body is too large. Shorten it, or give a long plan to hilbench serve with --plan.");
        }
        catch (JsonException error)
        {
            await Fail(http, StatusCodes.Status400BadRequest,
                $"The body is no command, at {error.Path ?? "$"}. Send a JSON object such as {example}.");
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

    private async Task RunFile(HttpContext http, string path)
    {
        http.Response.Headers.ContentSecurityPolicy = ReportPolicy;
        byte[]? file = await diskQueue.RunAsync(() => runs.Read(path));
        await (file is null ? NotFound(http) : Path.GetExtension(path) == ".csv" ? Download(http, file) : Send(http, "text/html", file));
    }

    private async Task Compare(HttpContext http)
    {
        (string[] folders, bool inNewtons) = ([.. http.Request.Query["run"].OfType<string>()], http.Request.Query["thrust"] == "N");
        string html;
        try
        {
            html = await diskQueue.RunAsync(() => RunComparison.Of(runs, folders, inNewtons).ToHtml());
        }
        catch (InputException error)
        {
            (html, http.Response.StatusCode) = (RunComparison.Refused(error).ToHtml(), StatusCodes.Status400BadRequest);
        }

        http.Response.Headers.ContentSecurityPolicy = ReportPolicy;
        await Send(http, "text/html", Encoding.UTF8.GetBytes(html));
    }

    private async Task Watch(HttpContext http, CancellationToken ending)
    {
        using System.Net.WebSockets.WebSocket socket = await http.WebSockets.AcceptWebSocketAsync();
        await new LiveSocket(socket, station, clients, views).RunAsync(ending);
    }
}
