using System.Collections.Concurrent;
using HilBench.Devices;
using HilBench.Files;
using Serilog;
using Serilog.Events;

namespace HilBench.Bench.Loop;

/// <summary>Carries events to Serilog on a worker, so that a slow console or disk never holds up the loop.</summary>
internal sealed class Journal : IDisposable
{
    private readonly ConcurrentQueue<(LogEventLevel Level, double TimeS, string Text)> waiting = new();
    private readonly ILogger logger;
    private readonly IDisposable worker;

    public Journal(ILogger logger, IHardware hardware)
    {
        this.logger = logger;
        worker = hardware.StartWorker("events", 50_000, Drain);
    }

    public void Add(LogEventLevel level, double timeS, string text) => waiting.Enqueue((level, timeS, text));

    public void Dispose()
    {
        worker.Dispose();
        Drain();
    }

    private void Drain()
    {
        while (waiting.TryDequeue(out (LogEventLevel Level, double TimeS, string Text) next))
        {
            logger.Write(next.Level, "{BenchSeconds:0.00} s: {Event:l}", next.TimeS, UserText.Printable(next.Text));
        }
    }
}
