using HilBench.Allocation;

namespace HilBench.Flight;

/// <summary>Everything that decides a flight. The same setup gives the same flight, bit for bit.</summary>
/// <param name="Airframe">The body, the gains, and the unit models that the allocator believes.</param>
/// <param name="Method">What decides the setpoints.</param>
/// <param name="Trajectory">What to fly.</param>
internal sealed record FlightSetup(Airframe Airframe, FlightMethod Method, Trajectory Trajectory)
{
    /// <summary>Picks the noise, the gusts and the scatter between units.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>How each arm really behaves. Null where the airframe's own models are true.</summary>
    public IReadOnlyList<UnitModel>? PlantUnits { get; init; }

    /// <summary>The arms whose tilt and speed the caller gives with <see cref="SimulatedFlight.Measure(int, in ArmReading)"/>.</summary>
    public IReadOnlyList<int> ExternalArms { get; init; } = [];

    public IReadOnlyList<Failure> Failures { get; init; } = [];

    /// <summary><c>da</c> has a controller of its own.</summary>
    public bool UsesLqr => Method is BuiltInMethod { Allocation: AllocationMethod.Differential };

    /// <summary>The same flight, but one arm truly is <paramref name="unit"/>, whatever the allocator believes.</summary>
    public FlightSetup WithPlantUnit(int arm, UnitModel unit) =>
        this with { PlantUnits = [.. Airframe.Arms.Select((each, index) => index == arm ? unit : PlantUnits?[index] ?? each.Unit)] };
}

internal enum FlightStatus
{
    Flying,
    Completed,
    PositionDiverged,
    AttitudeDiverged,

    /// <summary>An external arm's reading, or the wrench demand, was not a usable number.</summary>
    NumbersDiverged,

    /// <summary>The controller ended the flight, and named the cause.</summary>
    ControllerFailed,

    HitGround,
    TippedOver,
}

/// <summary>An arm after a tick. Before the first, the setpoints are the trim and the bounds are infinite.</summary>
/// <param name="TiltRad">Counts whole turns.</param>
/// <param name="SpeedRadPerS">The rotor's speed.</param>
/// <param name="TiltCommandRad">The setpoint, as the allocator gave it: no dead time has acted on it.</param>
/// <param name="SpeedCommandRadPerS">Likewise.</param>
/// <param name="TiltRateBounds">In force in that tick, in rad/s. Infinite for a method that has none.</param>
/// <param name="AccelerationBounds">Likewise, in rad/s².</param>
/// <param name="PowerW">Electrical: measured, or by the power equation.</param>
/// <param name="CurrentA">That power over the voltage.</param>
internal readonly record struct ArmState(
    double TiltRad, double SpeedRadPerS, double TiltCommandRad, double SpeedCommandRadPerS,
    RateBounds TiltRateBounds, RateBounds AccelerationBounds, double PowerW, double CurrentA);
