namespace HilBench.Allocation;

/// <summary>Which way a rotor turns, seen from above at zero tilt.</summary>
public enum Spin
{
    /// <summary>Its drag turns the body about −z.</summary>
    CounterClockwise,

    /// <summary>Its drag turns the body about +z.</summary>
    Clockwise,
}

/// <summary>
/// An arm that tilts about its own axis e, with a rotor at its tip. At zero tilt the thrust points up; a positive tilt turns it
/// toward e × z.
/// </summary>
/// <param name="AzimuthRad">The direction of the arm, from x toward y.</param>
/// <param name="LengthM">From the arm's root to the rotor.</param>
/// <param name="Spin">Which way the rotor turns.</param>
/// <param name="Unit">The servo, motor and propeller.</param>
public sealed record Arm(double AzimuthRad, double LengthM, Spin Spin, UnitModel Unit)
{
    /// <summary>How far the arm points above the body's x-y plane.</summary>
    public double ElevationRad { get; init; }

    /// <summary>Where the arm starts, from the centre of mass.</summary>
    public (double X, double Y, double Z) RootM { get; init; }

    /// <summary>Evenly spaced arms of alternating spin. The first is half a step left of the nose and turns counter-clockwise.</summary>
    public static Arm[] Ring(int count, double lengthM, UnitModel unit) => [.. Enumerable.Range(0, count)
        .Select(i => new Arm(Math.Tau * (i + 0.5) / count, lengthM, i % 2 == 0 ? Spin.CounterClockwise : Spin.Clockwise, unit))];
}
