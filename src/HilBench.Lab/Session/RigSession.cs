using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using Serilog.Events;

namespace HilBench.Lab;

/// <summary>
/// The one owner of a connected rig, and the only way to arm it. A job begins with <see cref="Confirm"/>. From then to
/// <see cref="EndJob"/> the e-stop and device faults latch whether the rig is armed or not, and a latched rig never arms.
/// </summary>
/// <remarks>
/// One thread at a time calls it, apart from <see cref="Confirm"/> and <see cref="EndJob"/>. Whenever that thread is not ticking the
/// bench, a <see cref="StandbyLoop"/> is. A virtual clock needs none: its time passes only in ticks, which is why a seed repeats a job.
/// </remarks>
internal sealed class RigSession : IDisposable
{
    public const string ConsentWord = "arm";

    /// <summary>How long a person has to take in the notice that the rig will arm again, before that run even begins.</summary>
    public const double RestartNoticeS = 2;

    private const double FirstReadingsS = 0.1;

    private volatile IJobObserver? observer;
    private volatile bool reporting;
    private StandbyLoop? standby;
    private CancellationTokenSource? simulation;
    private RunFolder? lastFolder;
    private Trip? toldTrip;
    private (int Turn, int Turns) turn = (0, 1);

    /// <param name="bench">The session owns it from here on.</param>
    /// <param name="inRealTime">The rig's time passes whether it is polled or not.</param>
    /// <param name="time">The wall clock, by which the air that was given grows old.</param>
    public RigSession(TestBench bench, bool inRealTime, TimeProvider? time = null)
    {
        (Bench, InRealTime, Air) = (bench, inRealTime, new GivenAir(time ?? TimeProvider.System));
        StandBy();
    }

    /// <summary>For reading. A test holds that nothing above the session arms, ticks or clears it.</summary>
    public TestBench Bench { get; }

    public RigSpec Rig => Bench.Rig;

    public GivenAir Air { get; }

    /// <summary>The rig's time passes whether it is polled or not, so its loop may wait for nothing.</summary>
    public bool InRealTime { get; }

    /// <summary>Whatever is on a real port may be a real propeller, even if it says that it is virtual.</summary>
    public bool NeedsConsent => !Bench.Hardware.IsVirtual;

    public bool HasJob => observer is not null;

    /// <summary>A run has ended, and its job is fitting, simulating or writing.</summary>
    public bool IsReporting => reporting;

    /// <summary>What is latched. A stop that was not seen counts as one.</summary>
    public Trip? Trip => Bench.Supervisor.Trip;

    public bool StopUnconfirmed => Bench.Supervisor.StopUnconfirmed;

    private IJobObserver Observer => observer ?? throw new InvalidOperationException("Nobody has confirmed a job on this rig.");

    /// <summary>Connects to a rig, and leaves it stopped.</summary>
    /// <exception cref="Files.InputException">A motor could run on after the host died, and the rig file does not accept that.</exception>
    /// <exception cref="DeviceException">A device is absent, silent or unsuitable.</exception>
    public static RigSession Open(RigSpec rig, VirtualOptions options)
    {
        rig.RequirePowerCut();
        IHardware hardware = RigOpener.Hardware(rig, options);
        return new RigSession(TestBench.Connect(rig, hardware), inRealTime: !hardware.IsVirtual || options.RealTime);
    }

    /// <summary>Begins a job, which may then arm as often as it needs.</summary>
    /// <param name="word">What the person typed, or <see cref="ConsentWord"/> where they gave it beforehand.</param>
    /// <param name="watcher">Is shown the job.</param>
    /// <returns>False, with no job begun, if the rig needs the word and this is not it.</returns>
    public bool Confirm(string? word, IJobObserver watcher)
    {
        if (NeedsConsent && !string.Equals(word?.Trim(), ConsentWord, StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        if (HasJob)
        {
            throw new InvalidOperationException("The rig already has a job.");
        }

        Bench.Supervisor.OnStandby = true;
        (lastFolder, toldTrip, observer) = (null, Trip, watcher);
        return true;
    }

    /// <summary>The next arming takes a new confirmation. What is latched stays so.</summary>
    public void EndJob()
    {
        Bench.Supervisor.OnStandby = false;
        IsStopped();
        (reporting, observer) = (false, null);
    }

    /// <summary>Whether the job must end. A trip that came between two runs is told here, once.</summary>
    public bool IsStopped()
    {
        Trip? trip = Trip;
        if (trip is not null && trip != toldTrip && observer is { } watcher)
        {
            toldTrip = trip;
            TellBetweenRuns(watcher, $"stopped while disarmed: {trip.Message}");
        }

        return trip is not null;
    }

    /// <summary>Takes the units in turn, up to the first safety stop. The first always has its turn, so that every job leaves a record.</summary>
    public List<TResult> EachUnit<TUnit, TResult>(IReadOnlyList<TUnit> units, Func<TUnit, TResult> work)
    {
        var results = new List<TResult>();
        try
        {
            foreach (TUnit unit in units.TakeWhile((_, index) => index == 0 || !IsStopped()))
            {
                turn = (results.Count, units.Count);
                results.Add(work(unit));
            }
        }
        finally
        {
            turn = (0, 1);
        }

        return results;
    }

    /// <summary>Runs an activity into a new log, and reads that log back: all that follows a run works from its log alone.</summary>
    /// <param name="label">What it is doing, as a person reads it.</param>
    /// <param name="activity">What the rig does while armed. On a latched rig it is never asked, and the log tells why.</param>
    /// <param name="folder">Takes the events.</param>
    /// <param name="logPath">Must not exist yet.</param>
    /// <param name="info">Entries for the log's header. <see cref="InfoKeys.Job"/> should be one.</param>
    public (RunSummary Summary, RunLog Log) Run(
        string label, IActivity activity, RunFolder folder, string logPath, IReadOnlyDictionary<string, string> info)
    {
        IJobObserver watcher = Observer;
        reporting = false;
        RunSummary summary = watcher.Show(new Stage(label, turn.Turn, turn.Turns), progress =>
        {
            using var events = new EventLog(folder, watcher);
            AnnounceRestart(watcher, events);
            var request = new RunRequest(activity, RunLogWriter.CreateFile(logPath))
            {
                Info = info,
                TodaysAirKgM3 = Air.ForRun(warning => events.Write(LogEventLevel.Warning, warning)),
                Events = events.Logger,
                Cancellation = watcher.Cancellation,
                Progress = progress,
            };
            return OnThisThread(() => Bench.Run(request));
        });
        (lastFolder, toldTrip, reporting) = (folder, summary.Stopped ? Trip : toldTrip, true);
        watcher.Ended(summary, folder);
        return (summary, RunLog.Read(logPath));
    }

    /// <summary>Does long work that needs no rig. Its token is cancelled by a trip too, as the job is then over.</summary>
    public T Simulate<T>(string label, Func<Action<double>, CancellationToken, T> work)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Observer.Cancellation);
        OnThisThread(() => simulation = stop);
        try
        {
            return Observer.Show(new Stage(label), progress => work(progress, stop.Token));
        }
        finally
        {
            OnThisThread(() => simulation = null);
        }
    }

    /// <summary>Ticks on this thread, without arming, until a condition holds. It is asked after each tick.</summary>
    public void WaitUntil(Func<bool> condition) => OnThisThread(() =>
    {
        while (!Bench.Idle(1, condition))
        {
        }

        return true;
    });

    /// <summary>Takes the thrust cells' zero.</summary>
    /// <returns>Null, or the name of a unit that is still turning, in which case nothing was tared.</returns>
    public string? Tare() => OnThisThread(() =>
    {
        Bench.Idle(FirstReadingsS);
        string? turning = Bench.Arms.FirstOrDefault(arm => !Bench.HasComeToRest(arm))?.Spec.Name;
        if (turning is null)
        {
            Bench.Tare();
        }

        return turning;
    });

    /// <summary>Stops and latches. Call it only from <see cref="TestBench.Ticked"/>, which is on the thread that has the bench.</summary>
    public void Halt(Trip trip) => Bench.Supervisor.Halt(trip, Bench.Hardware.Clock.NowMicros);

    /// <summary>A person has seen the trip. This never arms.</summary>
    public void Clear() => OnThisThread(() =>
    {
        Bench.Supervisor.Clear();
        return true;
    });

    public void Dispose()
    {
        using TestBench closing = Bench;
        standby?.Dispose();
    }

    private void AnnounceRestart(IJobObserver watcher, EventLog events)
    {
        bool IsCalledOff() => Trip is not null || watcher.Cancellation.IsCancellationRequested;
        if (lastFolder is null || !watcher.IsAttended || IsCalledOff())
        {
            return;
        }

        events.Write(LogEventLevel.Warning, "Stand clear: the rig is about to start again by itself.");
        if (InRealTime)
        {
            long end = Bench.Hardware.Clock.NowMicros + Micros.FromSeconds(RestartNoticeS);
            WaitUntil(() => IsCalledOff() || Bench.Hardware.Clock.NowMicros >= end);
        }
    }

    private void TellBetweenRuns(IJobObserver watcher, string text)
    {
        if (lastFolder is null)
        {
            watcher.Tell(LogEventLevel.Error, text);
            return;
        }

        using var events = new EventLog(lastFolder, watcher);
        events.Write(LogEventLevel.Error, text);
    }

    /// <summary>Takes the bench from the standby loop for the length of some work.</summary>
    private T OnThisThread<T>(Func<T> work)
    {
        standby?.Dispose();
        try
        {
            return work();
        }
        finally
        {
            StandBy();
        }
    }

    private void StandBy() => standby = InRealTime ? new StandbyLoop(Bench, simulation) : null;
}
