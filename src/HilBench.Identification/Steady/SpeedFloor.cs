namespace HilBench.Identification;

/// <summary>The speed below which a run's sensor does not follow the rotor, as it goes deaf or sticks.</summary>
internal static class SpeedFloor
{
    /// <summary>Of the top speed. A reading that is lost above this is no floor.</summary>
    public const double HighestShare = 0.35;

    // A sensor fades out over a band of speeds, and one stop loses it anywhere in that band.
    private const double FadeShare = 0.2;

    /// <summary>Zero for a sensor that followed the rotor to rest. Null where no stop shows either.</summary>
    public static Estimate? Of(Run run)
    {
        // A reading that was lost above a speed at which it is heard well was lost with the drive.
        double slowest = run.Points.Where(point => !point.IsRest).Select(point => point.Speed).Append(HighestShare * run.Speed.Top).Min();
        double[] lost = [.. run.Stops.Where(stop => stop.Ending == StopEnding.Lost && stop.LastHeard < slowest).Select(stop => stop.LastHeard)];
        double[] heard = [.. run.Stops.Where(stop => stop.Ending == StopEnding.Heard).Select(stop => stop.LastHeard)];
        double stuck = run.Speed.StuckAt < HighestShare * run.Speed.Top ? run.Speed.StuckAt.Value : 0;

        double floor = Math.Max(lost.Length > 0 && lost.Length >= heard.Length ? lost.Min() : 0, stuck);
        return floor > 0 ? Estimate.Around(floor, FadeShare * floor) : heard.Length > 0 ? new Estimate(0, 0, heard.Min()) : null;
    }
}
