using System.Diagnostics;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Terminals;

namespace HilBench.Benchmarks.Loop;

/// <summary>
/// Flies six arms at 1 kHz in real time, over pseudo-terminals to a virtual rig in a second process, with the log on disk.
/// An empty loop runs beside each flight, half a period apart, so that both meet the same stalls of the machine.
/// </summary>
internal sealed class LoopMeasurement() : Measurement(
    "loop", "Lateness and work of a six-arm flight at 1 kHz, beside an empty clock_nanosleep loop (Linux).")
{
    private const int Rounds = 9;

    private static RigSpec Rig => VirtualBench.Rig("virtual-hexa") with { LoopPeriodMicros = 1000 };

    public override void Run(string[] args)
    {
        if (args is ["serve"])
        {
            Serve();
            return;
        }

        CalibrationRecord record;
        using (var inMemory = new VirtualBench(Rig, new VirtualOptions()))
        {
            record = Calibrator.Fit(inMemory.Run().Log.Recordings(), new FitOptions()).Record;
        }

        using Process server = Process.Start(
            new ProcessStartInfo(Environment.ProcessPath, ["loop", "serve"]) { RedirectStandardOutput = true, RedirectStandardInput = true });
        RigSpec rig = Rig.OnPorts(server.StandardOutput.ReadLine().Split(' '));
        using var bench = TestBench.Connect(rig, new SystemHardware());
        var ratios = new List<double>();
        for (int round = 0; round < Rounds; round++)
        {
            (LoopTiming empty, LoopTiming flown) = Fly(bench, record);
            ratios.Add(flown.LatenessP99S / empty.LatenessP99S);
            Console.WriteLine(
                $"p99 lateness: empty {empty.LatenessP99S * 1e6:F0} us, flight {flown.LatenessP99S * 1e6:F0} us, ratio {ratios[^1]:F2}; "
                + $"work: median {flown.WorkMedianS * 1e6:F1} us, p99 {flown.WorkP99S * 1e6:F0} us; missed {empty.Overruns} and {flown.Overruns}");
        }

        Console.WriteLine($"median ratio {ratios.Order().ElementAt(Rounds / 2):F2}");
        server.StandardInput.Close();
    }

    private static LoopTiming EmptyLoop(IClock clock, long fromMicros, long untilMicros)
    {
        var metronome = new Metronome(clock, 1000);
        clock.SleepUntil(fromMicros);
        metronome.Restart();
        while (clock.NowMicros < untilMicros)
        {
            metronome.Wait();
        }

        return metronome.Timing;
    }

    // Only the ticks in the air count: those of the spin-up do less work.
    private static (LoopTiming Empty, LoopTiming Flown) Fly(TestBench bench, CalibrationRecord record)
    {
        var flight = new RigFlight(bench, Shipped.Flight("roll:2"), [.. bench.Arms.Select(_ => record)]);
        LoopTiming? timing = null;
        Task<LoopTiming>? empty = null;
        bench.Ticked = now =>
        {
            if (flight.Phase == Phase.Flight && empty is null)
            {
                long until = now + Micros.FromSeconds(flight.Flight.DurationS);
                empty = Task.Factory.StartNew(
                    () => EmptyLoop(bench.Hardware.Clock, now + 10_500, until), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
                bench.Hardware.Clock.SleepUntil(now + 1000);
                bench.Metronome.Restart();
            }

            timing ??= flight.Flight.Status == FlightStatus.Completed ? bench.Metronome.Timing : null;
        };
        string log = Path.Combine(Path.GetTempPath(), $"hilbench-{Guid.NewGuid():N}.ulg");
        RunSummary summary = bench.Run(new RunRequest(flight, RunLogWriter.CreateFile(log)));
        File.Delete(log);
        return timing is null ? throw new InvalidOperationException(summary.Trip?.Message ?? "The flight diverged.") : (empty.Result, timing);
    }

    private static void Serve()
    {
        using VirtualHardware hardware = RigOpener.Virtual(Rig, new VirtualOptions());
        using var server = new TerminalServer(hardware, Rig.Devices.OfType<SerialDeviceSettings>());
        using var parentGone = new CancellationTokenSource();
        Console.WriteLine(string.Join(' ', server.Paths));
        _ = Task.Run(Console.In.ReadToEnd).ContinueWith(_ => parentGone.Cancel(), TaskScheduler.Default);
        server.Serve((_, _) => { }, parentGone.Token);
    }
}
