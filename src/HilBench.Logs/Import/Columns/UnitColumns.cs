namespace HilBench.Logs.Import.Columns;

/// <summary>The candidates that belong to one unit of a table.</summary>
/// <param name="Name">Null where the table holds one unit.</param>
/// <param name="All">Dead columns too, so that the user can be told of them.</param>
internal sealed record UnitColumns(string? Name, IReadOnlyList<Candidate> All)
{
    /// <summary>
    /// Motors with a speed column each are separate units, unless they all push on one thrust cell:
    /// then only their sum was measured, and they are one unit.
    /// </summary>
    public static IEnumerable<UnitColumns> Split(IReadOnlyList<Candidate> candidates, ImportOptions options)
    {
        string[] groups = [.. new UnitColumns(null, candidates).MotorSpeeds().Select(speed => speed.Header.Group)];
        Candidate[] thrusts = [.. candidates.Where(candidate => candidate is { Role: Role.Thrust, IsLive: true })];
        bool ownCells = groups.All(group => thrusts.Any(thrust => thrust.Header.Group == group));
        if (groups.Length < 2 || options.Motors is not null || (thrusts.Length > 0 && !ownCells))
        {
            return [new UnitColumns(null, candidates)];
        }

        return groups.Select(group => new UnitColumns(
            group.Length == 1 || group.All(char.IsAsciiDigit) ? $"motor {group}" : group,
            [.. candidates.Where(candidate => candidate.Header.Group == group
                || (candidate.Header.Group.Length == 0 && IsShared(candidate)))]));
    }

    /// <summary>The live columns that rank highest in a role.</summary>
    public Candidate[] Best(Role role)
    {
        Candidate[] live = [.. All.Where(candidate => candidate.Role == role && candidate.IsLive)];
        return [.. live.Where(candidate => candidate.Rank == live.Max(other => other.Rank))];
    }

    /// <summary>A speed column for each motor, where they are numbered. Otherwise empty.</summary>
    public Candidate[] MotorSpeeds()
    {
        Candidate[] speeds = [.. Best(Role.Speed).Where(speed => speed.Header.Group.Length > 0).DistinctBy(speed => speed.Header.Group)];
        return speeds.Length > 1 ? speeds : [];
    }

    private static bool IsShared(Candidate candidate) =>
        candidate.IsMapped || candidate.Role is Role.Time or Role.Voltage or Role.Throttle or Role.Airspeed;
}
