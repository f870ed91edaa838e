using HilBench.Logs;

namespace HilBench.Identification;

internal enum StopEnding
{
    /// <summary>The reading followed a coasting rotor all the way.</summary>
    Heard,

    /// <summary>It left the rotor on the way, at the sensor's floor or with the ESC's drive.</summary>
    Lost,

    /// <summary>It fell to rest too fast to say.</summary>
    Unclear,
}

/// <summary>
/// One fall of the speed's reading to rest. Many sensors go deaf while the rotor still turns, and the cells then feel its thrust
/// and friction for seconds more.
/// </summary>
/// <param name="TimeS">When the reading came to rest.</param>
/// <param name="StillFromS">When the rotor must have.</param>
/// <param name="LastHeard">The lowest speed at which the reading was still the rotor's.</param>
/// <param name="Ending">What became of it then.</param>
internal sealed record RotorStop(double TimeS, double StillFromS, double LastHeard, StopEnding Ending)
{
    // A coast is measured over this ratio of speeds, or at least this.
    private const double BandRatio = 1.5, LeastBandRatio = 1.15;

    // It lasts this many times as long as it would if it kept its slope, as drag and part of the friction fade.
    private const double UnheardStretch = 2.5, HeardStretch = 1.5;

    // The time in which friction alone would stop a rotor from its top speed. With drag, none takes over a quarter of the longer.
    private const double QuickestCoastS = 4, SlowestCoastS = 60, LongestCoastS = 15;
    private const double HeldS = 0.25;
    private const int MostStops = 200;

    public static IReadOnlyList<RotorStop> In(SpeedTrace speed, Series? throttle)
    {
        (double[] times, double[] values) = speed.Series;
        var stops = new List<RotorStop>();
        double rest = speed.RestSpeed, turning = 3 * rest;
        for (int start = FirstAbove(values, 0, turning); start < values.Length && stops.Count < MostStops;)
        {
            int end = Scan.FirstOutside(values, start, Math.BitIncrement(rest), double.MaxValue);
            if (end == values.Length)
            {
                break;
            }

            // A sensor at its floor flickers, and each flicker is still the same stop.
            bool flickers = stops is [.., { Ending: StopEnding.Lost } last] && times[end] < last.StillFromS
                && FirstAbove(values, start, BandRatio * last.LastHeard) > end;
            stops.AddRange(!flickers && Of(speed, throttle, start, end) is { } stop ? [stop] : []);
            start = FirstAbove(values, end, turning);
        }

        return stops;
    }

    private static int FirstAbove(double[] values, int from, double level) => Scan.FirstOutside(values, from, double.MinValue, level);

    /// <summary>Null where the throttle had not fallen, as when an ESC stutters or a sensor fails.</summary>
    private static RotorStop? Of(SpeedTrace speed, Series? throttle, int start, int end)
    {
        (double[] times, double[] values) = speed.Series;
        (double fallS, double cutS) = throttle is null ? (times[end] - HeldS, double.NaN) : Fall(throttle, times[end]);
        if (double.IsNaN(fallS))
        {
            return null;
        }

        var descent = new Descent(speed, start, end, fallS);
        int? lostAt = descent.LostAt();
        int last = lostAt ?? descent.LastAt(2 * speed.RestSpeed);

        // Only a stretch with the throttle cut shows how the rotor coasts.
        int from = Math.Max(descent.LastAt(BandRatio * values[last]), cutS > times[start] ? Sample.FirstAtOrAfter(times, cutS) : 0);
        bool showsCoast = from < last && values[from] >= LeastBandRatio * values[last];
        double perSpeedS = showsCoast ? (times[last] - times[from]) / (values[from] - values[last]) : 0;
        if (lostAt is null)
        {
            StopEnding ending = perSpeedS * speed.Top > QuickestCoastS ? StopEnding.Heard : StopEnding.Unclear;
            return new RotorStop(times[end], times[last] + (HeardStretch * perSpeedS * values[last]), values[last], ending);
        }

        double coastS = values[last] * (showsCoast ? UnheardStretch * perSpeedS : SlowestCoastS / speed.Top);
        double coastsFromS = cutS > times[last] ? cutS : times[last];
        return new RotorStop(times[end], coastsFromS + Math.Min(coastS, LongestCoastS), values[last], StopEnding.Lost);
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
