using HilBench.Bench.Loop;
using HilBench.Bench.Safety;
using HilBench.Dashboard.Telemetry;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Lab;
using HilBench.Logs;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Runs;

namespace HilBench.Dashboard.Control;

/// <summary>
/// Where requests meet the bench. <see cref="Run"/> is the one thread that uses the session; it waits for no page.
/// Other threads leave it an order or a stop, and read what it published in its last tick.
/// </summary>
internal sealed class Station(RigSession session, Clients clients, TimeProvider time) : IDisposable
{
    private const string Busy = "The bench is busy. Wait for it to finish, or stop it.";

    // Long enough to reload the page.
    private static readonly TimeSpan UnwatchedTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan TickTimeout = TimeSpan.FromMilliseconds(500);
    private static readonly Trip Unwatched =
        new(TripCause.OperatorLost, "no page has watched the run for 5 s. Keep one open until the run ends.");
    private static readonly Trip ScriptSilent =
        new(TripCause.OperatorLost, "the script that started the plan has not polled for 5 s. Keep polling until the plan is done.");

    private readonly TestBench bench = session.Bench;
    private readonly Lock gate = new();
    private readonly IdleTimer sinceTick = new(time);
    private volatile CancellationTokenSource stop = new();
    private volatile Order? order;
    private volatile Order? lastManual;
    private volatile Outcome? outcome;
    private volatile Trip? trip;
    private volatile Phase phase;
    private volatile bool armed;
    private volatile bool stopUnconfirmed;
    private volatile bool closing;

    public ArmSamples Samples { get; } = new(session.Bench);

    /// <summary>What each device last objected to, in the order of the rig file.</summary>
    public DeviceFault?[] Faults { get; } = new DeviceFault?[session.Bench.Devices.Length];

    public Order? Order => order;

    /// <summary>The manual drive that is running, or else the last one.</summary>
    public Order? LastManual => lastManual;

    /// <summary>Of the latest order that had one.</summary>
    public Outcome? Outcome => outcome;

    public Trip? Trip => trip;

    public bool IsArmed => armed;

    public bool StopUnconfirmed => stopUnconfirmed;

    public Phase Phase => phase;

    /// <summary>A run has stopped, and its log is being fitted.</summary>
    public bool IsReporting => session.IsReporting;

    /// <summary>The latest samples are of the present.</summary>
    public bool IsLive => sinceTick.Elapsed < TickTimeout;

    /// <summary>Taken when a request arrives, so that a stop overtakes an order that is still being prepared.</summary>
    public CancellationToken Cancellation => stop.Token;

    /// <summary>Owns the bench until <paramref name="shutdown"/>, which is a stop like any other.</summary>
    /// <returns>False if it cut a run short, or if a rotor has not been seen to stop.</returns>
    public bool Run(CancellationToken shutdown)
    {
        bool cutShort = false;
        using CancellationTokenRegistration registration = shutdown.Register(Close);
        Func<bool> called = () => order is not null || closing;

        // An untared cell shows the unit's weight as thrust.
        session.Tare();
        bench.Ticked = OnTick;
        while (!closing || order is not null)
        {
            session.WaitUntil(called);
            if (order is { } next)
            {
                Execute(next);
                cutShort = closing;
            }
        }

        return !cutShort && !stopUnconfirmed;
    }

    /// <summary>From any thread, in any state. It waits for nothing, and the next tick obeys it.</summary>
    public void Stop() => stop.Cancel();

    /// <summary>Takes a person's word for one job. From now on the e-stop latches, also while the job is being prepared.</summary>
    /// <exception cref="Refusal">The bench is not ready, or the word is not the right one.</exception>
    public void Confirm(string? word, IJobObserver observer, CancellationToken asked)
    {
        lock (gate)
        {
            RequireReady(asked);
            if (session.HasJob)
            {
                throw new Refusal(Busy);
            }

            if (!session.Confirm(word, observer))
            {
                throw new Refusal($"{session.Rig.Name} was not armed. Stand clear, and type the word {RigSession.ConsentWord}.");
            }
        }
    }

    /// <summary>For a job that was confirmed and then could not start.</summary>
    public void Withdraw() => session.EndJob();

    /// <param name="next">What to do.</param>
    /// <param name="asked"><see cref="Cancellation"/>, as it was when the request arrived.</param>
    /// <exception cref="Refusal">The bench is busy or tripped, or has been stopped since.</exception>
    public void Start(Order next, CancellationToken asked)
    {
        lock (gate)
        {
            RequireReady(asked);
            clients.SinceAnswer.Restart();
            next.Cancellation = asked;
            if (next.Script is { } script)
            {
                next.SinceScript = new IdleTimer(time);
                clients.Lend(script);
            }

            lastManual = next.Manual is null ? lastManual : next;
            (outcome, order) = (null, next);
        }
    }

    /// <summary>A person has seen the trip. This never arms.</summary>
    public Task ClearAsync()
    {
        lock (gate)
        {
            RequireFree();
            if (trip is null)
            {
                return Task.CompletedTask;
            }

            // Whoever still holds the old token would not hear the next stop.
            CancellationTokenSource old = stop;
            stop = new CancellationTokenSource();
            old.Cancel();
            var clear = new Order("clear", "Clearing the trip", _ =>
            {
                session.Clear();
                return null;
            });
            order = clear;
            return clear.Done;
        }
    }

    public void Dispose() => stop.Dispose();

    private void RequireReady(CancellationToken asked)
    {
        RequireFree();
        if (trip is not null || asked.IsCancellationRequested)
        {
            throw new Refusal("The bench has been stopped. Clear the trip first.");
        }
    }

    private void RequireFree()
    {
        if (closing || order is not null)
        {
            throw new Refusal(closing ? "hilbench serve is ending. Start it again." : Busy);
        }
    }

    private void Close()
    {
        lock (gate)
        {
            closing = true;
            Stop();
        }
    }

    private void Execute(Order next)
    {
        try
        {
            next.Outcome = next.Cancellation.IsCancellationRequested ? null : next.Execute();
        }
        catch (Exception error) when (error is InputException or DeviceException or IOException or Refusal)
        {
            next.Outcome = new Outcome(error.Message, Tone.Bad);
        }

        outcome = next.Outcome ?? outcome;
        if (next.IsConfirmed)
        {
            session.EndJob();
        }

        // One more tick publishes what the order left, before anyone is told that it is done.
        session.WaitUntil(() => true);
        next.Trip = trip;
        if (next.Script is { } script)
        {
            clients.TakeBack(script);
        }

        order = null;
        next.Complete();
    }

    private void OnTick(long nowMicros)
    {
        if (bench.Supervisor.State == BenchState.Armed && Abandonment() is { } abandoned)
        {
            session.Halt(abandoned);
        }

        Samples.Take(nowMicros);
        order?.Flight?.Take(nowMicros);
        for (int i = 0; i < Faults.Length; i++)
        {
            Faults[i] = bench.Devices[i].Fault;
        }

        Publish();
        sinceTick.Restart();
    }

    // A page that was left open somewhere does not keep a dead script's plan going.
    private Trip? Abandonment() => order?.SinceScript is { } sinceScript
        ? sinceScript.Elapsed >= UnwatchedTimeout ? ScriptSilent : null
        : clients.SinceAnswer.Elapsed >= UnwatchedTimeout ? Unwatched : null;

    // A run sees a stop through its own token. This latches one that comes at any other time.
    private void Publish()
    {
        Supervisor supervisor = bench.Supervisor;
        if (stop.IsCancellationRequested && supervisor.State != BenchState.Tripped)
        {
            session.Halt(Trip.ByOperator);
        }

        stopUnconfirmed = session.StopUnconfirmed;
        (trip, armed, phase) = (supervisor.Trip, supervisor.State == BenchState.Armed, bench.Phase);
    }
}
