using HilBench.Bench;
using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Bench.Safety;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Timing;
using HilBench.Lab;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig;

namespace HilBench.Testing;

/// <summary>
/// Jobs of two runs, with a fault that comes and goes at a random time between them: in the watch on the first stop, in the fit, in the
/// wait for rest or in the tare. The rig must not arm again. Each job is first run without its fault, and must then arm twice.
/// </summary>
internal static class BetweenRunsCampaign
{
    /// <summary>Each fault, how long it lasts, the causes that name it rightly, and the longest time from its strike to the latch.</summary>
    public static Passing[] Faults { get; } =
    [
        new("emergency-stop", 0.03, 0.5, [TripCause.EmergencyStop], 0.025, (world, on) => world.EmergencyStopOpen = on),
        new("link-loss", 0.35, 1, [TripCause.LinkLost], 0.3, (world, on) => world.LinksCut = on),
        new("device-restart", 0.1, 0.1, [TripCause.DeviceFault, TripCause.LinkLost], 0.3, (world, on) => world.Units[0].Brownouts += on ? 1 : 0),
    ];

    /// <summary>Every shipped rig that is virtual, but for the Pico board's, which has a campaign of its own.</summary>
    public static RigSpec[] Rigs { get; } =
    [
        .. ShippedFiles.Names("rigs").Select(name => RigFile.Parse(ShippedFiles.Text(name), name))
            .Where(rig => rig.Virtual is not null && !rig.Devices.OfType<PicoBoardSettings>().Any()),
    ];

    public static CampaignRun Run(int seed) => Run(seed, Rigs[seed % Rigs.Length], Faults[seed / Rigs.Length % Faults.Length]);

    public static CampaignRun Run(int seed, RigSpec rig, Passing fault)
    {
        var random = new Random(seed);
        double fitS = 2 * random.NextDouble();
        CampaignRun Result(double afterS, string? problem) =>
            new(rig.Name, fault.Name, afterS, problem is null ? null : $"seed {seed}, {rig.Name}, {fault.Name} between runs: {problem}");

        Job healthy = TwoRuns(rig, seed, fitS, (_, _) => { });
        if (healthy is not { Trip: null, ArmedAtS: [_, double againS], DisarmedAtS: [double stoppedS, _] })
        {
            return Result(0, $"without the fault, it armed {healthy.ArmedAtS.Count} time(s). {healthy.Trip?.Message}");
        }

        // A fault that strikes closer to the arming than its bound is caught while armed, which is the other campaign's matter.
        double fromS = double.Lerp(stoppedS, againS - fault.BoundS, random.NextDouble());
        double toS = fromS + double.Lerp(fault.ShortestS, fault.LongestS, random.NextDouble());
        bool wasOn = false;
        Job struck = TwoRuns(rig, seed, fitS, (world, nowS) =>
        {
            bool on = nowS >= fromS && nowS < toS;
            if (on != wasOn)
            {
                fault.Set(world, wasOn = on);
            }
        });
        double afterS = (struck.Trip?.TimeS - fromS) ?? double.NaN;
        return Result(
            afterS,
            struck.ArmedAtS.Count != 1 ? $"it armed {struck.ArmedAtS.Count} times"
            : struck.Trip is not { } trip ? "no trip"
            : !fault.Causes.Contains(trip.Cause) ? $"named {trip.Cause}: {trip.Message}"
            : !(afterS >= 0 && afterS <= fault.BoundS) ? $"latched after {afterS:F3} s"
            : !struck.Told.Any(text => text.Contains(trip.Message, StringComparison.Ordinal)) ? "the operator was not told"
            : null);
    }

    private static Job TwoRuns(RigSpec rig, int seed, double fitS, Action<VirtualWorld, double> meddle)
    {
        var virtualRig = new VirtualBench(rig, new VirtualOptions { Seed = seed });
        (TestBench bench, VirtualWorld world) = (virtualRig.Bench, virtualRig.World);
        using var session = new RigSession(bench, inRealTime: false);
        List<double> armedAtS = [], disarmedAtS = [];
        world.Add(new EachStep(now =>
        {
            bool armed = bench.Supervisor.State == BenchState.Armed, wasArmed = armedAtS.Count > disarmedAtS.Count;
            if (armed != wasArmed)
            {
                (armed ? armedAtS : disarmedAtS).Add(Micros.ToSeconds(now));
            }

            meddle(world, Micros.ToSeconds(now));
        }));

        // On a real rig the standby loop ticks through the fit. Here the rig's time must be made to pass, and repeat by seed.
        void Fit()
        {
            long end = world.NowMicros + Micros.FromSeconds(fitS);
            session.WaitUntil(() => world.NowMicros >= end);
        }

        var observer = new TestObserver { AfterRun = Fit };
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("hilbench-");
        try
        {
            var folder = new RunFolder(scratch.FullName);
            session.Confirm(null, observer);
            session.EachUnit(
                [1, 2], run => session.Run("Holding", Script.Hold(0.4, 1.5), folder, folder.FlightLogOf(run), new Dictionary<string, string>()));
            session.EndJob();
            return new Job(session.Trip, armedAtS, disarmedAtS, [.. observer.Told]);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    internal sealed record Passing(string Name, double ShortestS, double LongestS, TripCause[] Causes, double BoundS, Action<VirtualWorld, bool> Set);

    private sealed record Job(Trip? Trip, List<double> ArmedAtS, List<double> DisarmedAtS, string[] Told);
}
