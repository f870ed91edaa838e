using System.Net;
using System.Net.Sockets;
using HilBench.Dashboard.Control;
using HilBench.Dashboard.Web;
using HilBench.Files;
using HilBench.Lab;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace HilBench.Dashboard;

/// <summary>The live page of one connected bench, on loopback.</summary>
internal sealed class LiveServer : IDisposable
{
    private const int MaxBodyBytes = 4096;

    private readonly AccessControl access = new();
    private readonly Station station;
    private readonly WebApplication app;

    /// <summary>Starts listening. Nothing reaches the bench before <see cref="Run"/>.</summary>
    /// <exception cref="InputException">The port is taken or forbidden.</exception>
    public LiveServer(RigSession session, ServeOptions options)
    {
        var clients = new Clients(options.Time);
        station = new Station(session, clients, options.Time);
        var routes = new Routes(session, station, clients, access, options);

        // The empty builder reads no settings file and no environment variable, so nothing can move the server off loopback.
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, options.Port);
            kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
        });
        app = builder.Build();
        app.UseWebSockets(new WebSocketOptions { KeepAliveInterval = TimeSpan.FromSeconds(15) });
        app.Run(http => routes.AnswerAsync(http, app.Lifetime.ApplicationStopping));
        try
        {
            app.Start();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            ((IDisposable)app).Dispose();
            throw new InputException(
                $"port {options.Port}",
                $"cannot be listened on ({error.GetBaseException().Message}). Choose another with --http-port; 0 takes any that is free.",
                error);
        }

        Origin = app.Urls.Single();
    }

    /// <summary>Such as <c>http://127.0.0.1:8440</c>.</summary>
    public string Origin { get; }

    public string Token => access.Token;

    /// <summary>The address to open. Browsers keep what follows the # to themselves.</summary>
    public string Url => $"{Origin}/#token={Token}";

    /// <inheritdoc cref="Station.Run"/>
    public bool Run(CancellationToken shutdown) => station.Run(shutdown);

    public void Dispose()
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        app.StopAsync(timeout.Token).GetAwaiter().GetResult();
        ((IDisposable)app).Dispose();
        station.Dispose();
    }

    // The host's own lifetime would take Ctrl-C and SIGTERM, and end the server while the motor still turned.
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
