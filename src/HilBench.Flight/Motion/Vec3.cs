namespace HilBench.Flight;

/// <summary>A vector in double precision, which System.Numerics lacks.</summary>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    public static Vec3 UnitX => new(1, 0, 0);

    public static Vec3 UnitY => new(0, 1, 0);

    public static Vec3 UnitZ => new(0, 0, 1);

    public double Length => Math.Sqrt((X * X) + (Y * Y) + (Z * Z));

    /// <summary>Of length 1.</summary>
    public Vec3 Direction => 1 / Length * this;

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator *(double k, Vec3 a) => new(k * a.X, k * a.Y, k * a.Z);

    public double Dot(Vec3 b) => (X * b.X) + (Y * b.Y) + (Z * b.Z);

    public Vec3 Cross(Vec3 b) => new((Y * b.Z) - (Z * b.Y), (Z * b.X) - (X * b.Z), (X * b.Y) - (Y * b.X));

    /// <summary>This vector, shortened if it is longer than <paramref name="length"/>.</summary>
    public Vec3 AtMost(double length) => Length is var own && own > length ? length / own * this : this;

    public Vec3 Times(Vec3 b) => new(X * b.X, Y * b.Y, Z * b.Z);

    public Vec3 Over(Vec3 b) => new(X / b.X, Y / b.Y, Z / b.Z);

    // A record's own would print Direction, and so itself, without end.
    public override string ToString() => $"({X}, {Y}, {Z})";
}
