using HilBench.Lab;
using HilBench.Reports.Flights;
using HilBench.Reports.Pages;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;
using Serilog.Events;

namespace HilBench.Cli;

/// <summary>Shows a job on the terminal while it runs, and lets Ctrl-C stop it.</summary>
internal sealed class JobConsole(Terminal terminal) : IDisposable
{
    private readonly Interruption interruption = new(terminal);

    public CancellationToken Cancellation => interruption.Token;

    public static void Print(Terminal terminal, FlightOutcome outcome)
    {
        terminal.Say(outcome.Headline, FlightReport.ToneOf(outcome.Verdict));
        if (outcome.Rows.Any())
        {
            terminal.Table(["figure", "value"], outcome.Rows);
        }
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

    public T Run<T>(string label, RunFolder folder, Func<Job, T> work) =>
        terminal.WithProgress(label, progress => work(new Job(folder) { Cancellation = Cancellation, Progress = progress, Events = Show }));

    /// <summary>Says how the loop kept time, and whether the run ended in a safety stop.</summary>
    public void Conclude(RunSummary summary, RunFolder folder)
    {
        if (summary.Timing is { LatenessMaxS: > 0 } timing)
        {
            string delay = summary.Links.Max(link => link.RoundTripMedianS) is { } slowest ? $"; command to feedback {slowest * 1000:F1} ms" : "";
            terminal.Note($"Loop: {timing.RateHz:F0} Hz, 99 % of ticks within {timing.LatenessP99S * 1000:F2} ms, {timing.Overruns} missed{delay}.");
        }

        if (summary.Stopped)
        {
            terminal.Note($"Safety stop. What was recorded is kept in {folder.Path}.", Tone.Bad);
        }
    }

    public void Dispose() => interruption.Dispose();

    private void Show(LogEventLevel level, string text) =>
        terminal.Note(text, level switch { >= LogEventLevel.Error => Tone.Bad, LogEventLevel.Warning => Tone.Warning, _ => Tone.Plain });
}
