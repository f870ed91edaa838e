using HilBench.Files.Toml;
using HilBench.Logs;

namespace HilBench.Bench.Plans;

/// <summary>A stretch of a plan.</summary>
/// <param name="Phase">How the log marks it.</param>
/// <param name="DurationS">How long it lasts.</param>
/// <param name="FromThrottle">At its start, as a share of the rig's <c>max_throttle</c>.</param>
/// <param name="ToThrottle">At its end; the throttle moves in a straight line.</param>
/// <param name="TiltRad">The tilt, or the amplitude of a chirp.</param>
internal sealed record Segment(Phase Phase, double DurationS, double FromThrottle, double ToThrottle, double TiltRad = 0)
{
    /// <summary>The frequencies between which the tilt sweeps, evenly in time.</summary>
    public (double FromHz, double ToHz)? Chirp { get; init; }

    /// <summary>Its time starts only once the rotor has stopped.</summary>
    public bool WaitsForRest { get; init; }

    public double ThrottleAt(double timeS) => double.Lerp(FromThrottle, ToThrottle, timeS / DurationS);

    public double TiltAt(double timeS) => Chirp is (double from, double to)
        ? TiltRad * Math.Sin(2 * Math.PI * timeS * double.Lerp(from, to, timeS / DurationS / 2))
        : TiltRad;
}

/// <summary>A plan file, laid out in time.</summary>
/// <param name="Name">For the progress bar and the report.</param>
/// <param name="Text">The file as it was read, for the log.</param>
/// <param name="Segments">Its steps, with the ramps between them.</param>
/// <param name="Check">The <c>[check]</c> section, which the pre-flight check reads. Empty where there is none.</param>
internal sealed record Plan(string Name, string Text, IReadOnlyList<Segment> Segments, TomlSection Check)
{
    /// <summary>Without the waits for the rotor to stop.</summary>
    public double DurationS => Segments.Sum(segment => segment.DurationS);
}
