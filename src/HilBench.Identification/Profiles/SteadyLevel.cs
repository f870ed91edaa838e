using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>The loads and the power at one steady speed. Each is tared and positive, and null where it was not measured.</summary>
/// <param name="SpeedRadS">Of the rotor.</param>
/// <param name="Seconds">How long it was averaged. Zero for a row of a table.</param>
/// <param name="Rising">It was reached from a lower speed. A stand with friction reads differently on the way down.</param>
/// <param name="ThrustN">From the thrust cell.</param>
/// <param name="TorqueNm">From the torque cell.</param>
/// <param name="PowerW">From the supply, less what the sensor reads at rest.</param>
internal sealed record SteadyLevel(double SpeedRadS, double Seconds, bool Rising, double? ThrustN, double? TorqueNm, double? PowerW)
{
    // A current must be this many standard errors of its own clear of zero, and this many of its zero's.
    private const double ClearOfNoise = 6, ClearOfZero = 3;

    public static IEnumerable<SteadyLevel> Of(RotorFit rotor)
    {
        ILookup<SteadyPoint, double> thrusts = (rotor.Thrust?.Points ?? []).ToLookup(each => each.Point, each => each.Load);
        ILookup<SteadyPoint, double> torques = (rotor.Torque?.Points ?? []).ToLookup(each => each.Point, each => each.Load);
        ILookup<SteadyPoint, double> powers = rotor.Runs.SelectMany(run => run.Loaded.Where(point => DrawsClearly(point, run.CurrentZero)))
            .ToLookup(point => point, point => point.PowerW);
        static double? Kept(IEnumerable<double> values) =>
            values.FirstOrDefault() is var value && Profile.IsSize(value) ? Profile.Short(value) : null;

        foreach (Run run in rotor.Runs)
        {
            double before = 0;
            foreach (SteadyPoint point in run.Points)
            {
                var level = new SteadyLevel(
                    Profile.Short(point.Speed), Math.Round(point.Window.Length, 2), point.Speed > before,
                    Kept(thrusts[point]), Kept(torques[point]), Kept(powers[point]));
                bool isTrial = run.Recording.PhaseAt(point.TimeS) == Phase.Probe;
                if (!isTrial && level.IsSound() && (level.ThrustN ?? level.TorqueNm ?? level.PowerW) is not null)
                {
                    yield return level;
                }

                before = point.Speed;
            }
        }
    }

    public bool IsSound() =>
        Profile.IsSize(SpeedRadS) && Seconds >= 0 && new[] { ThrustN, TorqueNm, PowerW }.All(value => value is null || Profile.IsSize(value));

    // Slow points are kept even where they are noisy: they are what tells friction from a sensor's zero.
    private static bool DrawsClearly(SteadyPoint point, CurrentZero zero)
    {
        double aboveCut = zero.IsCut ? Math.Min(point.Current, point.Current + zero.Amps.Value) : point.Current;
        return aboveCut > ClearOfNoise * point.CurrentError && point.Current > ClearOfZero * zero.Amps.StandardError && !zero.Hides(point.Current);
    }
}
