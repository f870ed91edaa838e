using System.Runtime.CompilerServices;

namespace HilBench.Allocation;

/// <summary>A force in N and a moment in N m, in the body frame: x forward, y left, z up. Also their rate of change.</summary>
/// <param name="Fx">The force along x.</param>
/// <param name="Fy">The force along y.</param>
/// <param name="Fz">The force along z.</param>
/// <param name="Mx">The moment about x.</param>
/// <param name="My">The moment about y.</param>
/// <param name="Mz">The moment about z.</param>
public readonly record struct Wrench(double Fx, double Fy, double Fz, double Mx, double My, double Mz)
{
    internal double ForceN => Math.Sqrt((Fx * Fx) + (Fy * Fy) + (Fz * Fz));

    internal double MomentNm => Math.Sqrt((Mx * Mx) + (My * My) + (Mz * Mz));

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wrench operator +(in Wrench a, in Wrench b) =>
        new(a.Fx + b.Fx, a.Fy + b.Fy, a.Fz + b.Fz, a.Mx + b.Mx, a.My + b.My, a.Mz + b.Mz);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wrench operator -(in Wrench a, in Wrench b) =>
        new(a.Fx - b.Fx, a.Fy - b.Fy, a.Fz - b.Fz, a.Mx - b.Mx, a.My - b.My, a.Mz - b.Mz);

    /// <summary>A multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wrench operator *(double k, in Wrench a) => new(k * a.Fx, k * a.Fy, k * a.Fz, k * a.Mx, k * a.My, k * a.Mz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Dot(in Wrench b) => (Fx * b.Fx) + (Fy * b.Fy) + (Fz * b.Fz) + ((Mx * b.Mx) + (My * b.My) + (Mz * b.Mz));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Wrench Scaled(double force, double moment) => new(force * Fx, force * Fy, force * Fz, moment * Mx, moment * My, moment * Mz);

    internal double[] ToArray() => [Fx, Fy, Fz, Mx, My, Mz];
}
