using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A recording's speed without its dropouts and phantoms.</summary>
/// <param name="Series">Never negative.</param>
/// <param name="Top">About the highest speed.</param>
/// <param name="RelativeNoise">The standard deviation of one reading, over the speed.</param>
/// <param name="Dropouts">How many readings were left out.</param>
internal sealed record SpeedTrace(Series Series, double Top, double RelativeNoise, int Dropouts)
{
    private const int Reach = 4;

    /// <summary>Below this the rotor counts as at rest: its loads are a ten-thousandth of the largest.</summary>
    public double RestSpeed => Math.Max(0.01 * Top, 1);

    /// <summary>What the sensor went on reading from a rotor at rest. Those readings are zero in <see cref="Series"/>.</summary>
    public double? StuckAt { get; private init; }

    /// <summary>The noise of one reading at a speed.</summary>
    public double Noise(double speed) => RelativeNoise * Math.Max(speed, 0.3 * Top);

    /// <summary>For a table whose rows stand alone, so that neighbours say nothing about a reading.</summary>
    public static SpeedTrace AsRead(Series speed)
    {
        Series forward = Forward(speed);
        return new SpeedTrace(forward, forward.Values.Max(), 0, 0);
    }

    /// <param name="recording">One that has a speed.</param>
    /// <param name="second">A second in the recording's own time.</param>
    public static SpeedTrace Cleaned(Recording recording, double second)
    {
        (Series speed, double? stuckAt) = PhantomSpeed.Without(Forward(recording[Signal.Speed]!), recording);
        (double[] times, double[] values) = speed;
        double top = Sample.Spread(values.Length, 2000).Max(i => Sample.MedianAround(values, i, Reach));

        // From readings some way apart, since a logger that is faster than its sensor repeats them.
        int apart = (int)Math.Clamp(0.06 * second / Math.Max(speed.Period(), 1e-9), 2, 200);
        double noise = Sample.RobustDeviation(Sample.Spread(values.Length - (2 * apart), 2000).Where(i => values[i + apart] > 0.2 * top)
            .Select(i => (values[i] - (2 * values[i + apart]) + values[i + (2 * apart)]) / values[i + apart])) / Math.Sqrt(6);
        noise = double.IsFinite(noise) ? noise : 0;

        // A step is monotonic, so it equals its own running median. A dropout does not.
        double tolerance = Math.Max(6 * noise, 0.01) * top;
        var dropped = new List<int>();
        int Next(int after) => dropped is [.., var last] && last == after ? after + 1 : Scan.FirstJump(values, after + 1, tolerance);
        for (int i = Next(0); i < values.Length - 1; i = Next(i))
        {
            int silence = values[i] == 0 && values[i - 1] > 0.2 * top ? values.AsSpan(i).IndexOfAnyExcept(0.0) : 0;
            if (silence > 0 && values[i + silence] > 0.2 * top && times[i + silence] - times[i] < second)
            {
                dropped.AddRange(Enumerable.Range(i, silence));
                i += silence - 1;
            }
            else if (Math.Abs(values[i] - Sample.MedianAround(values, i, Reach)) > tolerance)
            {
                dropped.Add(i);
            }
        }

        return new SpeedTrace(new Series(Without(times, dropped), Without(values, dropped)), top, noise, dropped.Count) { StuckAt = stuckAt };
    }

    // Some ESCs give a reversed rotor a negative speed.
    private static Series Forward(Series speed) =>
        Scan.FirstOutside(speed.Values, 0, 0, double.MaxValue) < speed.Count
            ? speed with { Values = Array.ConvertAll(speed.Values, Math.Abs) }
            : speed;

    private static double[] Without(double[] values, List<int> indices)
    {
        if (indices.Count == 0)
        {
            return values;
        }

        double[] kept = GC.AllocateUninitializedArray<double>(values.Length - indices.Count);
        for (int gap = 0, from = 0; gap <= indices.Count; gap++)
        {
            int to = gap < indices.Count ? indices[gap] : values.Length;
            Array.Copy(values, from, kept, from - gap, to - from);
            from = to + 1;
        }

        return kept;
    }
}
