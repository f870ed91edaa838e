using System.Globalization;
using HilBench.Bench.Loop;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace HilBench.Lab;

/// <summary>Where a job writes, and who is watching it.</summary>
internal sealed record Job(RunFolder Folder)
{
    /// <summary>Stops the motors, as a safety stop.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told the share done, on the loop's thread. It must not block.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Told of arming, trips and stops, as the folder's events.log is.</summary>
    public Action<LogEventLevel, string>? Events { get; init; }

    /// <summary>Runs an activity into a new log, and reads that log back: all that follows a run works from its log alone.</summary>
    /// <param name="bench">The connected rig.</param>
    /// <param name="activity">What it does while armed.</param>
    /// <param name="logPath">Must not exist yet.</param>
    /// <param name="info">Entries for the log's header. <see cref="InfoKeys.Job"/> should be one.</param>
    public (RunSummary Summary, RunLog Log) Run(TestBench bench, IActivity activity, string logPath, IReadOnlyDictionary<string, string> info)
    {
        LoggerConfiguration sinks = new LoggerConfiguration().WriteTo.File(
            Folder.Events, outputTemplate: "{Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {Level:u3} {Message:l}{NewLine}",
                formatProvider: CultureInfo.InvariantCulture);
        Logger events = sinks.WriteTo.Sink(new Relay(Events)).CreateLogger();
        try
        {
            RunSummary summary = bench.Run(new RunRequest(activity, RunLogWriter.CreateFile(logPath))
            {
                Info = info,
                Events = events,
                Cancellation = Cancellation,
                Progress = Progress,
            });
            return (summary, RunLog.Read(logPath));
        }
        finally
        {
            Close(events);
        }
    }

    private static void Close(Logger events)
    {
        try
        {
            events.Dispose();
        }
        catch (IOException)
        {
            // A full disk. The listener has had every event, and this must not hide how the run ended.
        }
    }

    private sealed class Relay(Action<LogEventLevel, string>? listener) : ILogEventSink
    {
        public void Emit(Serilog.Events.LogEvent logEvent) => listener?.Invoke(logEvent.Level, logEvent.RenderMessage(CultureInfo.InvariantCulture));
    }
}
