using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Reflection;
using System.Text.Json.Nodes;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Lab;
using HilBench.VirtualRig;

namespace HilBench.Dashboard.Tests;

/// <summary>
/// A virtual rig behind a live server on loopback. The wall clock stands still until a test moves it,
/// so no page is ever late by accident, however loaded the machine.
/// </summary>
internal sealed class ServedBench : IDisposable
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(90);

    private const string ShortPlan = """
        name = "short"
        [[steps]]
        type = "tare"
        duration = "1 s"
        [[steps]]
        type = "staircase"
        from = "30 %"
        to = "100 %"
        levels = 6
        hold = "1.2 s"
        [[steps]]
        type = "steps"
        low = "55 %"
        high = "68 %"
        hold = "1.2 s"
        repeats = 2
        [check.limits]
        servo_rate = "off"
        servo_lag = "off"
        servo_dead_time = "off"
        servo_backlash = "off"
        acceleration_up = "off"
        acceleration_down = "off"
        cell_drift = "off"
        """;

    private readonly CancellationTokenSource shutdown = new();
    private readonly ConcurrentQueue<Action> errands = new();
    private readonly Task<bool> loop;
    private volatile Func<bool> hold;
    private volatile bool held;

    /// <param name="rig">By default the shipped virtual rig.</param>
    /// <param name="posesAsReal">The hardware does not say that it is virtual.</param>
    /// <param name="change">Of the options.</param>
    public ServedBench(RigSpec rig = null, bool posesAsReal = false, Func<ServeOptions, ServeOptions> change = null)
    {
        rig ??= VirtualBench.Rig();
        RigSpec twinned = rig with { Devices = [.. rig.Devices.Where(device => device is not ThermometerSettings)] };
        VirtualHardware hardware = RigOpener.Virtual(twinned, new VirtualOptions());
        World = hardware.World;
        Bench = TestBench.Connect(rig, posesAsReal ? PosingHardware.Of(hardware) : hardware);
        hardware.StartWorker("test", 20_000, BetweenTicks);
        Session = new RigSession(Bench, inRealTime: false, Time);
        var options = new ServeOptions { Port = 0, Workspace = Workspace, Time = Time, Plans = [PlanFile.Parse(ShortPlan, "short.toml")] };
        Server = new LiveServer(Session, change?.Invoke(options) ?? options);
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(Server.Origin), Timeout = ServedBench.Timeout };
        Client.DefaultRequestHeaders.Add("Authorization", $"Bearer {Server.Token}");
        loop =
            Task.Factory.StartNew(() => Server.Run(shutdown.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        SpinWait.SpinUntil(() => Bench.Ticked is not null, Timeout);
    }

    public ScratchFolder Scratch { get; } = new();

    public string Workspace => Scratch.File("runs");

    public ManualClock Time { get; } = new();

    public VirtualWorld World { get; }

    public TestBench Bench { get; }

    public RigSession Session { get; }

    public LiveServer Server { get; }

    /// <summary>It sends the token.</summary>
    public HttpClient Client { get; }

    /// <summary>The rotor's true speed, which the server cannot see.</summary>
    public double TrueSpeed => World.Units[0].Motor.SpeedRadPerS;

    public static async Task Until(Func<Task<bool>> condition, string what)
    {
        for (DateTime end = DateTime.UtcNow + Timeout; !await condition(); await Task.Delay(10))
        {
            Assert.That(DateTime.UtcNow, Is.LessThan(end), $"Waited in vain for {what}");
        }
    }

    public static Task Until(Func<bool> condition, string what) => Until(() => Task.FromResult(condition()), what);

    public async Task<JsonNode> Get(string name) => JsonNode.Parse(await Client.GetStringAsync($"/api/{name}"));

    public async Task<JsonNode> StateOnce(Func<JsonNode, bool> condition, string what)
    {
        JsonNode state = null;
        await Until(async () => condition(state = await Get("state")), what);
        return state;
    }

    public Task<JsonNode> Finished() => StateOnce(state => state["job"] is null, "the job to end");

    /// <returns>The trip's cause, once the job that it cut short is over.</returns>
    public async Task<string> Tripped() =>
        (string)(await StateOnce(state => state["trip"] is not null && state["job"] is null, "a trip"))["trip"]["cause"];

    public async Task<(HttpStatusCode Status, string Error)> Post(string name, object body = null)
    {
        using HttpResponseMessage response = await Client.PostAsJsonAsync($"/api/{name}", body);
        return (response.StatusCode,
            response.IsSuccessStatusCode ? null : (string)JsonNode.Parse(await response.Content.ReadAsStringAsync())["error"]);
    }

    /// <summary>Runs on the bench's thread between two ticks, while the rig's time stands still.</summary>
    /// <returns>That time, in seconds.</returns>
    public Task<double> OnLoop(Action errand)
    {
        var done = new TaskCompletionSource<double>(TaskCreationOptions.RunContinuationsAsynchronously);
        errands.Enqueue(() =>
        {
            errand();
            done.SetResult(World.NowMicros / 1e6);
        });
        return done.Task.WaitAsync(Timeout);
    }

    public Task Pass(double rigSeconds)
    {
        long end = World.NowMicros + (long)(rigSeconds * 1e6);
        return Until(() => World.NowMicros >= end, "the loop to tick on");
    }

    /// <summary>Stops the rig's time once a condition holds, until <see cref="Release"/>, so that a run cannot end before it is looked at.</summary>
    public Task HoldWhen(Func<bool> condition)
    {
        hold = condition;
        return Until(() => held, "the moment to hold at");
    }

    public void Release() => hold = null;

    /// <summary>As Ctrl-C does.</summary>
    public Task<bool> ShutDown()
    {
        shutdown.Cancel();
        Release();
        return loop.WaitAsync(Timeout);
    }

    public void Dispose()
    {
        ShutDown().GetAwaiter().GetResult();
        Client.Dispose();
        Server.Dispose();
        Session.Dispose();
        shutdown.Dispose();
        Scratch.Dispose();
    }

    // The sleep holds the rig to about twenty times real time, which leaves the processor to the browser.
    private void BetweenTicks()
    {
        Func<bool> condition = hold;
        held = condition?.Invoke() == true;
        do
        {
            while (errands.TryDequeue(out Action errand))
            {
                errand();
            }

            Thread.Sleep(1);
        }
        while (held && hold == condition);
        held = false;
    }
}

/// <summary>A wall clock that moves only when it is told to.</summary>
internal sealed class ManualClock : TimeProvider
{
    private readonly DateTimeOffset start = DateTimeOffset.UtcNow;
    private long milliseconds;

    public override long TimestampFrequency => 1000;

    public override long GetTimestamp() => Interlocked.Read(ref milliseconds);

    public override DateTimeOffset GetUtcNow() => start.AddMilliseconds(GetTimestamp());

    public void Advance(int ms) => Interlocked.Add(ref milliseconds, ms);
}

/// <summary>The virtual rig's hardware, saying that it is not virtual.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it at run time.")]
internal class PosingHardware : DispatchProxy
{
    private IHardware inner;

    public static IHardware Of(IHardware inner)
    {
        IHardware posing = Create<IHardware, PosingHardware>();
        ((PosingHardware)posing).inner = inner;
        return posing;
    }

    protected override object Invoke(MethodInfo targetMethod, object[] args) =>
        targetMethod.Name == $"get_{nameof(IHardware.IsVirtual)}" ? false : targetMethod.Invoke(inner, args);
}
