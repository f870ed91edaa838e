using HilBench.Bench.Loop;

namespace HilBench.Lab;

/// <summary>Ticks a disarmed bench on a thread of its own, until it is disposed, while its owner's thread fits, simulates or waits.</summary>
internal sealed class StandbyLoop : IDisposable
{
    private const double LapS = 3600;

    private readonly Task loop;
    private volatile bool ending;

    /// <param name="bench">No other thread may touch it meanwhile.</param>
    /// <param name="onTrip">Cancelled once the bench has tripped.</param>
    public StandbyLoop(TestBench bench, CancellationTokenSource? onTrip)
    {
        bool IsOver()
        {
            if (bench.Supervisor.Trip is not null)
            {
                onTrip?.Cancel();
            }

            return ending;
        }

        void Tick()
        {
            while (!ending)
            {
                bench.Idle(LapS, IsOver);
            }
        }

        loop = Task.Factory.StartNew(Tick, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Waits for the tick under way. If the loop died, this throws what it did, so nothing arms on a rig that went unwatched.</summary>
    public void Dispose()
    {
        ending = true;
        loop.GetAwaiter().GetResult();
    }
}
