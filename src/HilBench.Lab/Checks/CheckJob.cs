using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Reports.Checks;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab.Checks;

/// <summary>Does one stage of a job, showing its label and progress to whoever is watching.</summary>
internal delegate void Stage(string label, RunFolder folder, Action<Job> work);

/// <summary>
/// The pre-flight check: each unit in turn against its baseline, then the mission, then the flight in the loop.
/// Its record says "aborted" from before the first arming until the end, so a process that is killed leaves no pass behind.
/// </summary>
internal sealed class CheckJob
{
    public const string Name = "check";

    private const string Unfinished = "The check did not get to its end.";

    private readonly CheckRequest request;
    private readonly List<(string Unit, RunFolder Folder)> folders = [];
    private readonly List<CheckLog> logs = [];
    private RunLog? flightLog;
    private RunSummary? latest;

    public CheckJob(CheckRequest request, bool isVirtual)
    {
        this.request = request;
        UnitVerdict[] units =
            [.. request.Units.Select(unit =>
                new UnitVerdict(unit.Baseline.Record.UnitName, Verdict.Aborted) { Stop = "Its turn did not come." })];
        Outcome = new CheckOutcome(request.Rig.Name, isVirtual, DateTimeOffset.UtcNow, units)
        {
            Mission = request.Mission?.Mission.NotFlown(Verdict.Aborted, Unfinished),
            Flight = request.Flight is null ? null : new FlightCheck(Verdict.Aborted, $"There was no flight in the loop. {Unfinished}"),
        };
    }

    public CheckOutcome Outcome { get; private set; }

    /// <summary>One for each unit whose turn came.</summary>
    public IReadOnlyList<(string Unit, RunFolder Folder)> Folders => folders;

    /// <summary>Told how each run on the rig ended.</summary>
    public Action<RunSummary, RunFolder>? Ended { get; init; }

    /// <exception cref="InputException">A baseline is virtual and the rig is not. Nothing is armed then.</exception>
    public static void RequireFitting(CheckRequest request, bool rigIsVirtual)
    {
        if (!rigIsVirtual)
        {
            Baselines.RequireReal(request.Units.Select(unit => unit.Baseline), request.Rig);
        }
    }

    public CheckOutcome Run(TestBench bench, Stage stage)
    {
        RequireFitting(request, bench.IsVirtual);
        SaveRecords();
        foreach ((int arm, Baseline baseline) in request.Units.TakeWhile(_ => latest?.Stopped != true))
        {
            Measure(bench, arm, baseline.Record, stage);
        }

        Outcome = Outcome with
        {
            DiffersFromSiblings =
                Siblings.Compare([.. logs.Where(log => log.Unit.Stop is null).Select(log => log.Pair.Today)], request.Settings.Limits),
        };
        if (latest?.Stopped == false && request.Mission is var (mission, believed))
        {
            stage("Flying the mission in simulation", folders[0].Folder, job =>
                Outcome = Outcome with { Mission = Simulate(mission, believed, job) });
            SaveRecords();
            if (request.Flight is { } trajectory)
            {
                Outcome = Outcome with { Flight = Fly(bench, new FlightSetup(mission.Airframe, mission.Method, trajectory), stage) };
            }
        }

        return Finish();
    }

    /// <summary>Records a check that never began, as the rig could not be reached.</summary>
    public CheckOutcome Abort(string why)
    {
        foreach (UnitVerdict unit in Outcome.Units)
        {
            Begin(unit.Name, why);
        }

        return Finish();
    }

    /// <summary>Copies each run's files, for a CI to collect. Several units get a subfolder each, and one report of them all.</summary>
    public void CopyTo(RunFolder target)
    {
        bool several = Outcome.Units.Count > 1;
        foreach ((string unit, RunFolder own) in folders)
        {
            RunFolder copy = several ? RunFolder.Create(target.File(UserText.FileName(unit)), Name) : target;
            string[] files = Directory.GetFiles(own.Path);
            copy.SetAside([copy.FlightLog, copy.Calibration, copy.Log, .. files.Select(file => copy.File(Path.GetFileName(file)))]);
            foreach (string file in files)
            {
                OutputFile.Write(copy.File(Path.GetFileName(file)), stream => stream.Write(InputFile.ReadBytes(file, RunLog.MaxBytes)));
            }
        }

        if (several)
        {
            target.SetAside(target.Report);
            RunPages.OfCheck(Outcome, logs, flightLog).Save(target.Report);
        }
    }

    private RunFolder Begin(string unit, string stop)
    {
        RunFolder folder = request.Workspace.NewCheck(unit);
        folders.Add((unit, folder));
        Outcome = Outcome.With(new UnitVerdict(unit, Verdict.Aborted) { Stop = stop, Folder = folder.Path }, [], []);
        SaveRecords();
        return folder;
    }

    private void Measure(TestBench bench, int arm, CalibrationRecord baseline, Stage stage)
    {
        RunFolder folder = Begin(baseline.UnitName, Unfinished);
        IReadOnlyDictionary<string, Limit> limits = request.Settings.Limits;
        stage($"Checking {baseline.UnitName}", folder, job =>
        {
            (latest, RunLog log) = job.Run(
                bench, new PlanRun(request.Plan, bench, arm), folder.Log,
                CheckLog.Header(CalibrateJob.Header(Name, bench.Rig, arm, request.Plan), baseline, limits));
            logs.Add(CheckLog.Judge(log, CalibrateJob.Fit(log), baseline, limits, latest));
        });
        CheckLog done = logs[^1];
        Outcome = Outcome.With(done.Unit with { Folder = folder.Path }, done.Outcome.Measurements, done.Outcome.LikelyCauses);
        RunPages.SaveAfter(latest, () => done.Fit?.Record.Save(folder.Calibration));
        Conclude(folder);
    }

    private MissionOutcome Simulate(Mission mission, Airframe believed, Job job)
    {
        // A record keeps no sign in its coefficients, so a reversed rotor would fly in simulation as a weak one.
        if (Outcome.Measurements.Any(item => item is { Unit: Gauge.SignUnit, Status: Status.Fail }))
        {
            return mission.NotFlown(Verdict.Fail, "A rotor or its propeller is reversed, and no flight would survive that.");
        }

        return logs.TrueForAll(log => log.Pair.Today is { ThrustCoefficient: not null, SpeedRange: not null })
            ? mission.Fly(believed, request.OnAirframe(logs.Select(log => log.Pair.Today)), job.Progress, job.Cancellation)
            : mission.NotFlown(Verdict.Inconclusive, "A unit's thrust was not measured today.");
    }

    private FlightCheck Fly(TestBench bench, FlightSetup setup, Stage stage)
    {
        if ((Outcome with { Flight = null }).Verdict != Verdict.Pass)
        {
            return new FlightCheck(Verdict.Inconclusive, "There was no flight in the loop, as the check had not passed.");
        }

        RigFlight flight;
        try
        {
            flight = new RigFlight(bench, setup, [.. logs.Select(log => log.Pair.Today)]);
        }
        catch (InputException error)
        {
            return new FlightCheck(Verdict.Inconclusive, $"There was no flight in the loop. {error.Message}");
        }

        RunFolder folder = folders[0].Folder;
        var flown = new FlightOutcome([], null, null);
        stage($"Flying {setup.Trajectory.Name} in the loop", folder, job =>
        {
            (latest, flightLog) = FlyJob.Fly(bench, flight, job, folder.FlightLog);
            flown = FlightOutcome.Of(flightLog) with { Run = latest };
        });
        Conclude(folder);
        Verdict verdict = flown.Verdict switch
        {
            FlightVerdict.Completed => Verdict.Pass,
            FlightVerdict.Diverged => Verdict.Fail,
            FlightVerdict.Inconclusive => Verdict.Inconclusive,
            _ => Verdict.Aborted,
        };
        return new FlightCheck(verdict, $"{flown.Headline} {latest?.Trip?.Message}".TrimEnd());
    }

    private void Conclude(RunFolder folder)
    {
        if (latest is not null)
        {
            Ended?.Invoke(latest, folder);
        }
    }

    private CheckOutcome Finish()
    {
        SaveRecords();
        foreach ((int index, (string unit, RunFolder folder)) in folders.Index())
        {
            RunPages.SaveAfter(latest, () =>
                RunPages.OfCheck(Outcome, [.. logs.Where(log => log.Unit.Name == unit)], index == 0 ? flightLog : null).Save(folder.Report));
        }

        return Outcome;
    }

    private void SaveRecords()
    {
        if (request.JUnitPath is { } path)
        {
            RunPages.SaveAfter(latest, () => JUnitFile.Save(Outcome, path));
        }

        foreach ((string unit, RunFolder folder) in folders)
        {
            RunPages.SaveAfter(latest, () => (Outcome with { UnitName = unit }).Save(Workspace.RecordOf(folder)));
        }
    }
}
