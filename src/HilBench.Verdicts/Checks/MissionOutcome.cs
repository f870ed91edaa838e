namespace HilBench.Verdicts.Checks;

/// <summary>The flights of one trajectory. A margin is the share of a limit that the worst arm left unused in the worst flight.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="Status">Fail if too few were completed; marginal if a margin is thin, or some were not.</param>
/// <param name="Flights">How many were flown.</param>
/// <param name="Completed">How many neither diverged nor lost track of the attitude.</param>
/// <param name="SpeedMargin">To today's top speed. 0 means that a rotor ran into it.</param>
/// <param name="CurrentMargin">To today's highest current.</param>
/// <param name="Divergence">Why the first one that was lost was so.</param>
internal sealed record TrajectoryOutcome(
    string Name, Status Status, int Flights, int Completed, double SpeedMargin, double CurrentMargin, string? Divergence);

/// <summary>Whether the airframe still flies its mission, in simulation. The properties' names, in snake case, are JSON keys.</summary>
internal sealed record MissionOutcome(string Airframe, string Method, Verdict Verdict)
{
    /// <summary>Why nothing was flown.</summary>
    public string? NotFlown { get; init; }

    public double? ShareCompleted =>
        Trajectories.Count == 0 ? null : Trajectories.Sum(each => each.Completed) / (double)Trajectories.Sum(each => each.Flights);

    public double? SpeedMargin => Trajectories.Min(each => (double?)each.SpeedMargin);

    public double? CurrentMargin => Trajectories.Min(each => (double?)each.CurrentMargin);

    /// <summary>A phrase for each imperfection that was simulated.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    /// <summary>The airframe cannot roll without moving, so no fastest oscillation was looked for.</summary>
    public bool Banks { get; init; }

    /// <summary>Of the fastest roll oscillation that today's units track. Null where they track not even the slowest tried.</summary>
    public double? FastestPeriodS { get; init; }

    /// <summary>Likewise, with the baselines' units.</summary>
    public double? BaselineFastestPeriodS { get; init; }

    public IReadOnlyList<TrajectoryOutcome> Trajectories { get; init; } = [];

    /// <summary>A user's program beside the built-in methods, the best first. Empty for a built-in method.</summary>
    public IReadOnlyList<RankedMethod> Ranking { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
