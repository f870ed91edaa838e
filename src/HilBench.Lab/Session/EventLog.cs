using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace HilBench.Lab;

/// <summary>Sends events to a folder's events.log, and to whoever watches the job.</summary>
internal sealed class EventLog(RunFolder folder, IJobObserver observer) : IDisposable
{
    private const string Template = "{Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {Level:u3} {Message:l}{NewLine}";

    private readonly Logger logger = new LoggerConfiguration()
        .WriteTo.File(folder.Events, outputTemplate: Template, formatProvider: CultureInfo.InvariantCulture)
        .WriteTo.Sink(new Relay(observer))
        .CreateLogger();

    public ILogger Logger => logger;

    public void Write(LogEventLevel level, string text) => logger.Write(level, "{Event:l}", Files.UserText.Printable(text));

    public void Dispose()
    {
        try
        {
            logger.Dispose();
        }
        catch (IOException)
        {
            // A full disk. The observer has had every event, and this must not hide how the run ended.
        }
    }

    private sealed class Relay(IJobObserver observer) : ILogEventSink
    {
        public void Emit(LogEvent logEvent) => observer.Tell(logEvent.Level, logEvent.RenderMessage(CultureInfo.InvariantCulture));
    }
}
