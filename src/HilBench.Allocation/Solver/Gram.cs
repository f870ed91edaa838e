using System.Runtime.CompilerServices;

namespace HilBench.Allocation.Solver;

/// <summary>
/// A symmetric 6 × 6 matrix B Bᵀ, summed one column of B at a time. Every allocator comes down to solving with one of these,
/// whatever the number of arms. It is written out in full so that it stays in registers.
/// </summary>
internal struct Gram
{
    private double a00, a10, a11, a20, a21, a22, a30, a31, a32, a33, a40, a41, a42, a43, a44, a50, a51, a52, a53, a54, a55;

    public Gram(double diagonal) => a00 = a11 = a22 = a33 = a44 = a55 = diagonal;

    public readonly double Trace => a00 + a11 + a22 + a33 + a44 + a55;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Wrench column)
    {
        (double b0, double b1, double b2, double b3, double b4, double b5) = (column.Fx, column.Fy, column.Fz, column.Mx, column.My, column.Mz);
        (a00, a10, a20, a30, a40, a50) = (a00 + (b0 * b0), a10 + (b1 * b0), a20 + (b2 * b0), a30 + (b3 * b0), a40 + (b4 * b0), a50 + (b5 * b0));
        (a11, a21, a31, a41, a51) = (a11 + (b1 * b1), a21 + (b2 * b1), a31 + (b3 * b1), a41 + (b4 * b1), a51 + (b5 * b1));
        (a22, a32, a42, a52) = (a22 + (b2 * b2), a32 + (b3 * b2), a42 + (b4 * b2), a52 + (b5 * b2));
        (a33, a43, a53) = (a33 + (b3 * b3), a43 + (b4 * b3), a53 + (b5 * b3));
        (a44, a54, a55) = (a44 + (b4 * b4), a54 + (b5 * b4), a55 + (b5 * b5));
    }

    /// <summary>
    /// Solves by L D Lᵀ. A pivot under <paramref name="floor"/> is raised to it, which damps just the directions that B has lost
    /// and leaves the answer exact where it has lost none.
    /// </summary>
    public readonly Wrench Solve(in Wrench right, double floor)
    {
        // p is one over a pivot, l an entry of L, and u that entry times its column's pivot.
        double p0 = Pivot(a00, floor);
        double l10 = a10 * p0, l20 = a20 * p0, l30 = a30 * p0, l40 = a40 * p0, l50 = a50 * p0;

        double p1 = Pivot(a11 - (l10 * a10), floor);
        double u21 = a21 - (l20 * a10), u31 = a31 - (l30 * a10), u41 = a41 - (l40 * a10), u51 = a51 - (l50 * a10);
        double l21 = u21 * p1, l31 = u31 * p1, l41 = u41 * p1, l51 = u51 * p1;

        double p2 = Pivot(a22 - (l20 * a20) - (l21 * u21), floor);
        double u32 = a32 - (l30 * a20) - (l31 * u21), u42 = a42 - (l40 * a20) - (l41 * u21), u52 = a52 - (l50 * a20) - (l51 * u21);
        double l32 = u32 * p2, l42 = u42 * p2, l52 = u52 * p2;

        double p3 = Pivot(a33 - (l30 * a30) - (l31 * u31) - (l32 * u32), floor);
        double u43 = a43 - (l40 * a30) - (l41 * u31) - (l42 * u32), u53 = a53 - (l50 * a30) - (l51 * u31) - (l52 * u32);
        double l43 = u43 * p3, l53 = u53 * p3;

        double p4 = Pivot(a44 - (l40 * a40) - (l41 * u41) - (l42 * u42) - (l43 * u43), floor);
        double u54 = a54 - (l50 * a40) - (l51 * u41) - (l52 * u42) - (l53 * u43);
        double l54 = u54 * p4;

        double p5 = Pivot(a55 - (l50 * a50) - (l51 * u51) - (l52 * u52) - (l53 * u53) - (l54 * u54), floor);

        double y0 = right.Fx;
        double y1 = right.Fy - (l10 * y0);
        double y2 = right.Fz - (l20 * y0) - (l21 * y1);
        double y3 = right.Mx - (l30 * y0) - (l31 * y1) - (l32 * y2);
        double y4 = right.My - (l40 * y0) - (l41 * y1) - (l42 * y2) - (l43 * y3);
        double y5 = right.Mz - (l50 * y0) - (l51 * y1) - (l52 * y2) - (l53 * y3) - (l54 * y4);

        double x5 = y5 * p5;
        double x4 = (y4 * p4) - (l54 * x5);
        double x3 = (y3 * p3) - (l53 * x5) - (l43 * x4);
        double x2 = (y2 * p2) - (l52 * x5) - (l42 * x4) - (l32 * x3);
        double x1 = (y1 * p1) - (l51 * x5) - (l41 * x4) - (l31 * x3) - (l21 * x2);
        double x0 = (y0 * p0) - (l50 * x5) - (l40 * x4) - (l30 * x3) - (l20 * x2) - (l10 * x1);
        return new Wrench(x0, x1, x2, x3, x4, x5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Pivot(double pivot, double floor) => 1 / (pivot > floor ? pivot : floor);
}
