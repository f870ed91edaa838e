using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>A controller's answer. One serves a whole flight, and starts with the setpoints of the flight's start.</summary>
internal sealed class ControlOutput(int armCount)
{
    public double[] TiltRad { get; } = new double[armCount];

    public double[] SpeedRadPerS { get; } = new double[armCount];

    /// <summary>Optional: the bounds in force, for the log.</summary>
    public RateBounds[] TiltRateBounds { get; } = [.. Enumerable.Repeat(RateBounds.None, armCount)];

    /// <inheritdoc cref="TiltRateBounds"/>
    public RateBounds[] AccelerationBounds { get; } = [.. Enumerable.Repeat(RateBounds.None, armCount)];

    /// <summary>Optional: what could not be met of the demand.</summary>
    public Wrench Unmet { get; set; }

    /// <summary>Optional: the controller's own reference, against which errors are then taken in place of the trajectory's.</summary>
    public Reference? Reference { get; set; }

    /// <summary>Set it to end the flight as completed. This tick is not flown.</summary>
    public bool IsComplete { get; set; }

    /// <summary>Set it to end the flight as failed, with a clause such as "the program ended". This tick is not flown.</summary>
    public string? Failure { get; set; }

    /// <summary>Fails the flight on a setpoint that is no usable number, and zeroes that arm's, so that nobody follows it.</summary>
    public void RefuseUnusableSetpoints()
    {
        for (int arm = 0; arm < TiltRad.Length; arm++)
        {
            if (!Usable.Is(TiltRad[arm]) || !Usable.Is(SpeedRadPerS[arm]))
            {
                (TiltRad[arm], SpeedRadPerS[arm]) = (0, 0);
                Failure ??= "a setpoint was not a usable number";
            }
        }
    }
}
