using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using HilBench.Autopilots;
using HilBench.Lab;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Runs;

namespace HilBench.Benchmarks.Loop;

/// <summary>
/// The peer changes its throttle every 37 ms, and notes when. The end of each tick looks at what the supervisor has just sent.
/// That owes nothing to the flight's own count of the delay, which is printed beside it.
/// </summary>
internal sealed class AutopilotDelayMeasurement()
    : Measurement("autopilot-delay", "[SECONDS=20] From an autopilot's packet to the device's command, on a virtual rig in real time.")
{
    private const double FromS = 1, ChangeEveryS = 0.037, LowestThrottle = 0.3;
    private const int Levels = 20;

    public override void Run(string[] args)
    {
        double seconds = args is [string text, ..] ? double.Parse(text, CultureInfo.InvariantCulture) : 20;
        Array.ForEach([Autopilot.ArduPilot, Autopilot.Px4], autopilot => Measure(autopilot, seconds));
    }

    private static void Measure(Autopilot autopilot, double seconds)
    {
        using var rig = new VirtualBench(VirtualBench.Rig(), new VirtualOptions { RealTime = true });
        var sent = new ConcurrentQueue<(double Throttle, long At, long Tick)>();
        var delays = new List<(double Ms, long Ticks)>();
        long ticks = 0, lastChange = 0;
        double[]? Decide(PeerView view)
        {
            long change = (long)((view.TimeS - FromS) / ChangeEveryS);
            double throttle = LowestThrottle + (change % Levels * 0.001);
            if (view.TimeS < FromS || view.TimeS >= FromS + seconds)
            {
                return AutopilotTrial.GroundRun(FromS + seconds)(view);
            }

            if (change > lastChange)
            {
                lastChange = change;
                sent.Enqueue((throttle, Stopwatch.GetTimestamp(), Volatile.Read(ref ticks)));
            }

            return [throttle, throttle, throttle, throttle];
        }

        rig.Bench.Ticked = _ =>
        {
            Volatile.Write(ref ticks, ticks + 1);
            if (sent.TryPeek(out (double Throttle, long At, long Tick) packet) && Math.Abs(rig.Bench.Arms[0].Command.Throttle - packet.Throttle) < 1e-4)
            {
                sent.TryDequeue(out packet);
                delays.Add((Stopwatch.GetElapsedTime(packet.At).TotalMilliseconds, ticks - packet.Tick));
            }
        };
        AutopilotOutcome outcome = AutopilotTrial.Fly(
            AutopilotTrial.Setup(autopilot), address => new AutopilotPeer(autopilot, address, Decide, rateHz: 1200), rig, inRealTime: true).Outcome;
        if (outcome is not { Stop: null, Facts: { BenchDelay: { } own, Answers: { } answers } } || delays.Count == 0)
        {
            Console.WriteLine($"{autopilot.Name}: not measured. {outcome.Stop?.Message}");
            return;
        }

        double[] ms = [.. delays.Select(delay => delay.Ms).Order()];
        Console.WriteLine(
            $"{autopilot.Name} at {answers.RateHz:F0} Hz, with ticks of {rig.Bench.Rig.LoopPeriodMicros / 1e3:F0} ms: {ms.Length} changes reached the "
            + $"device after {ms.Average():F2} ms on average, {ms[(int)(0.99 * ms.Length)]:F2} ms at the 99th percentile and {ms[^1]:F2} ms at most.");
        Console.WriteLine($"  {delays.Count(delay => delay.Ticks <= 1)} left with the first tick that ended after they were sent.");
        Console.WriteLine($"  The flight's own figures: {own.CommandMeanS * 1000:F2} ms on average and {own.CommandMaxS * 1000:F2} ms at most; "
            + $"{answers.Late} of {answers.Steps} answers late.");
    }
}

internal sealed class AutopilotGuardsMeasurement()
    : Measurement("autopilot-guards", "[UNITS=200] [FIRST_SEED=20000] Gives hobby units an autopilot's spool-up, idle and noise, and counts trips.")
{
    public override void Run(string[] args)
    {
        int units = args is [string count, ..] ? int.Parse(count, CultureInfo.InvariantCulture) : 200;
        int first = args is [_, string seed] ? int.Parse(seed, CultureInfo.InvariantCulture) : 20_000;
        DeviceSet[] sets = Enum.GetValues<DeviceSet>();
        string?[] problems =
        [
            .. Enumerable.Range(first, units).AsParallel().AsOrdered().SelectMany(each => new[] { true, false }.Select(asArduPilot =>
            {
                var unit = HobbyRig.Draw(each, sets[each % sets.Length]);
                using VirtualBench bench = unit.Open(each);
                RunSummary run = bench.Run(AutopilotThrottles.Of(asArduPilot, each)).Summary;
                return run.Stopped ? $"{unit}, as {(asArduPilot ? "ArduPilot" : "PX4")}, at {run.Trip?.TimeS:F2} s: {run.Trip?.Message}" : null;
            })),
        ];
        Array.ForEach([.. problems.OfType<string>()], Console.WriteLine);
        Console.WriteLine($"{problems.Count(problem => problem is not null)} of {problems.Length} runs on {units} units were stopped.");
    }
}
