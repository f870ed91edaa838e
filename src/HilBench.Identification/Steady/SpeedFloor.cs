namespace HilBench.Identification;

/// <summary>The speed below which a run's sensor does not follow the rotor, as it goes deaf or sticks.</summary>
internal static class SpeedFloor
{
    /// <summary>Of the top speed. A reading that is lost above this is no floor.</summary>
    public const double HighestShare = 0.35;

    // A sensor fades out over a band of about this share of its floor, so where it was last heard differs from stop to stop.
    private const double FadeShare = 0.15;

    /// <summary>Zero for a sensor that followed the rotor to rest. Null where no stop shows either.</summary>
    public static Estimate? Of(Run run)
    {
        // A reading that was lost above a speed at which it is heard well was lost with the drive.
        double slowest = run.Points.Where(point => !point.IsRest).Select(point => point.Speed).Append(HighestShare * run.Speed.Top).Min();
        double[] lost = [.. run.Stops.Where(stop => stop.Ending == StopEnding.Deaf && stop.LastHeard < slowest).Select(stop => stop.LastHeard)];
        double[] heard = [.. run.Stops.Where(stop => stop.Ending == StopEnding.Heard).Select(stop => stop.LastHeard)];
        double stuck = run.Speed.StuckAt < HighestShare * run.Speed.Top ? run.Speed.StuckAt.Value : 0;

        double floor = Math.Max(lost.Length > heard.Length ? Sample.Median(lost) : 0, stuck);
        return floor > 0 ? Estimate.Around(floor, FadeShare * floor) : heard.Length > 0 ? new Estimate(0, 0, heard.Min()) : null;
    }
}
