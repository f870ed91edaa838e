using HilBench.Devices.Timing;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.Wiring;

/// <summary>Time that passes only while the host sleeps on it. The world, and the workers, run inside that sleep.</summary>
/// <param name="world">What it steps.</param>
/// <param name="pace">A real clock to keep step with, for a person to watch. Null runs as fast as it can.</param>
internal sealed class VirtualClock(VirtualWorld world, SystemClock? pace) : IClock
{
    private const long MaxCatchUpMicros = 100_000;

    private readonly List<Worker> workers = [];
    private long paceOffset;

    public long NowMicros { get; private set; }

    /// <summary>What the host has spent spinning. It is too little to move the world, and only a twin that times a pulse looks at it.</summary>
    public long SpunNanoseconds { get; private set; }

    public void Spin(long nanoseconds) => SpunNanoseconds += nanoseconds;

    public void SleepUntil(long deadlineMicros)
    {
        while (world.NowMicros + VirtualUnit.StepMicros <= deadlineMicros)
        {
            world.Step();
            NowMicros = Math.Max(NowMicros, world.NowMicros);
            for (int i = 0; i < workers.Count; i++)
            {
                workers[i].RunIfDue(NowMicros);
            }
        }

        NowMicros = Math.Max(NowMicros, deadlineMicros);
        if (pace is not null)
        {
            paceOffset = Math.Max(paceOffset, pace.NowMicros - NowMicros - MaxCatchUpMicros);
            pace.SleepUntil(NowMicros + paceOffset);
        }
    }

    public IDisposable StartWorker(long periodMicros, Action work)
    {
        workers.Add(new Worker(workers, NowMicros, periodMicros, work));
        return workers[^1];
    }

    public void KillWorkers() => workers.Clear();

    public void Interrupt(long atMicros, Action handler)
    {
        (long resumeAt, NowMicros) = (NowMicros, atMicros);
        handler();
        NowMicros = resumeAt;
    }

    private sealed class Worker(List<Worker> all, long startMicros, long periodMicros, Action work) : IDisposable
    {
        private long dueMicros = startMicros;

        public void RunIfDue(long nowMicros)
        {
            if (nowMicros >= dueMicros)
            {
                dueMicros = Math.Max(dueMicros + periodMicros, nowMicros + 1);
                work();
            }
        }

        public void Dispose() => all.Remove(this);
    }
}
