using HilBench.Files;

namespace HilBench.Logs.Import.Columns;

/// <summary>The candidates that belong to one unit of a table.</summary>
/// <param name="Name">Null where the table holds one unit.</param>
/// <param name="All">Dead columns too, so that the user can be told of them.</param>
internal sealed record UnitColumns(string? Name, IReadOnlyList<Candidate> All)
{
    /// <summary>Which columns were left to other motors.</summary>
    public string? Note { get; private init; }

    /// <summary>
    /// Motors with a speed column each are separate units, unless they all push on one thrust cell: then only their sum was
    /// measured, and they are one unit. A column that <c>--map</c> names brings its own motor's other columns with it.
    /// </summary>
    public static IEnumerable<UnitColumns> Split(IReadOnlyList<Candidate> candidates, ImportOptions options)
    {
        var whole = new UnitColumns(null, candidates);
        string[] turning = whole.Motors(Role.Speed), pushing = whole.Motors(Role.Thrust);
        bool hasSpeed = whole.Best(Role.Speed).Length > 0, hasThrust = whole.Best(Role.Thrust).Length > 0;
        bool sharesCell = turning.Length > 1 && hasThrust && !candidates.Any(column => column is { Role: Role.Thrust, HasSiblings: true });
        if (sharesCell || (turning.Length > 1 && options.Motors is not null && pushing.Length == 0))
        {
            return [whole];
        }

        Candidate? chosen =
            candidates.Where(column => column is { IsMapped: true, HasSiblings: true, Role: Role.Speed or Role.Thrust or Role.Throttle })
            .MinBy(column => column.Role == Role.Throttle);
        string[] motors = chosen is not null && (chosen.Role != Role.Throttle || turning.Length + pushing.Length > 0) ? [chosen.Motor]
            : hasSpeed ? turning
            : hasThrust ? pushing
            : whole.Motors(Role.Throttle);
        if (turning.Length > 0 && pushing.Length > 0 && !turning.Intersect(pushing).Any() && chosen is not null
            && !candidates.Where(column => column.Role is Role.Speed or Role.Thrust).All(column => column.IsMapped))
        {
            throw new InputException("--map", $"nothing says which speed goes with which thrust. Map both, beside {chosen.Header}.");
        }

        // Thrusts that answer to no motor stay, so that the user is asked which one is meant.
        bool keepsThrusts = !motors.Intersect(pushing).Any();
        return motors.Length == 0 ? [whole] : motors.Select(motor => whole.Of(motor, isAlone: motors.Length == 1, keepsThrusts));
    }

    /// <summary>The live columns that rank highest in a role.</summary>
    public Candidate[] Best(Role role)
    {
        Candidate[] live = [.. All.Where(candidate => candidate.Role == role && candidate.IsLive)];
        return [.. live.Where(candidate => candidate.Rank == live.Max(other => other.Rank))];
    }

    /// <summary>Each motor's best live column of a role. Empty where a column of no motor ranks higher.</summary>
    public Candidate[] OfEachMotor(Role role) => Best(role).Any(column => column.Motor.Length > 0)
        ? [.. All.Where(column => column.Role == role && column is { IsLive: true, Motor.Length: > 0 }).GroupBy(column => column.Motor)
            .Select(motor => motor.MaxBy(column => column.Rank)!)]
        : [];

    private string[] Motors(Role role) => [.. OfEachMotor(role).Select(column => column.Motor)];

    private UnitColumns Of(string motor, bool isAlone, bool keepsThrusts)
    {
        bool HasOwn(Role role) => All.Any(column => column.Role == role && column.Motor == motor && column.IsLive);
        bool IsShared(Candidate column) => column.Motor.Length == 0 && !HasOwn(column.Role)
            && (isAlone || column.Role is Role.Time or Role.Voltage or Role.Throttle or Role.Airspeed);
        bool IsKept(Candidate column) => column.Motor == motor || column.IsMapped || IsShared(column) || (keepsThrusts && column.Role == Role.Thrust);

        Candidate[] others = [.. All.Where(column => column.IsLive && !IsKept(column))];
        string name = motor.Length == 1 || motor.All(char.IsAsciiDigit) ? $"motor {motor}" : motor;
        return new UnitColumns(isAlone ? null : name, [.. All.Where(IsKept)])
        {
            Note = others.Length == 0
                ? null
                : $"Not used, as they are not of {name} alone: {string.Join(", ", others.Select(column => column.Header))}.",
        };
    }
}
