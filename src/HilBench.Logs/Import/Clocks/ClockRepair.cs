using static HilBench.Logs.Import.ImportRemarks;

namespace HilBench.Logs.Import.Clocks;

/// <summary>Makes a table's time stamps into a clock that starts at zero and never runs backward.</summary>
internal static class ClockRepair
{
    /// <summary>Put between two runs of a clock that restarted, so that no fit takes the join for a step.</summary>
    public const double RestartGapS = 1;

    private const int Block = 64;

    /// <summary>Mends <paramref name="times"/> in place. False where they are no clock at all.</summary>
    /// <param name="times">Seconds, one for each row.</param>
    /// <param name="rowsAreSamples">Every row holds a reading of the same sensor, so the rows were evenly spaced if its rate was steady.</param>
    /// <param name="remarks">Told of each repair.</param>
    public static bool Repair(double[] times, bool rowsAreSamples, ImportRemarks remarks)
    {
        (int forward, int backward) = Directions(times);
        if (forward < 2 || (backward - 1) * 5 > forward)
        {
            remarks.Warnings.Add($"The time column {(forward < 2 ? "hardly moves" : "is out of order")}, so it was not used: there are "
                + "no lags and no inertia.");
            return false;
        }

        double tick = TypicalStep(times);
        if (backward > 0)
        {
            MendBackwardSteps(times, tick, remarks);
        }

        bool coarse = forward * 2 < times.Length;
        if (rowsAreSamples && (coarse || !Unbunch(times, remarks)))
        {
            SpreadRepeats(times, tick, coarse, remarks);
        }

        double start = times[0];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] -= start;
        }

        return true;
    }

    public static (int Forward, int Backward) Directions(ReadOnlySpan<double> times)
    {
        int forward = 0, backward = 0;
        for (int i = 1; i < times.Length; i++)
        {
            forward += times[i] > times[i - 1] ? 1 : 0;
            backward += times[i] < times[i - 1] ? 1 : 0;
        }

        return (forward, backward);
    }

    /// <summary>The median of the first few thousand changes of the stamp, whichever way they go. Zero where there is none.</summary>
    public static double TypicalStep(ReadOnlySpan<double> times)
    {
        var steps = new List<double>();
        for (int i = 1; i < times.Length && steps.Count < 4096; i++)
        {
            if (Math.Abs(times[i] - times[i - 1]) is > 0 and double step)
            {
                steps.Add(step);
            }
        }

        steps.Sort();
        return steps.Count == 0 ? 0 : steps[steps.Count / 2];
    }

    private static void MendBackwardSteps(double[] times, double tick, ImportRemarks remarks)
    {
        int strays = 0, restarts = 0;
        for (int i = 1; i + 1 < times.Length; i++)
        {
            if (times[i - 1] <= times[i + 1] && (times[i] < times[i - 1] || times[i] > times[i + 1]))
            {
                bool nextIsTheStray = times[i] > times[i + 1] && i + 2 < times.Length && times[i] <= times[i + 2];
                times[i] = nextIsTheStray ? times[i] : (times[i - 1] + times[i + 1]) / 2;
                strays += nextIsTheStray ? 0 : 1;
            }
        }

        double offset = 0;
        for (int i = 1; i < times.Length; i++)
        {
            double back = times[i - 1] - (times[i] + offset);
            if (back > 2 * tick)
            {
                offset += back + Math.Max(RestartGapS, tick);
                restarts++;
            }
            else if (back > 0)
            {
                strays++;
            }

            times[i] = Math.Max(times[i - 1], times[i] + offset);
        }

        if (strays > 0)
        {
            remarks.Notes.Add($"Time: {Count(strays, "stamp")} out of order, moved between the rows on either side.");
        }

        if (restarts > 0)
        {
            remarks.Notes.Add($"Time: the clock restarts {Count(restarts, "time")}. The runs were put end to end, with a gap between them.");
        }
    }

    // A host stamps a steady stream when its serial buffer is emptied: late by a varying amount, and never early. So a row was
    // sampled no later than its own stamp, nor than one period before the next row. Working backward finds that envelope, and
    // keeps the gaps where rows were lost. The period is taken a little short, so that an error in it cannot add up.
    private static bool Unbunch(double[] times, ImportRemarks remarks)
    {
        double[] periods =
            [.. Enumerable.Range(0, (times.Length - 1) / Block).Select(i => (times[(i + 1) * Block] - times[i * Block]) / Block).Order()];
        if (periods.Length < 3)
        {
            return false;
        }

        double period = periods[periods.Length / 2];
        if (period > 0.05 || periods[periods.Length / 10] < 0.85 * period)
        {
            return false;
        }

        int bunched = 0;
        for (int i = 1; i < times.Length; i++)
        {
            bunched += times[i] - times[i - 1] < 0.25 * period ? 1 : 0;
        }

        if (bunched * 10 < times.Length)
        {
            return false;
        }

        double envelope = times[^1], furthest = 0;
        for (int i = times.Length - 2; i >= 0; i--)
        {
            envelope = Math.Min(times[i], envelope - (0.995 * period));
            furthest = Math.Max(furthest, times[i] - envelope);
        }

        if (furthest > 0.5)
        {
            return false;
        }

        for (int i = times.Length - 2; i >= 0; i--)
        {
            times[i] = Math.Min(times[i], times[i + 1] - (0.995 * period));
        }

        remarks.Notes.Add($"Time: the stamps come in bursts. The rows were spaced at their own rate of {1 / period:F0} Hz, "
            + $"which moved none by more than {furthest * 1000:F0} ms.");
        return true;
    }

    private static void SpreadRepeats(double[] times, double tick, bool coarse, ImportRemarks remarks)
    {
        int repeats = 0;
        for (int first = 0, end; first < times.Length; first = end)
        {
            for (end = first + 1; end < times.Length && times[end] == times[first];)
            {
                end++;
            }

            double room = end < times.Length ? Math.Min(times[end] - times[first], 2 * tick) : tick;
            for (int i = first + 1; i < end; i++)
            {
                times[i] += room * (i - first) / (end - first);
                repeats++;
            }
        }

        if (repeats > 0)
        {
            remarks.Notes.Add($"Time: {Count(repeats, "repeated stamp")}, spread evenly up to the next stamp.");
        }

        if (coarse && tick > 0.2)
        {
            remarks.Warnings.Add(
                $"The clock ticks only every {tick:G3} s. Lags and inertia hold only if the rows between its ticks were evenly spaced.");
        }
    }
}
