namespace HilBench.Allocation;

/// <summary>The loop's period and the allocators' gains. The defaults are those of the reference airframe.</summary>
public sealed record AllocatorOptions
{
    /// <summary>The time between two steps, from 0.1 ms to 0.1 s.</summary>
    public double PeriodS { get; init; } = 0.005;

    /// <summary>k_j: the jerk asked for, per unit of wrench error. <c>bda</c>, which filters that error, takes up to three times this.</summary>
    public double JerkGainPerS { get; init; } = 40;

    /// <summary>k_ω: the nullspace's pull toward the equilibrium speed, in <c>da</c>, <c>ada</c> and <c>nda</c>.</summary>
    public double SpeedGoalGainPerS { get; init; } = 2;

    /// <summary>The rotors' entry of W⁻¹ in <c>da</c> and <c>ada</c>. The tilts' entry is 1.</summary>
    public double RotorInverseWeight { get; init; } = 3000;

    /// <summary><c>da</c> and <c>ada</c> know no actuator dynamics: their setpoint is the measured state plus this time of the rate.</summary>
    public double SetpointLeadS { get; init; } = 0.05;

    /// <summary>The pull of <c>bda</c> toward the posture that takes the least thrust.</summary>
    public double PostureGainPerS { get; init; } = 4;

    /// <summary>How many newtons of force error <c>bda</c> accepts to avoid one newton metre of moment error.</summary>
    public double MomentWeightPerM { get; init; } = 10;

    /// <summary>The time constant with which <c>bda</c> smooths the demand and its slope. A longer one is quieter, and follows less well.</summary>
    public double SlopeFilterS { get; init; } = 0.01;

    /// <summary>How fast <c>bda</c> corrects its model of a servo toward the readings. For a rotor it takes a quarter of this.</summary>
    public double ObserverGainPerS { get; init; } = 80;

    /// <summary>How much later the readings show a motion than the body feels it. <c>bda</c> leads the demand by that much less.</summary>
    public double FeedbackDelayS { get; init; } = 0.009;

    /// <summary>k_I: the integral action that holds a driven arm's rate against friction.</summary>
    public double DriveIntegralGainPerS { get; init; } = 10;

    internal void Validate()
    {
        Require.That(PeriodS is >= 1e-4 and <= 0.1, "The period must be from 0.1 ms to 0.1 s.");
        Require.Positive(JerkGainPerS, "jerk gain");
        Require.NotNegative(SpeedGoalGainPerS, "speed goal's gain");
        Require.Positive(RotorInverseWeight, "rotors' inverse weight");
        Require.Positive(SetpointLeadS, "setpoint lead");
        Require.NotNegative(PostureGainPerS, "posture gain");
        Require.Positive(MomentWeightPerM, "moment weight");
        Require.Positive(SlopeFilterS, "slope filter's time constant");
        Require.Positive(ObserverGainPerS, "observer gain");
        Require.That(FeedbackDelayS is >= 0 and <= 0.1, "The feedback's delay must be from 0 to 0.1 s.");
        Require.NotNegative(DriveIntegralGainPerS, "drive's integral gain");
    }
}
