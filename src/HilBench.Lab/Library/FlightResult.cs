using HilBench.Verdicts.Flights;
using UnitsNet;

namespace HilBench.Lab;

/// <summary>How <see cref="LabRig.Fly"/> went. The airframe is always simulated.</summary>
public sealed class FlightResult
{
    private readonly FlightOutcome outcome;

    internal FlightResult(FlightOutcome outcome, string reportPath) => (this.outcome, ReportPath) = (outcome, reportPath);

    /// <summary>It flew to the end without diverging, and the loop kept time well enough to trust that.</summary>
    public bool Completed => outcome.Verdict == FlightVerdict.Completed;

    /// <summary>The root mean square of the distance from the trajectory.</summary>
    public Length PositionErrorRms => Length.FromMeters(outcome.Number("position_rms_m"));

    /// <summary>The root mean square of the angle from the trajectory's attitude.</summary>
    public Angle AttitudeErrorRms => Angle.FromRadians(outcome.Number("attitude_rms_rad"));

    /// <summary>Of the fastest rotor.</summary>
    public RotationalSpeed PeakSpeed => RotationalSpeed.FromRevolutionsPerMinute(outcome.Number("peak_speed_rpm"));

    /// <summary>What looked wrong or could not be measured, such as a weak or reversed propeller. A completed flight may have some.</summary>
    public IReadOnlyList<string> Warnings => [.. outcome.Warnings];

    /// <summary>The HTML report.</summary>
    public string ReportPath { get; }

    /// <summary>How it ended, in a sentence.</summary>
    public override string ToString() => outcome.Headline;
}
