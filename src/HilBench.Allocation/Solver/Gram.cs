using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HilBench.Allocation.Solver;

/// <summary>
/// A symmetric 6 × 6 matrix B Bᵀ, summed one column of B at a time. Every allocator comes down to solving with one of these,
/// whatever the number of arms. It is written out in full, as loops this short cost more than their arithmetic.
/// </summary>
internal struct Gram
{
    // The lower triangle, in pairs: row3B is columns 2 and 3 of row 3.
    private Vector128<double> row0A, row1A, row2A, row2B, row3A, row3B, row4A, row4B, row4C, row5A, row5B, row5C;

    public Gram(double diagonal)
    {
        row0A = row2B = row4C = Vector128.Create(diagonal, 0);
        row1A = row3B = row5C = Vector128.Create(0, diagonal);
    }

    public readonly double Trace => row0A[0] + row1A[1] + row2B[0] + row3B[1] + row4C[0] + row5C[1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Wrench column)
    {
        Vector128<double> a = column.First, b = column.Second, c = column.Third;
        Vector128<double> x0 = Low(a), x1 = High(a), x2 = Low(b), x3 = High(b), x4 = Low(c), x5 = High(c);
        (row0A, row1A) = (Vector128.MultiplyAddEstimate(x0, a, row0A), Vector128.MultiplyAddEstimate(x1, a, row1A));
        (row2A, row2B) = (Vector128.MultiplyAddEstimate(x2, a, row2A), Vector128.MultiplyAddEstimate(x2, b, row2B));
        (row3A, row3B) = (Vector128.MultiplyAddEstimate(x3, a, row3A), Vector128.MultiplyAddEstimate(x3, b, row3B));
        (row4A, row4B) = (Vector128.MultiplyAddEstimate(x4, a, row4A), Vector128.MultiplyAddEstimate(x4, b, row4B));
        (row5A, row5B) = (Vector128.MultiplyAddEstimate(x5, a, row5A), Vector128.MultiplyAddEstimate(x5, b, row5B));
        (row4C, row5C) = (Vector128.MultiplyAddEstimate(x4, c, row4C), Vector128.MultiplyAddEstimate(x5, c, row5C));
    }

    /// <summary>Takes a copy, so that the caller's sum need not have an address.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Wrench Solve(Gram gram, in Wrench right, double floor) => gram.Solve(right, floor);

    /// <summary>
    /// Solves by L D Lᵀ. A pivot under <paramref name="floor"/> is raised to it, which damps just the directions that B has lost
    /// and leaves the answer exact where it has lost none.
    /// </summary>
    public readonly Wrench Solve(in Wrench right, double floor)
    {
        double a00 = row0A[0], a10 = row1A[0], a11 = row1A[1], a20 = row2A[0], a21 = row2A[1], a22 = row2B[0];
        double a30 = row3A[0], a31 = row3A[1], a32 = row3B[0], a33 = row3B[1];
        double a40 = row4A[0], a41 = row4A[1], a42 = row4B[0], a43 = row4B[1], a44 = row4C[0];
        double a50 = row5A[0], a51 = row5A[1], a52 = row5B[0], a53 = row5B[1], a54 = row5C[0], a55 = row5C[1];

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

    private static Vector128<double> Low(Vector128<double> pair) => Vector128.Shuffle(pair, Vector128.Create(0L, 0L));

    private static Vector128<double> High(Vector128<double> pair) => Vector128.Shuffle(pair, Vector128.Create(1L, 1L));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Pivot(double pivot, double floor) => 1 / (pivot > floor ? pivot : floor);
}
