using System.Globalization;
using HilBench.Flight;
using HilBench.Verdicts.Flights;

namespace HilBench.Benchmarks.Loop;

internal sealed class MeasuredForceMeasurement() : Measurement(
    "measured-force", "[UNITS=100] [FIRST_SEED=30000] [TRAJECTORY=hover] Flies hobby units that are sound, 20 % weak and reversed.")
{
    public override void Run(string[] args)
    {
        int units = args is [string count, ..] ? int.Parse(count, CultureInfo.InvariantCulture) : 100;
        int first = args is [_, string seed, ..] ? int.Parse(seed, CultureInfo.InvariantCulture) : 30_000;
        string trajectory = args is [_, _, string name] ? name : "hover";
        Trial[] all = [.. Enumerable.Range(first, units).AsParallel().AsOrdered().Select(each => Try(ForceTrials.Draw(each), trajectory))];
        Trial[] withCells = [.. all.Where(trial => trial.Rig.Set != DeviceSet.Telemetry)];

        Console.WriteLine($"{withCells.Length} of {units} units have cells.");
        Show("20 % weak, position error over that of pure simulation", withCells, trial => trial.WeakPosition);
        Show("20 % weak, attitude error over that of pure simulation", withCells, trial => trial.WeakAttitude);
        Show("Sound, linear velocity error over that without vibration and wild samples", withCells, trial => trial.ShakenVelocity);
        Show("Sound, angular velocity error over that without them", withCells, trial => trial.ShakenRate);
        Show("Sound, mm of position error that they add", withCells, trial => 1000 * trial.ShakenPositionM);
        Count("Weak, and warned of", withCells, trial => trial.WeakIsTold);
        Count("Reversed, and named as such", withCells, trial => trial.ReversedIsNamed);
        Count("Reversed, and warned of or told that the rig cannot know", all, trial => trial.ReversedIsTold);
        Count("Sound on another day, with no warning of a fault", all, trial => trial.FalseWarning is null);
        Count("Flown without a safety stop", all, trial => !trial.WasStopped);
        foreach (Trial trial in all.Where(trial => trial.FalseWarning is not null))
        {
            Console.WriteLine($"{trial.Rig}: {trial.FalseWarning}");
        }
    }

    private static Trial Try(HobbyRig rig, string trajectory)
    {
        const string Position = "position_rms_m", Velocity = "linear_velocity_rms_m_s", Rate = "angular_velocity_rms_rad_s";
        var trials = new ForceTrials(rig, trajectory);
        (FlightOutcome weak, FlightMetrics simulated) = trials.Weak();
        FlightOutcome sound = trials.Sound(), calm = trials.WithoutVibration(), later = trials.OnAnotherDay(), reversed = trials.Reversed();
        return new Trial(rig)
        {
            WeakPosition = weak.Number(Position) / simulated.Rms.PositionM,
            WeakAttitude = weak.Number("attitude_rms_rad") / simulated.Rms.AttitudeRad,
            ShakenVelocity = sound.Number(Velocity) / calm.Number(Velocity),
            ShakenRate = sound.Number(Rate) / calm.Number(Rate),
            ShakenPositionM = sound.Number(Position) - calm.Number(Position),
            WeakIsTold = weak.Warnings.Any(warning => warning.Contains("of its calibrated thrust", StringComparison.Ordinal)),
            ReversedIsNamed = reversed.Reversed.Any(),
            ReversedIsTold = reversed.Warnings.Any(warning => warning.Contains("reversed", StringComparison.Ordinal)),
            FalseWarning = later.Warnings.Concat(sound.Warnings).FirstOrDefault(IsOfFault),
            WasStopped = new[] { weak, sound, calm, later, reversed }.Any(flight => flight.Verdict == FlightVerdict.Aborted),
        };
    }

    private static bool IsOfFault(string warning) =>
        warning.Contains("reversed", StringComparison.Ordinal)
            ? !warning.Contains("cannot know", StringComparison.Ordinal)
            : warning.Contains("Check the propeller", StringComparison.Ordinal);

    private static void Show(string what, Trial[] trials, Func<Trial, double> figure)
    {
        Trial[] sorted = [.. trials.OrderBy(figure)];
        Console.WriteLine($"{what}: median {figure(sorted[sorted.Length / 2]):F2}, "
            + $"from {figure(sorted[0]):F2} ({sorted[0].Rig}) to {figure(sorted[^1]):F2} ({sorted[^1].Rig})");
    }

    private static void Count(string what, Trial[] trials, Func<Trial, bool> holds) =>
        Console.WriteLine($"{what}: {trials.Count(holds)} of {trials.Length}. {string.Join("; ", trials.Where(each => !holds(each)).Select(each => each.Rig))}");

    private sealed record Trial(HobbyRig Rig)
    {
        public double WeakPosition { get; init; }

        public double WeakAttitude { get; init; }

        public double ShakenVelocity { get; init; }

        public double ShakenRate { get; init; }

        public double ShakenPositionM { get; init; }

        public bool WeakIsTold { get; init; }

        public bool ReversedIsNamed { get; init; }

        public bool ReversedIsTold { get; init; }

        public string? FalseWarning { get; init; }

        public bool WasStopped { get; init; }
    }
}
