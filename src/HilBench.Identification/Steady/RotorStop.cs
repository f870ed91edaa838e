using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// One fall of the speed's reading to rest. Many sensors go deaf while the rotor still turns, and the cells then feel its thrust
/// and friction for seconds more.
/// </summary>
/// <param name="TimeS">When the reading came to rest.</param>
/// <param name="StillFromS">When the rotor must have.</param>
/// <param name="LastHeard">The speed at which the reading left the rotor, or the speed that counts as rest if it never did.</param>
/// <param name="Ending">Which of those.</param>
internal sealed record RotorStop(double TimeS, double StillFromS, double LastHeard, StopEnding Ending)
{
    // A rotor slows ever more gently. A reading that halves this much faster than it lost the third before has left the rotor.
    private const double CollapseRatio = 2.5, KneeShare = 0.75;
    private const double BandRatio = 1.5, LeastBandRatio = 1.15;

    // A coast lasts this many times as long as it would if it kept its slope, as drag and part of the friction fade.
    private const double UnheardStretch = 2.5, HeardStretch = 1.5;

    // Friction alone stops a large rotor from its top speed in about a minute. With drag, none takes more than a quarter of that.
    private const double SlowestCoastS = 60, LongestCoastS = 15;
    private const double HeldS = 0.25, EscDelayS = 0.1, SilenceS = 0.4;
    private const int MostStops = 200;

    public static IReadOnlyList<RotorStop> In(SpeedTrace speed, Series? throttle)
    {
        double[] values = speed.Series.Values;
        var stops = new List<RotorStop>();
        double rest = speed.RestSpeed, turning = 3 * rest;
        for (int i = 0, start = -1; i < values.Length && stops.Count < MostStops; i++)
        {
            if (start < 0 && values[i] > turning)
            {
                start = i;
            }
            else if (start >= 0 && values[i] <= rest)
            {
                stops.AddRange(Of(speed, throttle, start, i) is { } stop ? [stop] : []);
                start = -1;
            }
        }

        return stops;
    }

    /// <summary>Null where the throttle had not fallen, as when an ESC stutters or a sensor fails.</summary>
    private static RotorStop? Of(SpeedTrace speed, Series? throttle, int start, int end)
    {
        (double[] times, double[] values) = speed.Series;
        (double fallS, double cutS) = throttle is null ? (times[end] - HeldS, double.NaN) : Fall(throttle, times[end]);
        if (double.IsNaN(fallS))
        {
            return null;
        }

        // Walking back, the readings that are higher than any later one: each is the last time that the speed was heard so high.
        var descent = new List<int> { end };
        for (int i = end - 1; i >= start && times[i + 1] >= fallS; i--)
        {
            descent.AddRange(values[i] > values[descent[^1]] ? [i] : []);
        }

        double[] heights = [.. descent.Select(i => values[i])];
        int LastAt(double level) => descent[Math.Min(Sample.FirstAtOrAfter(heights, level), descent.Count - 1)];
        double period = times[end] - times[end - 1];
        double Collapse(int i) => (times[i] - times[LastAt(BandRatio * values[i])]) / (times[LastAt(values[i] / 2)] - times[i] + (period / 2));

        // The test holds from a little above the floor, and best at it.
        double collapsesFrom = descent.Where(i => values[i] > 2 * speed.RestSpeed && Collapse(i) > CollapseRatio).Select(i => values[i]).Append(0).Max();
        int knee = collapsesFrom > 0 ? descent.Where(i => values[i] >= KneeShare * collapsesFrom).MaxBy(Collapse) : descent[^1];
        bool dropsAtOnce = times[LastAt(heights[^1] / 2)] - times[descent[^1]] < EscDelayS / 2 && times[end] - fallS < SilenceS;
        bool isLost = collapsesFrom > 0 || dropsAtOnce;
        int last = isLost ? knee : LastAt(2 * speed.RestSpeed);
        StopEnding ending = !isLost ? StopEnding.Heard
            : Math.Abs(times[last] - cutS) < EscDelayS || values[last] > speed.Top / 2 ? StopEnding.Muted
            : StopEnding.Deaf;

        // Only a stretch with the throttle cut shows how the rotor coasts.
        int from = Math.Max(LastAt(BandRatio * values[last]), cutS > times[start] ? Sample.FirstAtOrAfter(times, cutS) : 0);
        bool showsCoast = from < last && values[from] >= LeastBandRatio * values[last];
        double coastS = showsCoast
            ? (isLost ? UnheardStretch : HeardStretch) * values[last] * (times[last] - times[from]) / (values[from] - values[last])
            : isLost ? SlowestCoastS * values[last] / speed.Top : 0;
        double coastsFromS = cutS > times[last] && isLost ? cutS : times[last];
        return new RotorStop(times[end], coastsFromS + Math.Min(coastS, LongestCoastS), values[last], ending);
    }

    /// <summary>When the throttle began the fall that it is in, or has last made, and when it reached zero. NaN for neither.</summary>
    private static (double FallS, double CutS) Fall(Series throttle, double timeS)
    {
        (double[] times, double[] settings) = throttle;
        int now = Math.Min(Sample.FirstAtOrAfter(times, timeS), times.Length - 1), fall = now;
        for (int i = now - 1; i >= 0 && settings[i] >= settings[i + 1]; i--)
        {
            if (settings[i] > settings[fall])
            {
                fall = i;
            }
            else if (fall < now && times[fall] - times[i] > HeldS)
            {
                break;
            }
        }

        int cut = fall;
        while (cut < settings.Length - 1 && settings[cut] > 0 && settings[cut + 1] <= settings[cut] && times[cut] < timeS + LongestCoastS)
        {
            cut++;
        }

        return (fall < now ? times[fall] : double.NaN, settings[cut] <= 0 ? times[cut] : double.NaN);
    }
}

internal enum StopEnding
{
    /// <summary>The reading followed the rotor all the way.</summary>
    Heard,

    /// <summary>It left the rotor at the sensor's floor.</summary>
    Deaf,

    /// <summary>It ended with the drive, as that of an ESC's telemetry often does.</summary>
    Muted,
}
