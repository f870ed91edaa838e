namespace HilBench.Dashboard.Web;

/// <summary>Runs disk work one piece at a time, off the thread pool: however slow the disk, a thread is free to take a stop.</summary>
internal sealed class DiskQueue
{
    private readonly Lock gate = new();
    private Task last = Task.CompletedTask;

    public Task<T> RunAsync<T>(Func<T> work)
    {
        lock (gate)
        {
            Task<T> next = last.ContinueWith(_ => work(), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
            last = next;
            return next;
        }
    }
}
