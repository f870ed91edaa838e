using HilBench.Lab;
using HilBench.Reports.Flights;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;
using Serilog.Events;

namespace HilBench.Cli;

/// <summary>Shows a job on the terminal while it runs, and lets Ctrl-C stop it.</summary>
internal sealed class JobConsole(Terminal terminal, RigSession session) : IJobObserver, IDisposable
{
    private readonly Interruption interruption = new(terminal);
    private RunFolder? lastFolder;

    public CancellationToken Cancellation => interruption.Token;

    public static void Print(Terminal terminal, FlightOutcome outcome)
    {
        terminal.Say(outcome.Headline, FlightReport.ToneOf(outcome.Verdict));
        if (outcome.Rows.Any())
        {
            terminal.Table(["figure", "value"], outcome.Rows);
        }

        if (outcome.Conditions is { } conditions)
        {
            terminal.Say($"Simulated conditions:\n  {string.Join("\n  ", conditions.DefaultIfEmpty("none, so a real robot will do worse"))}");
        }

        outcome.Notes.ToList().ForEach(note => terminal.Say(note));
    }

    /// <summary>Says where the report is. A full disk may have left none.</summary>
    public static void NameReport(Terminal terminal, RunFolder folder)
    {
        if (File.Exists(folder.Report))
        {
            terminal.Note($"Report: {folder.Report}");
        }
    }

    public static ExitCode ExitOf(FlightOutcome outcome) =>
        outcome.Verdict switch { FlightVerdict.Completed => ExitCode.Done, FlightVerdict.Aborted => ExitCode.Stopped, _ => ExitCode.Failed };

    public T Show<T>(Stage stage, Func<Action<double>, T> work) => terminal.WithProgress(stage.Label, work);

    public void Tell(LogEventLevel level, string text) =>
        terminal.Note(text, level switch { >= LogEventLevel.Error => Tone.Bad, LogEventLevel.Warning => Tone.Warning, _ => Tone.Plain });

    /// <summary>Says what the units drew, and how the loop kept time.</summary>
    public void Ended(RunSummary summary, RunFolder folder)
    {
        lastFolder = folder;
        foreach (Consumption drawn in summary.Stopped ? [] : summary.Consumption)
        {
            terminal.Note(drawn.ToString());
        }

        if (summary.Timing is { LatenessMaxS: > 0 } timing)
        {
            string delay = summary.Links.Max(link => link.RoundTripMedianS) is { } slowest ? $"; command to feedback {slowest * 1000:F1} ms" : "";
            terminal.Note($"Loop: {timing.RateHz:F0} Hz, 99 % of ticks within {timing.LatenessP99S * 1000:F2} ms, {timing.Overruns} missed{delay}.");
        }
    }

    /// <summary>Ends the job. A safety stop at any time since the confirmation outranks its result.</summary>
    public ExitCode Finish(ExitCode result)
    {
        session.EndJob();
        if (session.Trip is null)
        {
            return result;
        }

        terminal.Note(lastFolder is null ? "Safety stop." : $"Safety stop. What was recorded is kept in {lastFolder.Path}.", Tone.Bad);
        return ExitCode.Stopped;
    }

    public void Dispose() => interruption.Dispose();
}
