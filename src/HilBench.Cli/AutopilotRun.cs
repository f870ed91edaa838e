using System.CommandLine;
using System.Net;
using HilBench.Autopilots.Flights;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Reports.Flights;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Flights;
using Serilog.Events;

namespace HilBench.Cli;

/// <summary>Runs <c>fly --autopilot</c>, and prints how it went.</summary>
internal sealed class AutopilotRun(AutopilotSetup setup, CalibrationRecord[] records, Destination destination, Terminal terminal, bool asJson)
{
    public ExitCode Simulate()
    {
        using AutopilotJob job = Listen(session: null);
        using var interruption = new Interruption(terminal);
        RunFolder folder = destination.Begin(FlyJob.Name);
        AutopilotOutcome outcome = job.Run(folder, new Watcher(terminal, interruption.Token));
        Print(outcome, job, folder);
        return ExitOf(outcome);
    }

    public ExitCode FlyOnRig(RigSpec rig, RigOptions rigOptions, double? airKgM3, ParseResult arguments)
    {
        RigFlight.RequireArms(rig, setup.Flight.Airframe);
        if (records.Length == 0)
        {
            throw new InputException(
                "--autopilot", "with a rig takes the calibration from which you exported its parameters. Run hilbench calibrate, and add --calibration.");
        }

        using RigSession session = rigOptions.Open(rig, arguments);
        session.Air.Give(airKgM3);
        using AutopilotJob job = Listen(session);
        using JobConsole console = rigOptions.Confirm(session, $"start by itself when {setup.Autopilot.Name} arms, and obey it", arguments, terminal);
        RunFolder folder = destination.Begin(FlyJob.Name);
        AutopilotOutcome outcome = job.Run(folder, console);
        ExitCode exit = console.Finish(ExitOf(outcome));
        Print(outcome, job, folder);
        return exit;
    }

    private static ExitCode ExitOf(AutopilotOutcome outcome) =>
        outcome.Verdict switch { FlightVerdict.Completed => ExitCode.Done, FlightVerdict.Aborted => ExitCode.Stopped, _ => ExitCode.Failed };

    private AutopilotJob Listen(RigSession? session)
    {
        var job = new AutopilotJob(setup, records, destination.Workspace, session);
        job.Warnings.ToList().ForEach(terminal.Warn);
        if (!IPAddress.IsLoopback(job.Address.Address))
        {
            terminal.Warn($"Whoever reaches {job.Address} first commands this flight{(session is null ? "" : " and the rig")}. The link has no password.");
        }

        return job;
    }

    private void Print(AutopilotOutcome outcome, AutopilotJob job, RunFolder folder)
    {
        outcome.Warnings.Except(job.Warnings).ToList().ForEach(terminal.Warn);
        if (asJson)
        {
            terminal.Json(outcome.ToJson());
        }
        else
        {
            terminal.Say(outcome.Headline, FlightReport.ToneOf(outcome.Verdict));
            if (outcome.Rows.Any())
            {
                terminal.Table(["figure", "value"], outcome.Rows);
            }
        }

        JobConsole.NameReport(terminal, folder);
    }

    private sealed class Watcher(Terminal terminal, CancellationToken cancellation) : IJobObserver
    {
        public CancellationToken Cancellation => cancellation;

        public T Show<T>(Stage stage, Func<Action<double>, T> work) => terminal.WithProgress(stage.Label, work);

        public void Tell(LogEventLevel level, string text) => terminal.Note(text);
    }
}
