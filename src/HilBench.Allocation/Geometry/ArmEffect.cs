using System.Runtime.CompilerServices;

namespace HilBench.Allocation.Geometry;

/// <summary>
/// An arm's two columns of the allocation matrix: its wrench is ω² (sin α · Lateral + cos α · Vertical). A fixed rotor's is
/// ω² Vertical at any α, and its Lateral is zero.
/// </summary>
internal readonly struct ArmEffect
{
    public readonly Wrench Lateral;
    public readonly Wrench Vertical;

    private readonly bool isFixed;

    public ArmEffect(Arm arm)
    {
        (double sinAzimuth, double cosAzimuth) = Math.SinCos(arm.AzimuthRad);
        (double rise, double reach) = Math.SinCos(arm.ElevationRad);
        (double x, double y, double z) = arm.PositionM;
        double kf = arm.ThrustCoefficient;
        double drag = arm.Spin == Spin.CounterClockwise ? arm.Unit.DragCoefficient : -arm.Unit.DragCoefficient;
        Wrench sideways = Along(sinAzimuth, -cosAzimuth, 0), upward = Along(-rise * cosAzimuth, -rise * sinAzimuth, reach);
        (double sinCant, double cosCant) = Math.SinCos(arm.CantRad);
        isFixed = arm.IsFixed;
        Lateral = isFixed ? default : (cosCant * sideways) - (sinCant * upward);
        Vertical = (sinCant * sideways) + (cosCant * upward);

        // Force = kf n. Moment = position × force − s d n.
        Wrench Along(double nx, double ny, double nz) => new(
            kf * nx, kf * ny, kf * nz,
            (kf * ((y * nz) - (z * ny))) - (drag * nx),
            (kf * ((z * nx) - (x * nz))) - (drag * ny),
            (kf * ((x * ny) - (y * nx))) - (drag * nz));
    }

    /// <summary>Refuses arms that no allocator can use.</summary>
    public static void Validate(IReadOnlyList<Arm> arms) => _ = new ArmLayout(arms);

    /// <summary>The wrench at a tilt, per squared rad/s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wrench At(double tilt)
    {
        (double sin, double cos) = isFixed ? (0, 1) : Math.SinCos(tilt);
        return (sin * Lateral) + (cos * Vertical);
    }

    /// <summary>The wrench, and its derivatives by tilt and by speed: the arm's two columns of the Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wrench Linearize((double Sin, double Cos) tilt, double speed, out Wrench byTilt, out Wrench bySpeed)
    {
        (double sin, double cos) = isFixed ? (0, 1) : tilt;
        Wrench direction = (sin * Lateral) + (cos * Vertical);
        double square = speed * speed;
        byTilt = (square * cos * Lateral) - (square * sin * Vertical);
        bySpeed = 2 * speed * direction;
        return square * direction;
    }
}
