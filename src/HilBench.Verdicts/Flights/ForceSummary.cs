using System.Text.Json.Serialization;

namespace HilBench.Verdicts.Flights;

/// <summary>A measured load, as a share of what the calibration gives at the same speed.</summary>
/// <param name="Share">Negative for a load that acts the wrong way.</param>
/// <param name="Doubt">About the half-width of its 95 % interval.</param>
internal readonly record struct MeasuredLevel(double Share, double Doubt)
{
    public bool IsOffBy(double tolerance) => Math.Abs(Share - 1) > tolerance + Doubt;

    public override string ToString() => FormattableString.Invariant($"{100 * Share:F0} %");
}

/// <summary>Where the force of a rig's arm came from in a flight, and what its sensors found. The properties, in snake case, are JSON keys.</summary>
/// <param name="Unit">The unit's name.</param>
internal sealed record ForceSummary(string Unit)
{
    // The air's density moves every load by up to 8 % from one day to another. A motor's warmth moves its power too.
    private const double ThrustTolerance = 0.11;
    private const double TorqueTolerance = 0.15;
    private const double PowerTolerance = 0.2;

    // A reading this small is a cell that carries no load, whatever its sign.
    private const double LeastShare = 0.1;

    public bool HasThrustCell { get; init; }

    public bool HasTorqueCell { get; init; }

    /// <summary>Null where the thrust came from the speed alone.</summary>
    public MeasuredLevel? Thrust { get; init; }

    /// <summary>Null where the torque came from the speed alone.</summary>
    public MeasuredLevel? Torque { get; init; }

    /// <summary>Of the supply. It moves nothing, and only warns where no cell can.</summary>
    public MeasuredLevel? Power { get; init; }

    public bool ThrustReadNegativeInCalibration { get; init; }

    /// <summary>The calibration tells which way this torque cell read then.</summary>
    public bool TorqueSignIsKnown { get; init; }

    /// <summary>The rig file's spin is that of the airframe's arm. Null where the rig file gives none.</summary>
    public bool? SpinMatches { get; init; }

    /// <summary>"cell" or "speed".</summary>
    public string ThrustSource => Thrust is null ? "speed" : "cell";

    /// <inheritdoc cref="ThrustSource"/>
    public string TorqueSource => Torque is null ? "speed" : "cell";

    [JsonIgnore]
    public IEnumerable<string> Warnings => new[] { ThrustWarning(), SignWarning(), TorqueWarning(), PowerWarning(), SpinWarning() }.OfType<string>();

    /// <summary>It pushed or turned the wrong way.</summary>
    public bool IsReversed => Thrust?.Share <= -LeastShare || Torque?.Share <= -LeastShare || SpinMatches == false;

    /// <summary>What a rig cannot know of its arms, where nothing speaks of a fault.</summary>
    public static IEnumerable<string> Notes(IReadOnlyList<ForceSummary> arms)
    {
        string? Note(Func<ForceSummary, bool> applies, Func<string, string> text) =>
            arms.Any(applies) ? text(string.Join(", ", arms.Where(applies).Select(arm => arm.Unit))) : null;
        string?[] notes =
        [
            Note(arm => arm.Torque is null, units => $"No torque was measured on {units}, so the bench cannot know of a motor that turns the wrong way "
                + "under a propeller made for that way."),
            Note(arm => arm.Torque is not null && !arm.TorqueSignIsKnown, units => $"The calibration does not tell which way the torque cell of {units} "
                + "reads, so the bench cannot know whether the motor still turns the same way."),
            Note(arm => arm.SpinMatches is null, units => $"The spin of {units} was taken to be that of the airframe's arm. No sensor can tell it: "
                + "give spin = \"cw\" or \"ccw\" in the rig file to have it compared."),
        ];
        return notes.OfType<string>();
    }

    private string? ThrustWarning() => Thrust switch
    {
        null => $"The thrust of {Unit} was not measured, but computed from its speed. "
            + "The bench cannot know of a weak or reversed propeller, which flies here as a sound one does.",
        { Share: > -LeastShare and < LeastShare } => $"The thrust cell of {Unit} read next to nothing, and the airframe was flown with that. "
            + "Check that the propeller is on, and that the cell carries its thrust.",
        { Share: < 0 } level => $"{Unit} is reversed: it pushes the wrong way, with {level with { Share = -level.Share }} of its calibrated thrust. "
            + "The airframe was flown with that. Check the motor's direction and the propeller. If you changed the cell's sign, calibrate again.",
        { } level when level.IsOffBy(ThrustTolerance) => $"{Unit} gave {level} of its calibrated thrust, and the airframe was flown with that. "
            + "Check the propeller and the cell, or run hilbench check.",
        _ => null,
    };

    private string? SignWarning() => ThrustReadNegativeInCalibration && Thrust?.Share > 0
        ? $"The thrust of {Unit} reads negative, as it did when calibrated: the rotor is reversed, or the cell counts backward. "
            + "It was flown as if it pushed the right way. If it does, change the sign of the cell's scale, and calibrate again."
        : null;

    private string? TorqueWarning() => Torque switch
    {
        { Share: <= -LeastShare } => $"{Unit} is reversed: it turns the other way than when calibrated, and the airframe was flown with that torque. "
            + "Swap two motor leads back, or undo the ESC's direction setting.",
        { } level when level.IsOffBy(TorqueTolerance) => $"{Unit} gave {level} of its calibrated torque, and the airframe was flown with that. "
            + "Check the propeller and the cell, or run hilbench check.",
        _ => null,
    };

    private string? PowerWarning() => Torque is null && Power is { } level && level.IsOffBy(PowerTolerance)
        ? $"{Unit} drew {level} of its calibrated power at the same speed. Check the propeller, its direction and the bearings."
        : null;

    private string? SpinWarning() => SpinMatches == false
        ? $"By the rig file's spin, {Unit} turns the other way than its airframe arm, so its torque was flown reversed. "
            + "Give it an airframe_arm of its own spin."
        : null;
}
