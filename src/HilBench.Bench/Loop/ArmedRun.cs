using HilBench.Bench.Rigs;
using HilBench.Bench.Safety;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using Serilog.Events;

namespace HilBench.Bench.Loop;

/// <summary>The course of one run: wait for rest, tare, arm, start up, the activity, ramp down, disarm, and watch the stop.</summary>
internal sealed class ArmedRun(TestBench bench, RunRequest request, Journal journal)
{
    private const double FirstReadingsS = 0.1;
    private const double RestTimeoutS = 30;
    private const double HomingRadPerS = 1;
    private const double RampDownPerS = 0.5;
    private const double DamagedShareToWarn = 0.01;

    private readonly Supervisor supervisor = bench.Supervisor;
    private readonly ArmCommand[] asked = new ArmCommand[bench.Arms.Length];
    private readonly double periodS = Micros.ToSeconds(bench.Rig.LoopPeriodMicros);
    private readonly bool stoppedBefore = bench.Supervisor.Stop is not null;
    private bool homed;
    private bool activityOver;

    private long Now => bench.Hardware.Clock.NowMicros;

    private RigSpec InTodaysAir => bench.Rig with { TodaysAirKgM3 = request.TodaysAirKgM3 ?? bench.Rig.TodaysAirKgM3 };

    public RunSummary Execute()
    {
        bool wouldNotRest = !Prepare();
        using var recorder = new RunRecorder(request, InTodaysAir, bench.Arms, bench.RigSensors, bench.IsVirtual, bench.Hardware);
        try
        {
            request.Activity.Begin(recorder.Writer);
            Array.ForEach(bench.Inboxes, inbox => inbox.Log = recorder);
            Array.ForEach(bench.Devices, device => device.Link.Clear());
            bool armed = Drive(recorder);
            LoopTiming timing = bench.Metronome.Timing;
            bool confirmed = ConfirmStop(recorder, armed, wouldNotRest);
            RunSummary summary = Summarize(recorder.Writer, timing, confirmed);
            if (!confirmed)
            {
                supervisor.HaltUnconfirmed(Now);
            }

            return summary;
        }
        finally
        {
            supervisor.Disarm(Now);
            bench.Phase = Phase.Idle;
            Array.ForEach(bench.Inboxes, inbox => inbox.Log = null);
        }
    }

    /// <summary>Waits for rest, as a rotor may still be turning from the run before or from another program, and tares.</summary>
    /// <returns>False if a rotor went on turning.</returns>
    private bool Prepare()
    {
        bool IsCalledOff() => request.Cancellation.IsCancellationRequested || supervisor.State == BenchState.Tripped;
        bench.Idle(FirstReadingsS);
        if (!bench.Idle(RestTimeoutS, () => IsCalledOff() || AllAtRest()))
        {
            string name = bench.Arms.First(arm => !bench.HasComeToRest(arm)).Spec.Name;
            supervisor.Halt(new Trip(
                TripCause.Uncommanded, $"{name}: the rotor will not come to rest. Cut the power, and check the ESC and the speed sensor."), Now);
            return false;
        }

        if (!IsCalledOff())
        {
            bench.Tare();
        }

        return true;
    }

    private bool AllAtRest() => Array.TrueForAll(bench.Arms, bench.HasComeToRest);

    /// <returns>Whether the bench was armed at all.</returns>
    private bool Drive(RunRecorder recorder)
    {
        CheckHost(recorder, latenessMicros: 0);
        if (request.Activity.Abort is { } known)
        {
            supervisor.Halt(known, Now);
        }

        Array.ForEach(bench.Arms, arm => arm.Meter.Restart());
        supervisor.Arm(Now);
        bool armed = supervisor.State == BenchState.Armed;
        if (armed)
        {
            Note(recorder.Writer, LogEventLevel.Information, "armed");
        }

        Array.ForEach(bench.Arms, arm => asked[arm.Index] = arm.Command);
        bench.Metronome.Restart();
        while (supervisor.State == BenchState.Armed)
        {
            long now = bench.BeginTick();
            CheckHost(recorder, bench.Metronome.LatenessMicros);
            supervisor.PlanStep = request.Activity.PlanStep;
            supervisor.Check(now);
            IActivity? governing = supervisor.State == BenchState.Armed ? Ask(now) : null;

            // The host may have stalled since the tick began, and the log must say when the commands really left.
            long sentAt = Now;
            supervisor.Send(now, asked);
            recorder.Tick(sentAt, supervisor.State == BenchState.Armed ? bench.Phase : Phase.Stopping, governing);
            request.Progress?.Invoke(request.Activity.Progress);
            bench.EndTick(now);
        }

        return armed;
    }

    private void CheckHost(RunRecorder recorder, long latenessMicros)
    {
        if (request.Cancellation.IsCancellationRequested)
        {
            supervisor.Halt(Trip.ByOperator, Now);
        }
        else if (recorder.Writer.Failure is { } failure)
        {
            supervisor.Halt(
                new Trip(TripCause.LogFailure, $"the run log cannot be written ({failure}). Make room on the disk, or write to another."), Now);
        }
        else if (latenessMicros > Micros.FromSeconds(bench.Rig.Limits.StaleAfterS))
        {
            supervisor.Halt(new Trip(
                TripCause.Overrun, $"the control loop was held up for {latenessMicros / 1000} ms. Close other programs, and run again."), Now);
        }
    }

    /// <returns>The activity, if it was the one that asked.</returns>
    private IActivity? Ask(long now)
    {
        if (!homed)
        {
            homed = Approach(throttleStep: 1, tiltStep: HomingRadPerS * periodS) && supervisor.HasStarted(now);
            return null;
        }

        activityOver = activityOver || !request.Activity.Step(now, asked);
        if (request.Activity.Abort is { } trip)
        {
            supervisor.Halt(trip, now);
            return null;
        }

        bench.Phase = activityOver ? Phase.RampDown : request.Activity.Phase;
        if (activityOver && Approach(RampDownPerS * periodS, HomingRadPerS * periodS))
        {
            supervisor.Disarm(now);
        }

        return activityOver ? null : request.Activity;
    }

    /// <summary>Moves every command a step toward zero, and says whether all are there.</summary>
    private bool Approach(double throttleStep, double tiltStep)
    {
        bool there = true;
        for (int i = 0; i < asked.Length; i++)
        {
            ArmCommand last = bench.Arms[i].Command;
            there &= last == default;
            asked[i] = new ArmCommand(Math.Max(0, last.Throttle - throttleStep), last.TiltRad - Math.Clamp(last.TiltRad, -tiltStep, tiltStep));
        }

        return there;
    }

    private bool ConfirmStop(RunRecorder recorder, bool armed, bool wouldNotRest)
    {
        Trip? trip = supervisor.Trip;
        Note(recorder.Writer, trip is null ? LogEventLevel.Information : LogEventLevel.Error, trip?.Message ?? "disarmed");
        bench.Phase = Phase.Stopping;
        bool confirmed = armed ? WatchStop(recorder) : !wouldNotRest && WasAlreadyStopping();
        if (trip is null && supervisor.Trip is { } afterDisarming)
        {
            Note(recorder.Writer, LogEventLevel.Error, afterDisarming.Message);
        }

        Note(recorder.Writer, confirmed ? LogEventLevel.Information : LogEventLevel.Error, confirmed ? "stop confirmed" : RunSummary.StopUnconfirmed);
        return confirmed;
    }

    private bool WatchStop(RunRecorder recorder) => supervisor.Stop is { } stop && bench.Idle(StopWatcher.TimeoutS, () =>
    {
        recorder.Tick(Now, Phase.Stopping, null);
        return stop.Watch(Now);
    });

    // Of a run that never armed. A rotor may still be coasting from the run before, whose stop was seen.
    private bool WasAlreadyStopping() => !supervisor.StopUnconfirmed && (stoppedBefore || AllAtRest());

    private RunSummary Summarize(RunLogWriter log, LoopTiming timing, bool confirmed)
    {
        LinkSummary[] links = [.. bench.Rig.Devices.Zip(bench.Devices, (settings, device) => new LinkSummary(
            settings.Name, device.Identity, device.Link.GoodFrames, device.Link.DamagedFrames, device.Link.LostFrames,
            device.Link.RoundTrip.PercentileS(0.5), device.Link.RoundTrip.PercentileS(0.99)))];
        string[] warnings =
        [
            .. request.Activity.Finish(log),
            .. bench.Arms.Select(arm => arm.Rest.Warning(arm.Spec.Name)).OfType<string>(),
            .. bench.Inboxes.SelectMany(inbox => inbox.TakeDisagreements()),
            .. links.Where(link => link.DamagedFrames > DamagedShareToWarn * link.GoodFrames).Select(link =>
                $"{link.Device}: {link.DamagedFrames} frames were damaged, beside {link.GoodFrames} good ones. Check its wiring and ground."),
        ];
        RunSummary summary = new RunSummary(supervisor.Trip, confirmed, timing, links, warnings)
        {
            Notes = [.. request.Activity.Notes],
            Consumption = [.. bench.Arms.Where(arm => arm.Meter.WasDriven).Select(arm => arm.Meter.Read(arm.Spec.Name))],
        }.WithEscsOf(bench);
        Array.ForEach([.. summary.Warnings], warning => Note(log, LogEventLevel.Warning, warning));
        foreach (string note in summary.Notes)
        {
            Note(log, LogEventLevel.Information, note);
        }

        log.Info(InfoKeys.Summary, summary.ToJson().ToJsonString());
        return summary;
    }

    private void Note(RunLogWriter log, LogEventLevel level, string text)
    {
        log.Event(Now, text, isError: level == LogEventLevel.Error);
        journal.Add(level, Micros.ToSeconds(Now), text);
    }
}
