using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Lab;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Benchmarks.Loop;

internal sealed class EnduranceMeasurement() : Measurement("endurance", "An hour's hold on the hobby rig: its end, its energy, memory and the report's size.")
{
    private const string Plan = """
        steps = [
          { type = "tare", duration = "2 s" },
          { type = "hold", speed = "4800 rpm", duration = "3 h", until_voltage = "20.2 V" },
          { type = "tare", duration = "2 s" },
        ]
        """;

    public override void Run(string[] args)
    {
        using var rig = VirtualBench.Open("virtual-hobby");
        VirtualMotor motor = rig.World.Units[0].Motor;
        double trueWh = 0;
        var heaps = new List<long>(100);
        rig.World.Add(new EachStep(now =>
        {
            trueWh += motor.SupplyCurrentA * motor.SupplyV * VirtualUnit.StepS / 3600;
            if (now % 600_000_000 == 60_000_000)
            {
                heaps.Add(GC.GetTotalMemory(forceFullCollection: true));
            }
        }));

        string path = Path.Combine(Path.GetTempPath(), $"hilbench-{Guid.NewGuid():N}.ulg");
        Plan plan = PlanFile.Parse(Plan, "endurance.toml");
        RunSummary summary = rig.Bench.Run(new RunRequest(new PlanRun(plan, rig.Bench, 0), RunLogWriter.CreateFile(path))
        {
            Info = CalibrateJob.Header(CalibrateJob.Name, rig.Bench.Rig, 0, plan),
        });
        int reportBytes = System.Text.Encoding.UTF8.GetByteCount(RunPages.Of([RunLog.Read(path)]).ToHtml());

        Console.WriteLine(summary.Trip?.Message ?? string.Join(" ", summary.Notes));
        Console.WriteLine($"{summary.Consumption[0]} The truth is {trueWh:F2} Wh: {100 * ((summary.Consumption[0].EnergyWh / trueWh) - 1):+0.00;-0.00} %.");
        Console.WriteLine($"Heap every ten minutes, in MB: {string.Join(", ", heaps.Select(bytes => $"{bytes / 1e6:F2}"))}.");
        Console.WriteLine($"Log {new FileInfo(path).Length / 1e6:F0} MB; report {reportBytes / 1e3:F0} kB; "
            + $"peak working set, with the fit and the report, {System.Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:F0} MB.");
        File.Delete(path);
    }
}
