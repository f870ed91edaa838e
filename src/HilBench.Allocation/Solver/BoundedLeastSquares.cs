namespace HilBench.Allocation.Solver;

/// <summary>
/// Minimises ‖B u − v‖² + ε ‖(u − goal) / ease‖² over −1 ≤ u ≤ 1, for a B of six rows, by a primal active-set method.
/// With some variables held at their bounds, the best of the rest is u = goal + ease² Bᵀλ, where (εI + Σ ease² b bᵀ) λ, summed over
/// their columns b, is what the held variables and the goal leave of v. So an iteration is one 6 × 6 solve, however many variables there are.
/// The same formula, applied to a held variable, says whether it would rather leave its bound.
/// </summary>
internal sealed class BoundedLeastSquares(int variables)
{
    // A held variable is freed only if it pulls inward by more than rounding could.
    private const double Tolerance = 1e-10;

    // −1 or +1 for a variable held at that bound, 0 for a free one. It is kept between calls, as consecutive ticks are alike.
    private readonly double[] held = new double[variables];
    private readonly double[] wanted = new double[variables];

    /// <summary>Every iterate is within the bounds and no worse than the one before, so stopping here still gives a usable answer.</summary>
    public int MaxIterations { get; init; } = 6 * variables;

    /// <summary>How readily each variable leaves its goal. It is 1 until the caller changes it.</summary>
    public double[] Ease { get; } = [.. Enumerable.Repeat(1.0, variables)];

    public int Iterations { get; private set; }

    public void Forget() => Array.Clear(held);

    /// <returns>Whether <paramref name="u"/> is the optimum, and not just the best found within <see cref="MaxIterations"/>.</returns>
    public bool Solve(ReadOnlySpan<Wrench> columns, in Wrench target, ReadOnlySpan<double> goal, double epsilon, Span<double> u)
    {
        for (Iterations = 1; ; Iterations++)
        {
            SolveFree(columns, target, goal, epsilon);
            bool blocked = Iterations == 1 ? Start(u) : Advance(u);
            bool optimal = !blocked && !FreeOne();
            if (optimal || Iterations >= MaxIterations)
            {
                return optimal;
            }
        }
    }

    private void SolveFree(ReadOnlySpan<Wrench> columns, in Wrench target, ReadOnlySpan<double> goal, double epsilon)
    {
        var gram = new Gram(epsilon);
        Wrench rest = target;
        for (int i = 0; i < columns.Length; i++)
        {
            if (held[i] == 0)
            {
                gram.Add(Ease[i] * columns[i]);
            }

            rest -= (held[i] == 0 ? goal[i] : held[i]) * columns[i];
        }

        Wrench multiplier = gram.Solve(rest, epsilon / 2);
        for (int i = 0; i < columns.Length; i++)
        {
            wanted[i] = goal[i] + (Ease[i] * Ease[i] * columns[i].Dot(multiplier));
        }
    }

    // Any point within the bounds will do to start from, so the first step may hold many variables at once.
    private bool Start(Span<double> u)
    {
        bool blocked = false;
        for (int i = 0; i < u.Length; i++)
        {
            if (held[i] == 0 && Math.Abs(wanted[i]) > 1)
            {
                held[i] = Math.CopySign(1, wanted[i]);
                blocked = true;
            }

            u[i] = held[i] == 0 ? wanted[i] : held[i];
        }

        return blocked;
    }

    // Moves the free variables toward what they want, until the first of them meets a bound.
    private bool Advance(Span<double> u)
    {
        double share = 1;
        int blocker = -1;
        for (int i = 0; i < u.Length; i++)
        {
            if (held[i] == 0 && Math.Abs(wanted[i]) > 1)
            {
                double reach = (Math.CopySign(1, wanted[i]) - u[i]) / (wanted[i] - u[i]);
                (share, blocker) = reach <= share ? (reach, i) : (share, blocker);
            }
        }

        for (int i = 0; i < u.Length; i++)
        {
            if (held[i] == 0)
            {
                u[i] = Math.Clamp(u[i] + (share * (wanted[i] - u[i])), -1, 1);
            }
        }

        if (blocker >= 0)
        {
            u[blocker] = held[blocker] = Math.CopySign(1, wanted[blocker]);
        }

        return blocker >= 0;
    }

    private bool FreeOne()
    {
        double strongest = Tolerance;
        int chosen = -1;
        for (int i = 0; i < held.Length; i++)
        {
            double inward = held[i] * (held[i] - wanted[i]);
            (strongest, chosen) = inward > strongest ? (inward, i) : (strongest, chosen);
        }

        if (chosen >= 0)
        {
            held[chosen] = 0;
        }

        return chosen >= 0;
    }
}
