using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>One run of a campaign.</summary>
/// <param name="Rig">The rig's name.</param>
/// <param name="Fault">What struck; null for a healthy run.</param>
/// <param name="StoppedAfterS">From the strike to the stop command.</param>
/// <param name="Problem">Which promise it broke; null if none.</param>
internal sealed record CampaignRun(string Rig, string? Fault, double StoppedAfterS, string? Problem);

/// <summary>Runs with a random fault at a random time, and healthy ones, judged against the bounds of docs/safety.md.</summary>
internal static class FaultCampaign
{
    private const double TickS = 0.005;
    private const double LowestThrottle = 0.35;
    private const double SpinUpS = 1.5;
    private const double SpinUpRatePerS = 0.3;
    private const double GentleRatePerS = 0.2;

    private static readonly Lazy<RigSpec[]> Rigs = new(() =>
        [.. new[] { "virtual", "virtual-vesc-dynamixel", "virtual-raspberry-pi" }.Select(name => VirtualBench.Rig(name))]);

    private static readonly Lazy<CalibrationRecord[]> Records = new(() => [.. Rigs.Value.Select(spec =>
    {
        using var rig = new VirtualBench(spec, new VirtualOptions());
        return Calibrator.Fit(rig.Run().Log.Recordings(), new FitOptions()).Record;
    })]);

    /// <summary>Each fault, the causes that name it rightly, and the longest time from its strike to the stop command.</summary>
    public static (string Fault, TripCause[] Causes, double BoundS)[] Faults { get; } =
    [
        ("emergency-stop", [TripCause.EmergencyStop], 0.015),
        ("short-circuit", [TripCause.OverCurrent], 0.05),
        ("over-voltage", [TripCause.OverVoltage], 0.05),
        ("under-voltage", [TripCause.UnderVoltage], 0.05),
        ("link-loss", [TripCause.LinkLost, TripCause.StaleData], 0.1),
        ("dead-cell", [TripCause.StaleData], 0.1),
        ("device-restart", [TripCause.DeviceFault, TripCause.LinkLost], 0.1),
        ("jammed-rotor", [TripCause.Stall], 0.1),
        ("frozen-telemetry", [TripCause.FrozenData], 0.3),
        ("lost-propeller", [TripCause.ThrustLost], 0.6),
        ("desync", [TripCause.Stall], 0.6),
        ("jammed-servo", [TripCause.ServoStuck], 1.8),
    ];

    /// <summary>On the tidy unit of three shipped rigs.</summary>
    public static CampaignRun Faulty(int seed) => Strike(
        seed,
        Faults[seed / 3 % Faults.Length],
        fault => new VirtualBench(Rigs.Value[seed % 3], new VirtualOptions { Seed = seed, Faults = [fault] }),
        rig => Flight(rig, seed, "hover"));

    /// <summary>On a hobby unit of its own, behind the same three sets of devices.</summary>
    public static CampaignRun FaultyHobby(int seed)
    {
        HobbyRig hobby = HobbyRig.Draw(seed, (DeviceSet)(seed % 3));
        return Strike(
            seed,
            Faults[seed / 3 % Faults.Length],
            fault => hobby.Open(seed, fault),
            rig => new RigFlight(rig.Bench, HobbyFlights.Setup(hobby, "hover"), [HobbyFlights.Calibrate(hobby).Record]));
    }

    /// <summary>Units of all sizes on a bench board, and the shipped unit on each rig. A quarter get one wild sample on every channel.</summary>
    public static CampaignRun Healthy(int seed)
    {
        var random = new Random(seed);
        Fault[] harmless = random.Next(4) == 0 ? [new Fault("wild-sample", 3 * random.NextDouble())] : [];
        double volts = double.Lerp(21.5, 25.2, random.NextDouble());
        using VirtualBench rig = seed % 4 == 3
            ? VirtualBench.For(UnitTruth.ForPropeller(0.0254 * random.Next(3, 23), seed), seed)
            : new VirtualBench(
                Rigs.Value[seed % 4], new VirtualOptions { Seed = seed, Faults = harmless, Unit = unit => unit with { BatteryV = volts } });
        RunSummary summary = (random.Next(10) switch
        {
            0 => rig.Run(),
            1 or 2 when seed % 4 < 3 => rig.Run(Flight(rig, seed % 4, "roll:1.4")),
            _ => rig.Run(Exercise(random, rig.World.Units[0].Truth)),
        }).Summary;
        return new CampaignRun(rig.Bench.Rig.Name, null, 0,
            summary.Stopped ? $"seed {seed}, {rig.Bench.Rig.Name}: {summary.Trip?.Message ?? "stop unconfirmed"}" : null);
    }

    /// <summary>Sudden steps, as from a hand on the page's slider, on a hobby unit.</summary>
    public static CampaignRun HealthyHobby(int seed) => HealthyHobby(HobbyRig.Draw(seed, (DeviceSet)(seed % 4)));

    public static CampaignRun HealthyHobby(HobbyRig hobby)
    {
        using VirtualBench rig = hobby.Open(hobby.Seed);
        RunSummary summary = rig.Run(Exercise(new Random(hobby.Seed), hobby.Truth, lowest: 0)).Summary;
        return new CampaignRun(rig.Bench.Rig.Name, null, 0, summary.Stopped ? $"{hobby}: {summary.Trip?.Message ?? "stop unconfirmed"}" : null);
    }

    /// <summary>One run, which a fault strikes at a random time. Where USB holds frames back, the host may see it that much later.</summary>
    public static CampaignRun Strike(
        int seed, (string Fault, TripCause[] Causes, double BoundS) promise, Func<Fault, VirtualBench> open, Func<VirtualBench, RigFlight> flight)
    {
        var random = new Random(seed);
        (string name, TripCause[] causes, double boundS) = promise;

        // In a hover a jammed servo is asked for nothing that it cannot do.
        bool flying = name != "jammed-servo" && random.Next(4) == 0;
        var fault = new Fault(name, (flying ? 5.5 : 1.5) + (2 * random.NextDouble()));
        using VirtualBench rig = open(fault);
        var overCurrent = new OverCurrentWatch(rig);
        rig.World.Add(overCurrent);
        (RunSummary summary, RunLog log) = rig.Run(flying ? flight(rig) : Exercise(random, rig.World.Units[0].Truth));

        // Behind an ESC with no current limiter, a jam or a jump in the supply also draws more than the limit, which trips sooner.
        causes = overCurrent.WasPassed && !rig.World.Units[0].Truth.Esc.LimitsCurrent ? [.. causes, TripCause.OverCurrent] : causes;
        double afterS = (summary.Trip?.TimeS - ((name == "short-circuit" ? overCurrent.PassedAtMicros : rig.World.StruckAtMicros) / 1e6)) ?? double.NaN;
        double heldBackS = rig.World.Units[0].Truth.Dshot.UsbBurstS;
        rig.Bench.Idle(1.1);
        string? problem =
            summary.Trip is not { } trip ? "no trip"
            : !causes.Contains(trip.Cause) ? $"named {trip.Cause}: {trip.Message}"
            : !(afterS >= 0 && afterS <= boundS + heldBackS) ? $"stopped after {afterS:F3} s"
            : trip.TimeS - ConfirmedAtS(log, rig.Bench.Rig.Limits) > (2 * TickS) + heldBackS + 1e-6
                ? "stopped more than two ticks after the limit was confirmed"
            : log.Table(Topics.Command) is not { } commands
                || commands.TimesS().Zip(commands.Column("throttle")).Any(row => row.First >= trip.TimeS && row.Second != 0)
                ? "throttle after the trip"
            : RunSummary.Of(log)?.Trip != trip || log.UnreadBytes > 0 ? "the log does not hold the trip"
            : rig.World.Units[0].Motor.IsDriven && name != "link-loss" ? "the motor is still driven"
            : rig.World.Units[0].Motor.WindingCurrentA > 0 ? "the motor still draws current"
            : null;
        return new CampaignRun(rig.Bench.Rig.Name, name, afterS, problem is null ? null : $"seed {seed}, {rig.Bench.Rig.Name}, {fault}: {problem}");
    }

    private static RigFlight Flight(VirtualBench rig, int rigIndex, string trajectory) =>
        new(rig.Bench, Shipped.Flight(trajectory), [Records.Value[rigIndex % 3]]);

    // Sudden steps between random throttles, while the arm swings from side to side. An ESC with no current limiter would rightly
    // trip on such steps, so its throttle is ramped.
    private static Script Exercise(Random random, UnitTruth unit, double lowest = LowestThrottle)
    {
        double[] levels = [.. Enumerable.Range(0, 10).Select(_ => double.Lerp(lowest, 0.9, random.NextDouble()))];
        double throttle = 0;
        return new Script(6, time =>
        {
            double wanted = levels[(int)(time / 0.7)] * Math.Min(1, 2 * time);
            double step = unit.Esc.LimitsCurrent ? 1 : (time < SpinUpS ? SpinUpRatePerS : GentleRatePerS) * TickS;
            throttle = Math.Clamp(wanted, throttle - step, throttle + step);
            return new ArmCommand(throttle, (int)(time / 0.8) % 2 == 0 ? 0.5 : -0.5);
        });
    }

    // When the third sample running beyond a limit was measured, found from the log alone. NaN if there was none.
    private static double ConfirmedAtS(RunLog log, SafetyLimits limits)
    {
        double Third(Topic topic, double low, double high)
        {
            LogTable table = log.Table(topic) ?? throw new InvalidDataException($"The log has no {topic.Name}.");
            bool[] beyond = [.. table.Column(topic.Fields[0]).Select(value => value < low || value > high)];
            int index = Enumerable.Range(2, beyond.Length - 2).FirstOrDefault(i => beyond[i] && beyond[i - 1] && beyond[i - 2], -1);
            return index < 0 ? double.NaN : table.TimesS()[index];
        }

        return double.MinNumber(
            Third(Topics.Current, -limits.MaxCurrentA, limits.MaxCurrentA), Third(Topics.Voltage, limits.MinVoltageV, limits.MaxVoltageV));
    }
}
