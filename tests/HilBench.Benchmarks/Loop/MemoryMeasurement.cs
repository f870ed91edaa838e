using HilBench.Bench.Loop;
using HilBench.Devices;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Benchmarks.Loop;

internal sealed class MemoryMeasurement() : Measurement("memory", "Memory over one virtual hour with six arms, logged to disk.")
{
    public override void Run(string[] args)
    {
        // The virtual battery would be flat long before the hour is out at any higher throttle.
        using var rig = VirtualBench.Open("virtual-hexa");
        var marks = new List<(long Minute, long Heap, long WorkingSet, long Allocated)>(10);
        long next = 60_000_000, allocatedAtMark = 0;
        rig.Bench.Ticked = now =>
        {
            if (now >= next)
            {
                long since = GC.GetAllocatedBytesForCurrentThread() - allocatedAtMark;
                marks.Add((now / 60_000_000, GC.GetTotalMemory(forceFullCollection: true), Environment.WorkingSet, since));
                (next, allocatedAtMark) = (next + 600_000_000, GC.GetAllocatedBytesForCurrentThread());
            }
        };
        string log = Path.Combine(Path.GetTempPath(), $"hilbench-{Guid.NewGuid():N}.ulg");
        RunSummary summary = rig.Bench.Run(new RunRequest(
            new Script(3665, time => new ArmCommand((0.3 + (0.05 * Math.Sin(time))) * Math.Min(1, time), 0.5 * Math.Sin(time))),
                RunLogWriter.CreateFile(log)));

        marks.ForEach(mark => Console.WriteLine(
            $"minute {mark.Minute,2}: heap {mark.Heap / 1e6:F2} MB, working set {mark.WorkingSet / 1e6:F1} MB, allocated since the line above {mark.Allocated} B"));
        Console.WriteLine($"heap at the end over heap at the start: {(double)marks[^1].Heap / marks[0].Heap:F3}; log {new FileInfo(log).Length / 1e6:F0} MB; {summary.Trip?.Message ?? "no trip"}");
        File.Delete(log);
    }
}
