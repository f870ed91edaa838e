namespace HilBench.Flight;

/// <summary>A unit quaternion. As an attitude, it takes body vectors to the world frame.</summary>
internal readonly record struct Rotation(double W, Vec3 V)
{
    public static Rotation Identity => new(1, default);

    public Rotation Inverse => new(W, -1 * V);

    /// <summary>From 0 to π.</summary>
    public double AngleRad => 2 * Math.Atan2(V.Length, Math.Abs(W));

    /// <summary>The axis times <see cref="AngleRad"/>.</summary>
    public Vec3 VectorRad => V.Length > 0 ? Math.CopySign(AngleRad, W) * V.Direction : default;

    /// <summary>Of unit length again.</summary>
    public Rotation Normalized
    {
        get
        {
            double length = V.Length, scale = 1 / Math.Sqrt((W * W) + (length * length));
            return new Rotation(scale * W, scale * V);
        }
    }

    /// <summary>Between the body's z and the world's, from 0 to π.</summary>
    public double TiltRad => Math.Acos(Math.Clamp(1 - (2 * ((V.X * V.X) + (V.Y * V.Y))), -1, 1));

    /// <summary>Roll, pitch and yaw, applied as yaw about z, then pitch about the new y, then roll about the new x.</summary>
    public Vec3 EulerRad => new(
        Math.Atan2(2 * ((W * V.X) + (V.Y * V.Z)), 1 - (2 * ((V.X * V.X) + (V.Y * V.Y)))),
        Math.Asin(Math.Clamp(2 * ((W * V.Y) - (V.Z * V.X)), -1, 1)),
        Math.Atan2(2 * ((W * V.Z) + (V.X * V.Y)), 1 - (2 * ((V.Y * V.Y) + (V.Z * V.Z)))));

    public static Rotation operator *(Rotation a, Rotation b) =>
        new((a.W * b.W) - (a.V.X * b.V.X) - (a.V.Y * b.V.Y) - (a.V.Z * b.V.Z), (a.W * b.V) + (b.W * a.V) + a.V.Cross(b.V));

    public static Rotation About(Vec3 unitAxis, double angleRad)
    {
        (double sin, double cos) = Math.SinCos(angleRad / 2);
        return new Rotation(cos, sin * unitAxis);
    }

    /// <summary>The shortest turn that takes z to a unit vector, which must not be −z.</summary>
    public static Rotation FromZTo(Vec3 direction) => new Rotation(1 + direction.Z, Vec3.UnitZ.Cross(direction)).Normalized;

    public Vec3 Apply(Vec3 vector)
    {
        Vec3 twice = 2 * V.Cross(vector);
        return vector + (W * twice) + V.Cross(twice);
    }

    /// <summary>This attitude after a turn about the body's own axes, with rounding's drift from unit length removed.</summary>
    public Rotation Turned(Vec3 angleRad)
    {
        double angle = angleRad.Length;
        return (angle > 0 ? this * About(1 / angle * angleRad, angle) : this).Normalized;
    }

    // A record's own would print Inverse, and so itself, without end.
    public override string ToString() => $"{W} + {V}";
}
