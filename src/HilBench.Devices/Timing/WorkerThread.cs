namespace HilBench.Devices.Timing;

/// <summary>Repeats work that may block, on a thread of its own.</summary>
internal sealed class WorkerThread : IDisposable
{
    private readonly Thread thread;
    private volatile bool stopping;

    public WorkerThread(SystemClock clock, string name, long periodMicros, Action work)
    {
        thread = new Thread(() =>
        {
            for (long next = clock.NowMicros; !stopping; next = Math.Max(next + periodMicros, clock.NowMicros))
            {
                clock.SleepUntil(next);
                work();
            }
        })
        { Name = name, IsBackground = true };
        thread.Start();
    }

    /// <summary>Work that is stuck on a dead device is left behind rather than waited for.</summary>
    public void Dispose()
    {
        stopping = true;
        thread.Join(TimeSpan.FromSeconds(1));
    }
}
