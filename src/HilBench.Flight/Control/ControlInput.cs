using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>What a controller is told at the start of a tick. Each span has one entry for each arm.</summary>
internal readonly ref struct ControlInput
{
    public double TimeS { get; init; }

    /// <summary>The estimated state. Its angular velocity is the gyro's reading.</summary>
    public BodyState Estimate { get; init; }

    /// <summary>The specific force in the body frame, with noise: (0, 0, g) at rest.</summary>
    public Vec3 AccelerometerMPerS2 { get; init; }

    /// <summary>The true state, for an autopilot that makes its own sensors from it.</summary>
    public BodyState Truth { get; init; }

    /// <summary>The true specific force over the last tick, from the rotors, the air and the ground.</summary>
    public Vec3 TrueSpecificForceMPerS2 { get; init; }

    public bool IsOnGround { get; init; }

    /// <summary>Null where no battery is simulated.</summary>
    public double? BatteryVoltageV { get; init; }

    /// <summary>For an airframe that cannot push sideways, it has the attitude that the path needs.</summary>
    public Reference Reference { get; init; }

    /// <summary>What the built-in pose controller asks for.</summary>
    public Wrench Demand { get; init; }

    /// <summary>As fed back, counting whole turns.</summary>
    public ReadOnlySpan<double> TiltRad { get; init; }

    /// <summary>As fed back.</summary>
    public ReadOnlySpan<double> SpeedRadPerS { get; init; }

    /// <summary>What is known to be broken.</summary>
    public ReadOnlySpan<ArmFaults> Faults { get; init; }

    public ReadOnlySpan<ArmOrder> Orders { get; init; }
}

/// <summary>What a task asks of one arm, beside flying. The default asks nothing.</summary>
/// <param name="StopRotor">The rotor should rest.</param>
/// <param name="TiltRateRadPerS">The arm should turn at this rate; null where the controller is free to tilt it.</param>
internal readonly record struct ArmOrder(bool StopRotor, double? TiltRateRadPerS);
