using System.Net;
using HilBench.Autopilots.Flights;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab.Checks;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Runs;
using Serilog.Events;

namespace HilBench.Lab;

/// <summary>
/// One flight under ArduPilot or PX4, with its log and its report. A rig stays disarmed until the autopilot drives a motor.
/// The simulation then stands still until the rig has armed and its ESCs have started.
/// </summary>
internal sealed class AutopilotJob : IDisposable
{
    private static readonly Dictionary<string, string> Info = new() { [InfoKeys.Job] = FlyJob.Name };

    private readonly AutopilotSetup setup;
    private readonly RigSession? session;
    private readonly IReadOnlyList<CalibrationRecord> ofRigArms;
    private readonly IReadOnlyList<string> warnings;
    private readonly AutopilotFlight flight;

    /// <summary>Checks the input, and begins to listen.</summary>
    /// <param name="setup">The flight.</param>
    /// <param name="records">With a rig, one for all its units or one for each. Without, none, one for all arms, or one for each.</param>
    /// <param name="workspace">Knows which records failed a check.</param>
    /// <param name="session">Null for no rig.</param>
    /// <exception cref="InputException">A record does not serve, or the address cannot be listened on.</exception>
    public AutopilotJob(AutopilotSetup setup, IReadOnlyList<CalibrationRecord> records, Workspace workspace, RigSession? session)
    {
        (this.setup, this.session) = (setup, session);
        IReadOnlyList<ArmSpec> rigArms = session?.Rig.Arms ?? [];
        int[] bound = [.. rigArms.Select(arm => arm.AirframeArm)];
        ofRigArms = session is null ? [] : FlyJob.Match(session.Bench, records, workspace);
        warnings = session is null
            ? [.. Vetting.Warnings(records, workspace)]
            : [.. rigArms.Zip(ofRigArms).Where(pair => pair.First.Name != pair.Second.UnitName)
                .Select(pair => $"{pair.First.Name} was flown with the calibration of another unit, {pair.Second.UnitName}.")];
        IReadOnlyList<CalibrationRecord> ofArms =
            session is null ? records : [.. setup.Flight.Airframe.Arms.Select((_, arm) => ofRigArms[Math.Max(0, Array.IndexOf(bound, arm))])];
        flight = new AutopilotFlight(setup, ThrottledAirframe.From(setup, ofArms, session?.Air.DensityKgM3), bound);
    }

    /// <summary>Where it listens.</summary>
    public IPEndPoint Address => flight.Address;

    /// <summary>Those of the outcome's warnings that are known before the flight.</summary>
    public IReadOnlyList<string> Warnings => [.. flight.Frame.Warnings, .. warnings];

    /// <param name="folder">Takes the log and the report.</param>
    /// <param name="watcher">With a rig, the one who confirmed the session's job.</param>
    public AutopilotOutcome Run(RunFolder folder, IJobObserver watcher)
    {
        string name = setup.Autopilot.Name, waiting = $"Waiting for {name} on {Address}", flying = $"Flying under {name}";
        bool WarmUp(CancellationToken cancellation)
        {
            string next = setup.Unattended ? "It is armed once it has warmed up." : "Arm it from your ground station.";
            flight.WarmUp(() => watcher.Tell(LogEventLevel.Information, $"{name} has connected. {next}"), cancellation);
            return !flight.IsOver;
        }

        bool hasArmed = session?.Simulate(waiting, (_, stop) => WarmUp(stop)) ?? watcher.Show(new Stage(waiting), _ => WarmUp(watcher.Cancellation));
        flight.Controller.Cancellation = watcher.Cancellation;

        // A rig that has tripped never arms. Its run only writes the cause into the log.
        (RunSummary? summary, RunLog log) = session is not null && (hasArmed || session.Trip is not null)
            ? FlyOnRig(session, flying, folder, watcher)
            : (null, hasArmed ? watcher.Show(new Stage(flying), progress => FlyAlone(folder, progress)) : FlyAlone(folder, _ => { }));
        RunPages.SaveAfter(summary, () => RunPages.Of([log]).Save(folder.Report));
        return AutopilotOutcome.Of(log) with { Run = summary };
    }

    public void Dispose() => flight.Dispose();

    private (RunSummary?, RunLog) FlyOnRig(RigSession rig, string label, RunFolder folder, IJobObserver watcher)
    {
        if (rig.Trip is null)
        {
            watcher.Tell(LogEventLevel.Warning, $"Stand clear: {setup.Autopilot.Name} has armed. Its clock stands still while the rig starts.");
        }

        return rig.Run(label, new AutopilotOnRig(rig.Bench, flight, ofRigArms, rig.InRealTime, warnings), folder, folder.Log, Info);
    }

    private RunLog FlyAlone(RunFolder folder, Action<double> progress)
    {
        using (var writer = new RunLogWriter(RunLogWriter.CreateFile(folder.Log), AutopilotLog.Topics, Info))
        {
            flight.FlyAlone(writer, warnings, progress);
            writer.Flush();
            if (writer.Failure is { } failure)
            {
                throw OutputFile.CannotWrite("the run log", new IOException(failure));
            }
        }

        return RunLog.Read(folder.Log);
    }
}
