namespace HilBench.Verdicts.Checks;

/// <summary>
/// What the loads and the power did, as logarithms, in which power laws are straight. Null is not measured well enough.
/// Air that was not given is still in them.
/// </summary>
internal sealed record LoadChanges(double? Thrust, double? Drag, double? Inertia, double? Power, bool AirAllowedFor)
{
    /// <inheritdoc cref="RecordPair.AirExponent"/>
    public double PowerPerDrag { get; init; } = 0.9;

    /// <inheritdoc cref="RecordPair.Friction"/>
    public double? Friction { get; init; }

    /// <summary>The drag's change, if the propeller were all that the power's came from.</summary>
    public double? DragByPower => Power / PowerPerDrag;

    public double? BestDrag => Drag ?? DragByPower;

    /// <summary>The drag's change, apart from the power. Without a torque cell it is taken to follow the thrust, or else the inertia.</summary>
    public double ExplainingDrag => Drag ?? Thrust ?? Inertia ?? 0;

    /// <summary>The power's change that the propeller does not explain. Unknown air and no cell leave only its shape to go by.</summary>
    public double? UnexplainedPower => !AirAllowedFor && (Drag ?? Thrust) is null && Friction is { } friction
        ? friction
        : Power - (PowerPerDrag * ExplainingDrag);

    /// <param name="items">One for each gauge, judged as if the air were known.</param>
    /// <param name="airAllowedFor">It was.</param>
    public static LoadChanges Of(IReadOnlyList<CheckItem> items, bool airAllowedFor)
    {
        double? Log(Gauge gauge) =>
            items.First(item => item.Name == gauge.Key) is { Status: Status.Pass or Status.Marginal or Status.Fail, Change: { } change }
                ? Math.Log(1 + change)
                : null;
        return new LoadChanges(Log(Gauge.Thrust), Log(Gauge.Drag), Log(Gauge.Inertia), Log(Gauge.HoverPower), airAllowedFor);
    }
}
