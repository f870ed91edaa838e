using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
    /// <summary>The force along x.</summary>
    public double Fx { get => First[0]; init => First = First.WithElement(0, value); }

    /// <summary>The force along y.</summary>
    public double Fy { get => First[1]; init => First = First.WithElement(1, value); }

    /// <summary>The force along z.</summary>
    public double Fz { get => Second[0]; init => Second = Second.WithElement(0, value); }

    /// <summary>The moment about x.</summary>
    public double Mx { get => Second[1]; init => Second = Second.WithElement(1, value); }

    /// <summary>The moment about y.</summary>
    public double My { get => Third[0]; init => Third = Third.WithElement(0, value); }

    /// <summary>The moment about z.</summary>
    public double Mz { get => Third[1]; init => Third = Third.WithElement(1, value); }

    // Three pairs, as x86-64 and ARM64 both work on two doubles at once.
    internal Vector128<double> First { get; private init; } = Vector128.Create(Fx, Fy);

    internal Vector128<double> Second { get; private init; } = Vector128.Create(Fz, Mx);

    internal Vector128<double> Third { get; private init; } = Vector128.Create(My, Mz);

    internal double ForceN => Math.Sqrt((Fx * Fx) + (Fy * Fy) + (Fz * Fz));

    internal double MomentNm => Math.Sqrt((Mx * Mx) + (My * My) + (Mz * Mz));

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wrench operator +(Wrench a, Wrench b) => Of(a.First + b.First, a.Second + b.Second, a.Third + b.Third);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wrench operator -(Wrench a, Wrench b) => Of(a.First - b.First, a.Second - b.Second, a.Third - b.Third);

    /// <summary>A multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wrench operator *(double k, Wrench a) => Of(k * a.First, k * a.Second, k * a.Third);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Dot(Wrench b) => Vector128.Sum((First * b.First) + (Second * b.Second) + (Third * b.Third));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Wrench Scaled(double force, double moment) => Of(force * First, Vector128.Create(force, moment) * Second, moment * Third);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Wrench Times(Wrench b) => Of(First * b.First, Second * b.Second, Third * b.Third);

    internal double[] ToArray() => [Fx, Fy, Fz, Mx, My, Mz];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wrench Of(Vector128<double> first, Vector128<double> second, Vector128<double> third) =>
        new() { First = first, Second = second, Third = third };
}
