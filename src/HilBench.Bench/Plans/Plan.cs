using HilBench.Bench.Surges;
using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>A stretch of a plan.</summary>
/// <param name="Phase">How the log marks it.</param>
/// <param name="DurationS">How long it lasts at least.</param>
/// <param name="FromThrottle">At its start, as a share of the rig's <c>max_throttle</c>.</param>
/// <param name="ToThrottle">At its end; the throttle moves in a straight line.</param>
/// <param name="TiltRad">The tilt, or the amplitude of a chirp.</param>
internal sealed record Segment(Phase Phase, double DurationS, double FromThrottle, double ToThrottle, double TiltRad = 0)
{
    /// <summary>The frequencies between which the tilt sweeps, evenly in time.</summary>
    public (double FromHz, double ToHz)? Chirp { get; init; }

    /// <summary>Its time starts only once the rotor has stopped.</summary>
    public bool WaitsForRest { get; init; }

    /// <summary>It lasts until the rotor, or the arm, has settled, for at most this long at its throttle. Zero for a stretch of a fixed length.</summary>
    public double MaxHoldS { get; init; }

    public MoveKind Move { get; init; }

    /// <summary>The two levels of the steps that it is one of.</summary>
    public (double Low, double High)? Steps { get; init; }

    /// <summary>The plan's step that it belongs to, for messages.</summary>
    public string? Label { get; init; }

    /// <summary>A ramp between two steps keeps to this rate from wherever the throttle is. Zero for one of a fixed length.</summary>
    public double RatePerS { get; init; }

    /// <summary>The speed or thrust that it holds in closed loop. Its throttles are then only nominal.</summary>
    public Setpoint? Setpoint { get; init; }

    /// <summary>The throttle that it replays, from time zero.</summary>
    public Series? Trace { get; init; }

    /// <summary>Each ends it early, with all that follow it under the same condition.</summary>
    public EndCondition[] Ends { get; init; } = [];

    public bool IsRamp => FromThrottle != ToThrottle || RatePerS > 0;

    public double TiltAt(double timeS) => Chirp is (double from, double to)
        ? TiltRad * Math.Sin(2 * Math.PI * timeS * double.Lerp(from, to, timeS / DurationS / 2))
        : TiltRad;
}

/// <param name="Channel">Speed or thrust.</param>
/// <param name="Value">In SI.</param>
/// <param name="Place">In the plan file.</param>
internal sealed record Setpoint(Channel Channel, double Value, string Place);

/// <summary>A plan file, laid out in time.</summary>
/// <param name="Name">For the progress bar and the report.</param>
/// <param name="Text">The file as it was read, for the log.</param>
/// <param name="Segments">Its steps, with the ramps between them.</param>
/// <param name="Check">The <c>[check]</c> section, which the pre-flight check reads. Empty where there is none.</param>
internal sealed record Plan(string Name, string Text, IReadOnlyList<Segment> Segments, TomlSection Check)
{
    /// <summary>It finds the unit's idle throttle first, and raises lower levels to that.</summary>
    public bool LearnsUnit { get; init; }

    /// <summary>The files that its steps read.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>Without the waits for the rotor to start, settle or stop.</summary>
    public double DurationS => Segments.Sum(segment => segment.DurationS);
}
