using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// A throttle that gave one speed and, later or earlier in the same run, a clearly lower one: most often an ESC that derates as it
/// warms. What the ESC decides is fitted to the weaker state alone, since a flight must be able to count on it.
/// </summary>
/// <param name="Strong">The point that was furthest above the weaker state.</param>
/// <param name="Weak">The first that shows that state, at no less throttle.</param>
/// <param name="Superseded">Every point of the stronger state.</param>
/// <param name="Kept">Those of the weaker state, and those that are the same in both.</param>
internal sealed record MapChange(SteadyPoint Strong, SteadyPoint Weak, IReadOnlySet<SteadyPoint> Superseded, IReadOnlyList<SteadyPoint> Kept)
{
    // A warming motor moves its speed by a percent or two.
    private const double ChangedShare = 0.05, SameShare = 0.025, SameThrottle = 0.003, SinceS = 0.1;

    // Slower points tell more of friction and of the speed sensor. A rotor that loses more than half its speed has a fault.
    private const double LeastSpeedShare = 0.4;

    /// <summary>Null where the map held.</summary>
    public static MapChange? In(Run run)
    {
        SteadyPoint[] sags = [.. run.AllHolds.Where(hold => Sags(run, hold)).Select(hold => run.Measure(hold.Steady)).OfType<SteadyPoint>()];
        SteadyPoint[] points =
        [
            .. from point in run.Points.Concat(sags)
               where run.Kind == RunKind.Holds && point.Throttle > 0 && point.Speed > LeastSpeedShare * run.TopSpeed
               orderby point.Throttle descending
               select point,
        ];

        // The slowest point with as much throttle. One alone may be a mishap, unless no later point there says otherwise.
        var pairs = new List<(SteadyPoint Strong, SteadyPoint Weak)>();
        SteadyPoint? slowest = null, second = null, latest = null;
        for (int i = 0, next = 0; i < points.Length; i++)
        {
            for (; next < points.Length && points[next].Throttle >= points[i].Throttle - SameThrottle; next++)
            {
                SteadyPoint point = points[next];
                (slowest, second) = !(slowest?.Speed <= point.Speed) ? (point, slowest) : (slowest, second?.Speed <= point.Speed ? second : point);
                latest = latest?.TimeS > point.TimeS ? latest : point;
            }

            pairs.Add((points[i], ReferenceEquals(slowest, latest) ? slowest! : second!));
        }

        if (!pairs.Any(pair => Loss(pair.Strong, pair.Weak) > ChangedShare))
        {
            return null;
        }

        (SteadyPoint strong, SteadyPoint weak) = pairs.MaxBy(pair => Loss(pair.Strong, pair.Weak));
        SteadyPoint first = points.Where(point => point.Throttle >= strong.Throttle - SameThrottle && Loss(strong, point) > ChangedShare)
            .MinBy(point => point.TimeS) ?? weak;
        HashSet<SteadyPoint> superseded = [.. pairs.Where(pair => Loss(pair.Strong, pair.Weak) > SameShare).Select(pair => pair.Strong)];
        SteadyPoint[] kept = [.. run.Points.Concat(sags.Where(points.Contains)).Where(point => !superseded.Contains(point))];
        return new MapChange(strong, first, superseded, kept);
    }

    /// <summary>Whether a step lies wholly in the weaker state, whose top speed is given.</summary>
    public bool Keeps(SpeedStep step, double topSpeed) =>
        !Superseded.Any(point => point.Window.EndS > step.Before.StartS && point.Window.StartS < step.After.EndS + step.After.Length)
        && Supply.Extremes(step.Speed.In(new Window(step.Before.StartS, step.After.EndS))).Highest < (1 + ChangedShare) * topSpeed;

    /// <summary>A hold in which the speed rose, and then fell away. Its end may be all that is seen of the weaker state.</summary>
    private static bool Sags(Run run, Hold hold)
    {
        ReadOnlySpan<double> speeds = hold.IsSettled || !hold.IsCommanded ? [] : run.Speed.Series.In(hold.Whole);
        double highest = Supply.Extremes(speeds).Highest, last = run.Speed.Series.LevelIn(hold.Steady).Mean;
        return highest > (1 + ChangedShare) * last && run.Recording[Signal.Throttle] is { } throttle
            && throttle.At(hold.Whole.StartS - SinceS) < throttle.At(hold.Whole.Middle);
    }

    /// <summary>The share of the speed that is lost, beyond what a lower supply explains.</summary>
    private static double Loss(SteadyPoint strong, SteadyPoint weak)
    {
        double supply = weak.Voltage > 0 && strong.Voltage > weak.Voltage ? weak.Voltage / strong.Voltage : 1;
        return 1 - (weak.Speed / (strong.Speed * supply));
    }
}
