namespace HilBench.Allocation;

/// <summary>One servo, ESC, motor and propeller, in SI. Start from <see cref="Reference"/> and change it with <c>with</c>.</summary>
public sealed record UnitModel
{
    private const double Rpm = Math.PI / 30;

    /// <summary>The unit of the reference airframe: the paper's motor and limit curves, with assumed lags.</summary>
    public static UnitModel Reference { get; } = new()
    {
        ThrustCoefficient = 2.14e-5,
        DragCoefficient = 3.5e-7,
        InertiaKgM2 = 4.5e-4,
        Efficiency = 0.8,
        VoltageV = 23,
        MaxCurrentA = 17,
        MinCurrentA = -17,
        MaxAccelerationRadPerS2 = 12000 * Rpm,
        MinAccelerationRadPerS2 = -14000 * Rpm,
        MaxSpeedRadPerS = 8800 * Rpm,
        Curves = new(0, 900 * Rpm, 5800 * Rpm, 7800 * Rpm, 8700 * Rpm, 12000 * Rpm, 9600 * Rpm, -11200 * Rpm, -14000 * Rpm),
        RotorGainPerS = 25,
        RotorDeadTimeS = 0.01,
        ServoGainPerS = 6,
        ServoRateLimitRadPerS = 7.85,
        ServoDeadTimeS = 0.01,
    };

    /// <summary>kf: thrust over ω², in N s²/rad².</summary>
    public required double ThrustCoefficient { get; init; }

    /// <summary>d: drag torque over ω², in N m s²/rad².</summary>
    public required double DragCoefficient { get; init; }

    /// <summary>J, of the rotor and the propeller together.</summary>
    public required double InertiaKgM2 { get; init; }

    /// <summary>η: shaft power over electrical power, above 0 and at most 1.</summary>
    public required double Efficiency { get; init; }

    /// <summary>The supply voltage.</summary>
    public required double VoltageV { get; init; }

    /// <summary>The most that the ESC draws.</summary>
    public required double MaxCurrentA { get; init; }

    /// <summary>The most that the ESC returns as it brakes: negative, or zero for a rotor that coasts.</summary>
    public required double MinCurrentA { get; init; }

    /// <summary>The ESC's cap on speeding up.</summary>
    public required double MaxAccelerationRadPerS2 { get; init; }

    /// <summary>The ESC's cap on slowing down, below zero.</summary>
    public required double MinAccelerationRadPerS2 { get; init; }

    /// <summary>No speed command exceeds this.</summary>
    public required double MaxSpeedRadPerS { get; init; }

    /// <summary>The limit curves. Their equilibrium speed is also where the nullspace goals draw the rotor.</summary>
    public required LimitCurves Curves { get; init; }

    /// <summary>One over the time constant of the rotor's speed loop.</summary>
    public required double RotorGainPerS { get; init; }

    /// <summary>From a speed command to the first response in the feedback. At most 1 s.</summary>
    public double RotorDeadTimeS { get; init; }

    /// <summary>One over the servo's time constant.</summary>
    public required double ServoGainPerS { get; init; }

    /// <summary>The servo's top speed.</summary>
    public required double ServoRateLimitRadPerS { get; init; }

    /// <summary>From a tilt command to the first response in the feedback. At most 1 s.</summary>
    public double ServoDeadTimeS { get; init; }

    /// <summary>No tilt command is below this. Unlimited by default.</summary>
    public double MinTiltRad { get; init; } = double.NegativeInfinity;

    /// <summary>No tilt command is above this. Unlimited by default.</summary>
    public double MaxTiltRad { get; init; } = double.PositiveInfinity;

    /// <summary>The accelerations that this unit's power and caps allow.</summary>
    /// <exception cref="ArgumentException">A value that the envelope needs is impossible.</exception>
    public AccelerationEnvelope CreateEnvelope() => new(
        InertiaKgM2, DragCoefficient, Efficiency * VoltageV * MaxCurrentA, Efficiency * VoltageV * MinCurrentA,
        MaxAccelerationRadPerS2, MinAccelerationRadPerS2);

    internal void Validate()
    {
        Require.Positive(ThrustCoefficient, "thrust coefficient");
        Require.That(Efficiency is > 0 and <= 1, "The efficiency must be above 0 and at most 1.");
        Require.Positive(VoltageV, "voltage");
        Require.Positive(MaxSpeedRadPerS, "top speed");
        Require.Positive(RotorGainPerS, "rotor gain");
        Require.Positive(ServoGainPerS, "servo gain");
        Require.Positive(ServoRateLimitRadPerS, "servo's rate limit");
        Require.That(RotorDeadTimeS is >= 0 and <= 1 && ServoDeadTimeS is >= 0 and <= 1, "A dead time must be from 0 to 1 s.");
        Require.That(MinTiltRad < MaxTiltRad, "The lowest tilt must be below the highest. Mark a rotor that does not tilt as fixed.");
        ArgumentNullException.ThrowIfNull(Curves);
        CreateEnvelope();
    }
}
