namespace HilBench.Identification;

/// <summary>The readings of one fall to rest that are higher than any later one: each is the last time that the speed was heard so high.</summary>
internal sealed class Descent
{
    // A rotor slows ever more gently. A reading that halves this much faster than it lost the third before has left the rotor.
    // That holds from a little above the speed at which it did, and best at it.
    private const double CollapseRatio = 2.5, KneeShare = 0.75;

    // No rotor halves its speed this soon. A sensor then reads zero within its timeout.
    private const double AtOnceS = 0.05, TimeoutS = 0.4;

    // A sensor that hears only some pulses dips by this share and comes back, again and again.
    private const double DipShare = 0.15;
    private const int DipSamples = 6, LeastDips = 5;

    private readonly double[] times, values, heights;
    private readonly List<int> rows;
    private readonly double audible, fallS;

    /// <param name="speed">The whole trace.</param>
    /// <param name="start">The row at which the rotor began to turn.</param>
    /// <param name="end">The first row at rest.</param>
    /// <param name="fallS">When the throttle began to fall.</param>
    public Descent(SpeedTrace speed, int start, int end, double fallS)
    {
        ((times, values), audible, this.fallS, rows) = (speed.Series, 2 * speed.RestSpeed, fallS, [end]);
        for (int i = end - 1; i >= start && (times[i + 1] >= fallS || rows.Count == 1); i--)
        {
            if (values[i] > values[rows[^1]])
            {
                rows.Add(i);
            }
        }

        heights = [.. rows.Select(i => values[i])];
    }

    /// <summary>The last row that read at least a speed, or else the highest.</summary>
    public int LastAt(double speed) => rows[Math.Min(Sample.FirstAtOrAfter(heights, speed), rows.Count - 1)];

    /// <summary>The last row before the reading left the rotor. Null if it never did.</summary>
    public int? LostAt()
    {
        int[] heard = [.. rows.Where(i => values[i] > audible)];
        int[] collapsing = [.. heard.Where(i => Collapse(i) > CollapseRatio)], dipping = [.. heard.Where(FollowsDip)];
        int? knee = collapsing is [.., var highest] ? heard.Where(i => values[i] >= KneeShare * values[highest]).MaxBy(Collapse) : null;
        int? ragged = dipping.Length >= LeastDips ? dipping[^2] : null;
        bool dropsAtOnce = times[LastAt(heights[^1] / 2)] - times[rows[^1]] < AtOnceS && times[rows[0]] - fallS < TimeoutS;
        return new[] { knee, ragged }.Min() ?? (dropsAtOnce ? rows[^1] : null);
    }

    private double Collapse(int row)
    {
        double period = times[row + 1] - times[row];
        return (times[row] - times[LastAt(1.5 * values[row])]) / (times[LastAt(values[row] / 2)] - times[row] + (period / 2));
    }

    private bool FollowsDip(int row) => values.AsSpan(Math.Max(row - DipSamples, 0)..row).IndexOfAnyInRange(0, (1 - DipShare) * values[row]) >= 0;
}
