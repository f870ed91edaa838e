using HilBench.Bench.ClosedLoop;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Reports.Checks;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Lab.Checks;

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
    private List<CheckLog> logs = [];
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

    /// <exception cref="InputException"><see cref="Vetting"/> refuses a baseline. Nothing is armed then.</exception>
    public static void Vet(CheckRequest request, bool rigIsVirtual)
    {
        foreach ((_, Baseline baseline) in request.Units)
        {
            Vetting.Require(baseline.Record, rigIsVirtual, request.Workspace);
        }
    }

    public CheckOutcome Run(RigSession session)
    {
        Vet(request, session.Bench.IsVirtual);
        SaveRecords();
        logs = session.EachUnit(request.Units, unit => Measure(session, unit.Arm, unit.Baseline.Record));
        Outcome = Outcome with
        {
            DiffersFromSiblings =
                Siblings.Compare([.. logs.Where(log => log.Unit.Stop is null).Select(log => log.Pair.Today)], request.Settings.Limits),
        };
        if (!session.IsStopped() && request.Mission is var (mission, believed))
        {
            MissionOutcome simulated = session.Simulate(
                "Flying the mission in simulation", (progress, cancellation) => Simulate(mission, believed, progress, cancellation));
            Outcome = Outcome with { Mission = simulated };
            SaveRecords();
            if (!session.IsStopped() && request.Flight is { } trajectory)
            {
                Outcome = Outcome with { Flight = Fly(session, new FlightSetup(mission.Airframe, mission.Method, trajectory)) };
            }
        }

        // Writing the reports takes time, and the rig is watched through that too.
        TakeLateStop(session);
        Finish();
        return TakeLateStop(session) ? Finish() : Outcome;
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
    /// <param name="target">Holds no run yet.</param>
    public void CopyTo(RunFolder target)
    {
        bool several = Outcome.Units.Count > 1;
        foreach ((string unit, RunFolder own) in folders)
        {
            own.CopyTo(several ? target.BeginUnit(unit) : target);
        }

        if (several)
        {
            RunPages.OfCheck(Outcome, logs, flightLog).Save(target.Report);
        }
    }

    /// <returns>Whether the session has latched a trip that the outcome did not yet tell.</returns>
    private bool TakeLateStop(RigSession session)
    {
        bool isNews = session.IsStopped() && latest?.Stopped != true && Outcome.Stop is null;
        Outcome = isNews ? Outcome with { Stop = session.Trip?.Message } : Outcome;
        return isNews;
    }

    private RunFolder Begin(string unit, string stop)
    {
        RunFolder folder = request.Workspace.NewCheck(unit);
        folders.Add((unit, folder));
        Outcome = Outcome.With(new UnitVerdict(unit, Verdict.Aborted) { Stop = stop, Folder = folder.Path }, [], []);
        SaveRecords();
        return folder;
    }

    private CheckLog Measure(RigSession session, int arm, CalibrationRecord baseline)
    {
        RunFolder folder = Begin(baseline.UnitName, Unfinished);
        IReadOnlyDictionary<string, Limit> limits = request.Settings.Limits;
        Dictionary<string, string> header = CheckLog.Header(CalibrateJob.Header(Name, session.Rig, arm, request.Plan), baseline, limits);
        CalibrateResult run = CalibrateJob.Measure(
            session, $"Checking {baseline.UnitName}", arm, request.Plan, folder, header, baseline.StepShaping);
        latest = run.Summary;
        var judged = CheckLog.Judge(run.Log, run.Fit, baseline, limits, run.Summary);
        Outcome = Outcome.With(judged.Unit with { Folder = folder.Path }, judged.Outcome.Measurements, judged.Outcome.LikelyCauses);
        if (run.Fit?.Record is { } record)
        {
            record.CheckVerdict = judged.Unit.Verdict.Word();
            RunPages.SaveAfter(latest, () => record.Save(folder.Calibration));
        }

        return judged;
    }

    private MissionOutcome Simulate(Mission mission, Airframe believed, Action<double> progress, CancellationToken cancellation)
    {
        // A record keeps no sign in its coefficients, so a reversed rotor would fly in simulation as a weak one.
        if (Outcome.Measurements.Any(item => item is { Unit: Gauge.SignUnit, Status: Status.Fail }))
        {
            return mission.NotFlown(Verdict.Fail, "A rotor or its propeller is reversed, and no flight would survive that.");
        }

        // The airframe file's servo would stand in for one that no longer answers as a servo does.
        if (logs.Exists(log => log.Pair is { Baseline.ServoGain: not null, Today.ServoGain: null }))
        {
            return mission.NotFlown(Verdict.Inconclusive, "A unit's servo was not measured today.");
        }

        return logs.TrueForAll(log => log.Pair.Today is { ThrustCoefficient: not null, SpeedRange: not null })
            ? mission.Fly(believed, request.OnAirframe(logs.Select(log => log.Pair.Today)), progress, cancellation)
            : mission.NotFlown(Verdict.Inconclusive, "A unit's thrust was not measured today.");
    }

    private FlightCheck Fly(RigSession session, FlightSetup setup)
    {
        if ((Outcome with { Flight = null }).Verdict != Verdict.Pass)
        {
            return new FlightCheck(Verdict.Inconclusive, "There was no flight in the loop, as the check had not passed.");
        }

        RigFlight flight;
        try
        {
            flight = new RigFlight(session.Bench, setup, [.. logs.Select(log => log.Pair.Today)]);
        }
        catch (InputException error)
        {
            return new FlightCheck(Verdict.Inconclusive, $"There was no flight in the loop. {error.Message}");
        }

        RunFolder folder = folders[0].Folder;
        (latest, flightLog) = FlyJob.Fly(session, $"Flying {setup.Trajectory.Name} in the loop", flight, folder, folder.FlightLog);
        FlightOutcome flown = FlightOutcome.Of(flightLog) with { Run = latest };
        Verdict verdict = flown.Verdict switch
        {
            FlightVerdict.Completed => Verdict.Pass,
            FlightVerdict.Diverged => Verdict.Fail,
            FlightVerdict.Inconclusive => Verdict.Inconclusive,
            _ => Verdict.Aborted,
        };
        return new FlightCheck(verdict, $"{flown.Headline} {latest.Trip?.Message}".TrimEnd());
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
            RunPages.SaveAfter(latest, () => (Outcome with { UnitName = unit }).Save(folder.Check));
        }
    }
}
