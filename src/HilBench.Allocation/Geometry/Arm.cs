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
/// A rotor at the tip of an arm. By default a servo of its own tilts it about the arm's axis e. At zero tilt the thrust points up;
/// a positive tilt turns it toward e × z.
/// </summary>
/// <param name="AzimuthRad">The direction of the arm, from x toward y.</param>
/// <param name="LengthM">From the arm's root to the rotor. Zero only for a fixed rotor.</param>
/// <param name="Spin">Which way the rotor turns.</param>
/// <param name="Unit">The servo, motor and propeller.</param>
public sealed record Arm(double AzimuthRad, double LengthM, Spin Spin, UnitModel Unit)
{
    /// <summary>How far the arm points above the body's x-y plane.</summary>
    public double ElevationRad { get; init; }

    /// <summary>Where the arm starts, from the centre of mass.</summary>
    public (double X, double Y, double Z) RootM { get; init; }

    /// <summary>How far the rotor is turned about the arm's axis at zero tilt, in the sense of a positive tilt.</summary>
    public double CantRad { get; init; }

    /// <summary>The rotor has no servo. Its tilt reading is ignored, and its tilt setpoint is zero.</summary>
    public bool IsFixed { get; init; }

    /// <summary>
    /// Arms that give the same number share one servo, and get the same tilt setpoint, within the travel of them all. The first of them
    /// gives the servo's model and its reading. Null for a servo of its own.
    /// </summary>
    public int? SharedServo { get; init; }

    /// <summary>The share of its thrust that the rotor loses in another's wake, as the lower of a coaxial pair does. Its drag stays.</summary>
    public double ThrustLoss { get; init; }

    /// <summary>The thrust over ω² that is left after <see cref="ThrustLoss"/>.</summary>
    internal double ThrustCoefficient => Unit.ThrustCoefficient * (1 - ThrustLoss);

    /// <summary>Where the rotor is, from the centre of mass.</summary>
    internal (double X, double Y, double Z) PositionM => (
        RootM.X + (LengthM * Math.Cos(ElevationRad) * Math.Cos(AzimuthRad)),
        RootM.Y + (LengthM * Math.Cos(ElevationRad) * Math.Sin(AzimuthRad)),
        RootM.Z + (LengthM * Math.Sin(ElevationRad)));

    /// <summary>A fixed rotor at a position from the centre of mass, whose thrust points along an axis of any length.</summary>
    /// <exception cref="ArgumentException">The axis is zero, or not finite.</exception>
    public static Arm Fixed((double X, double Y, double Z) positionM, (double X, double Y, double Z) axis, Spin spin, UnitModel unit)
    {
        double inPlaneXZ = double.Hypot(axis.X, axis.Z);
        Require.Positive(double.Hypot(inPlaneXZ, axis.Y), "length of a rotor's axis");
        return new Arm(0, 0, spin, unit)
        {
            IsFixed = true,
            RootM = positionM,
            ElevationRad = Math.Atan2(-axis.X, axis.Z),
            CantRad = Math.Atan2(-axis.Y, inPlaneXZ),
        };
    }

    /// <summary>Evenly spaced arms of alternating spin. The first is half a step left of the nose and turns counter-clockwise.</summary>
    public static Arm[] Ring(int count, double lengthM, UnitModel unit) => [.. Enumerable.Range(0, count)
        .Select(i => new Arm(Math.Tau * (i + 0.5) / count, lengthM, i % 2 == 0 ? Spin.CounterClockwise : Spin.Clockwise, unit))];
}
